import test from 'ava';
import Libsql from 'libsql';
import { newLocation, openAt } from '../support/database.js';
import { siteOver } from '../support/site.js';

test('every read of a lookup is a probe of an index, by scope and key', async (t) => {
  const location = await newLocation(t);
  const statements = [];
  const store = await openAt(t, location, { onQuery: (sql) => statements.push(sql) });
  statements.length = 0;
  const many = Array.from({ length: 30 }, (_, n) => `p${n}`).join('&');
  for (const ignoreCase of [false, true])
    for (const url of ['/a/b', '/a/b?c=1&d=2', `/a?${many}`])
      await siteOver(store, { router: { ignoreCase } }).test(url);
  t.is(statements.length, 6);

  const db = new Libsql(location.slice('file:'.length));
  t.teardown(() => db.close());
  const steps = statements.flatMap((sql) => db.prepare(`explain query plan ${sql}`).all());
  const reads = steps
    .map(({ detail }) => detail)
    .filter((detail) => /^(SCAN|SEARCH) (stored|probe)/.test(detail));
  t.true(reads.length > 12);
  t.deepEqual(
    reads.filter((detail) => !/\(scope=\? AND (path|folded)[=>]\?\)/.test(detail)),
    [],
  );
});
