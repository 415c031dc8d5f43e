import test from 'ava';
import { BatonError } from 'koa-baton';

/** The params that a URL gives, without those that are null, or null if nothing matches. */
export function paramsAt(table, url, method = 'GET') {
  const found = table.match({ method, url });
  return found && Object.fromEntries(Object.entries(found.params).filter(([, value]) => value !== null));
}

export const nameAt = (table, url, method = 'GET') => table.match({ method, url })?.name ?? null;

/** Takes a function that makes a table or a link. */
export const refuses = test.macro((t, work, message) => {
  t.throws(work, { instanceOf: BatonError, message });
});

export const warns = test.macro((t, make, ...messages) => {
  const { warnings } = make();
  t.is(warnings.length, messages.length, warnings.join('\n'));
  for (const [index, message] of messages.entries()) t.regex(warnings[index], message);
});
