import type { Kysely } from 'kysely';

/** Takes one connection of `pool` until it is given back, and then runs `after`. */
export function borrow<Tables>(
  pool: Kysely<Tables>,
  after?: () => Promise<void> | undefined,
): Promise<{ db: Kysely<Tables>; giveBack: () => Promise<void> }> {
  return new Promise((lend, fail) => {
    const returned = pool
      .connection()
      .execute((db) => new Promise<void>((end) => lend({ db, giveBack: () => (end(), returned) })))
      .finally(after);
    returned.catch(fail);
  });
}
