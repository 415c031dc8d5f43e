import { sql } from 'kysely';
import { BatonError } from '../../errors/baton-error.js';
import type { Connection } from '../database/database.js';
import type { Column } from '../database/schema.js';
import type { Watch } from '../database/writing.js';
import { Recorder } from '../history/recorder.js';
import type { Table } from '../model/table.js';
import type { Row, Write } from '../options.js';
import type { Access } from '../rows/access.js';
import type { Cascade } from './cascade.js';
import { explain, type Attempt } from './refusals.js';

/** A write that has been made. */
export interface Done {
  before: Row | null;
  after: Row | null;
  /** The columns that it was asked to set. */
  written: readonly Column[];
  /** Those in which the admin has noted the time. */
  stamped?: readonly Column[];
  /** The secrets that a deleted row had a value in. */
  lost?: readonly Column[] | undefined;
}

/** One transaction of one request. Each of its steps is done whole or not at all. */
export class UnitOfWork {
  readonly isLocking = true;
  /** What has been written so far. */
  readonly writes: Write[] = [];
  /** Whether the app's code will look at `writes`. If not, a large import or undo would only fill the memory. */
  keepsWrites: boolean;
  readonly recorder: Recorder | null;
  readonly #watches = new Map<Table, Promise<Watch>>();
  #queue: Promise<unknown> = Promise.resolve();
  #last: Attempt | null = null;
  /** What any further step throws, once the transaction has ended. */
  #end: { error: unknown } | null = null;

  private constructor(
    readonly access: Access,
    readonly db: Connection,
  ) {
    const { history, options } = access.admin;
    this.keepsWrites = 'onWrite' in options || 'beforeCommit' in options;
    this.recorder = history && new Recorder(history, this);
  }

  /** Commits what `work` wrote, unless it throws, and then tells `onWrite`. `table` is the one that it is about. */
  static async run<T>(access: Access, table: Table, work: (unit: UnitOfWork) => Promise<T>): Promise<T> {
    await access.askAll();
    let unit = null as UnitOfWork | null;
    let result: T;
    try {
      result = await access.database.transaction((db) => {
        const started = (unit = new UnitOfWork(access, db));
        return started.#complete(() => work(started));
      });
    } catch (error) {
      // The transaction could not start, or a deferred constraint has failed.
      const attempt = (unit && unit.#last) ?? { table, row: null, values: new Map() };
      throw await explain({ access, db: access.database.db, rehearse: (look) => look() }, attempt, error);
    }
    await report(access, unit?.writes ?? []);
    return result;
  }

  async #complete<T>(work: () => Promise<T>): Promise<T> {
    await this.#run('savepoint baton_step');
    try {
      const result = await work();
      await this.idle();
      await this.#run('release savepoint baton_step');
      return result;
    } finally {
      await this.#queue;
      this.#end ??= { error: new BatonError('the transaction has ended. Await each write inside of it.') };
    }
  }

  get isOpen(): boolean {
    return this.#end === null;
  }

  /** Waits for the steps that have been started. */
  async idle(): Promise<void> {
    await this.#queue;
    if (this.#end) throw this.#end.error;
  }

  /** Runs `work` once the earlier steps are done. What the database refuses becomes a `ValidationError`. */
  step<T>(attempt: Attempt, work: () => Promise<T>): Promise<T> {
    const done = this.#queue.then(async () => {
      if (this.#end) throw this.#end.error;
      this.#last = attempt;
      try {
        // The last step's savepoint is lost if an error has ended the transaction, even one that the app swallowed.
        // SQLite would then commit later statements one by one.
        await this.#runOrEnd('release savepoint baton_step', 'savepoint baton_step');
        return await work();
      } catch (cause) {
        if (this.isOpen)
          await this.#runOrEnd('rollback to savepoint baton_step').catch(
            () => (this.#end = { error: cause }),
          );
        throw this.isOpen ? await explain(this, attempt, cause) : cause;
      }
    });
    this.#queue = done.catch(() => undefined);
    return done;
  }

  /** Runs `work`, and takes back what it wrote unless `keeps` says otherwise. */
  async rehearse<T>(work: () => Promise<T>, keeps: (result: T) => boolean = () => false): Promise<T> {
    const [undo, release] = ['rollback to savepoint baton_trial', 'release savepoint baton_trial'];
    await this.#run('savepoint baton_trial');
    const result = await work().catch(async (error: unknown) => {
      await this.#runOrEnd(undo, release).catch(() => undefined);
      throw error;
    });
    await this.#runOrEnd(...(keeps(result) ? [release] : [undo, release]));
    return result;
  }

  /** Keeps what a step has written, for the history and the hooks. It is the step's last act, so that a failed one leaves no trace. */
  async note(table: Table, done: readonly Done[], cascades: readonly Cascade[] = []): Promise<void> {
    await this.recorder?.record(table, done);
    const pick = (row: Row | null, columns: readonly Column[]): Row =>
      Object.fromEntries(
        Object.entries(row ?? {}).filter(([name]) => columns.some((column) => column.name === name)),
      );
    const reached: Write['cascades'] = cascades.map(({ table: { name }, fate, places }) => ({
      table: name,
      action: fate === 'delete' ? 'delete' : 'update',
      count: places.length,
    }));
    for (const { before, after, written, stamped = [] } of this.keepsWrites ? done : [])
      this.writes.push({
        action: before === null ? 'create' : after === null ? 'delete' : 'update',
        table: table.name,
        key: pick(before ?? after, table.key),
        before,
        after,
        changes: pick(after, [...written, ...stamped]),
        cascades: reached,
        request: this.access.request,
      });
  }

  watchOf(table: Table): Promise<Watch> {
    const watch = this.#watches.get(table) ?? this.access.database.watch(this.db, table.schema);
    this.#watches.set(table, watch);
    return watch;
  }

  #run(statement: string): Promise<unknown> {
    return sql.raw(statement).execute(this.db);
  }

  async #runOrEnd(...statements: string[]): Promise<void> {
    try {
      for (const statement of statements) await this.#run(statement);
    } catch (error) {
      this.#end ??= { error };
      throw error;
    }
  }
}

/** A hook that fails for one write still hears of the others. */
async function report({ admin }: Access, writes: readonly Write[]): Promise<void> {
  const errors: unknown[] = [];
  for (const write of writes) {
    try {
      await admin.options.onWrite?.(write);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}
