import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { openRewriteStore } from 'koa-baton/rewrites';
import { execute, newLocation } from '../rewrites/support/database.js';
import { answers, siteOver } from '../rewrites/support/site.js';

test('a lookup reads a few rows, even where 20,000 share its path and a pair', async (t) => {
  const location = await newLocation(t);
  await (await openRewriteStore(location)).close();
  await execute(
    location,
    `insert into baton_rewrites (scope, path, target, suffix, redirect, folded)
      select '', key, 'new/' || n, '', 301, nullif(lower(key), key)
      from generate_series(1, 20000) n, unnest(array['i.php?a=1&id=' || n || '&', 'V/' || n || '/#']) key;
    analyze baton_rewrites`,
  );
  const store = await openRewriteStore(location);
  const many = Array.from({ length: 30 }, (_, n) => `p${n}`).join('&');
  for (const ignoreCase of [false, true]) {
    await answers(t, siteOver(store, { router: { ignoreCase } }), {
      '/i.php?id=7&a=1': '301 /new/7',
      [`/i.php?id=8&a=1&${many}`]: `301 /new/8?${many}`,
      '/V/9/x': '301 /new/9',
      '/none/a/b?a=1': '404',
    });
  }
  await store.close();

  // A session reports its counts when it ends.
  const counts = `select idx_scan::int as probes, (seq_tup_read + idx_tup_fetch)::int as read
    from pg_stat_user_tables where relid = 'baton_rewrites'::regclass`;
  while ((await execute(location, counts))[0].probes < 100) await sleep(100);
  t.true((await execute(location, counts))[0].read < 2000);
});
