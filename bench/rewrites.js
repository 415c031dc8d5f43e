// Stored URLs at scale: lookups in a large table against a small one, and the memory of a large import.
// usage: npm run bench:rewrites [-- --postgres] [-- --rows 1000000]
import { execFileSync } from 'node:child_process';
import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { parseArgs } from 'node:util';
import { HTTPRequest } from 'koa-baton';
import { openRewriteStore, rewriteRouter } from 'koa-baton/rewrites';
import { median } from './measure.js';

const SMALL = 10_000;
const [MAX_RATIO, MAX_MEGABYTES] = [2, 300];
const [ROUNDS, LOOKUPS] = [9, 200];

const pathOf = (n) => `catalogue/department-${n % 97}/a-product-with-a-long-name-${n}`;

/** Row `n` is of the kind at `n % 10`. All queries share one path and one pair, as those of a CMS do. */
const ROWS = [
  ...Array(6).fill((n) => `${pathOf(n)},products/show/${n},,product,${n}`),
  (n) => `${pathOf(n)},${pathOf(n - 1)},301,product,${n - 1}`,
  (n) => `index.php?action=view&id=${n},products/show/${n},301,,`,
  (n) => `manuals/${n}/*,guides/${n}/:splat,301,,`,
  (n) => `Press/Release-${n},news/${n},301,,`,
];

/** For each kind of lookup: the kind of row, a URL that it answers, and where that leads. */
const REQUESTS = {
  exact: [6, (n) => `/${pathOf(n)}`, (n) => `/${pathOf(n - 1)}`],
  query: [7, (n) => `/index.php?utm=x&id=${n}&action=view`, (n) => `/products/show/${n}?utm=x`],
  prefix: [8, (n) => `/manuals/${n}/a/b`, (n) => `/guides/${n}/a/b`],
  'other case': [9, (n) => `/press/release-${n}`, (n) => `/news/${n}`],
  miss: [0, (n) => `/index.php?action=view&id=none-${n}`, () => null],
};

function* csv(rows) {
  yield 'from,to,status,type,id\n';
  for (let n = 0; n < rows; n++) yield `${ROWS[n % 10](n)}\n`;
}

/** Runs in a process of its own, so that the peak is that of the import alone. */
async function importAlone(file) {
  const store = await openRewriteStore(process.env.LOCATION);
  const started = performance.now();
  const { added } = await store.importCSV(file);
  const seconds = (performance.now() - started) / 1000;
  await store.close();
  console.log(JSON.stringify({ added, seconds, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 }));
}

async function fill(location, file, rows) {
  await pipeline(csv(rows), createWriteStream(file));
  const options = { encoding: 'utf8', env: { ...process.env, LOCATION: location } };
  const result = JSON.parse(
    execFileSync(process.execPath, [process.argv[1], '--import-alone', file], options),
  );
  if (result.added !== rows) throw new Error(`Imported ${result.added} rows of ${rows}.`);
  return { rows, ...result, store: await openRewriteStore(location), times: {} };
}

/** Microseconds for each call, over rows drawn from the whole table. */
async function time(count, rows, call) {
  const started = performance.now();
  for (let done = 0; done < count; done++) await call(Math.floor(Math.random() * rows));
  return ((performance.now() - started) * 1000) / count;
}

async function postgresLocations() {
  const { startCluster } = await import('../scripts/postgres-cluster.js');
  const { default: pg } = await import('pg');
  const url = await startCluster();
  const client = new pg.Client(url);
  await client.connect();
  await client.query('create schema small; create schema large');
  await client.end();
  return ['small', 'large'].map((schema) => `${url}?options=-c%20search_path%3D${schema}`);
}

async function compare(postgres, rows) {
  const folder = mkdtempSync(join(tmpdir(), 'baton-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  const locations = postgres
    ? await postgresLocations()
    : ['small', 'large'].map((name) => `file:${join(folder, name)}.db`);
  const small = await fill(locations[0], join(folder, 'small.csv'), SMALL);
  const large = await fill(locations[1], join(folder, 'large.csv'), rows);

  // The tables take turns, so that a change in the machine's load falls on both.
  for (let round = 0; round < ROUNDS; round++) {
    for (const { store, rows, times } of [small, large]) {
      for (const [name, [kind, urlOf, targetOf]] of Object.entries(REQUESTS)) {
        const router = rewriteRouter(store, { ignoreCase: name === 'other case' });
        const lookUp = async (any) => {
          const n = any - (any % 10) + kind;
          const location =
            (await router.match(new HTTPRequest('GET', urlOf(n))))?.getHeader('location') ?? null;
          if (location !== targetOf(n)) throw new Error(`${urlOf(n)} led to ${location}.`);
        };
        (times[name] ??= []).push(await time(LOOKUPS, rows, lookUp));
      }
      // No lookup above depends on these entities.
      const move = (any) => {
        const id = any - (any % 10);
        return store.setPath({ type: 'product', id, path: `moved/${round}/${id}`, target: `p/${id}` });
      };
      (times.setPath ??= []).push(await time(10, rows, move));
    }
  }
  await Promise.all([small.store.close(), large.store.close()]);

  const ratioOf = (name) => median(large.times[name]) / median(small.times[name]);
  const figures = Object.keys(small.times).map((name) => [
    name,
    {
      [`${SMALL} rows (µs)`]: Math.round(median(small.times[name])),
      [`${rows} rows (µs)`]: Math.round(median(large.times[name])),
      ratio: Number(ratioOf(name).toFixed(2)),
    },
  ]);
  console.log(postgres ? 'PostgreSQL on loopback' : 'SQLite');
  console.table(Object.fromEntries(figures));

  const ratio = Math.max(...Object.keys(REQUESTS).map(ratioOf));
  console.log(`Worst ratio of a lookup: ${ratio.toFixed(2)}× (target: at most ${MAX_RATIO}×)`);
  console.log(`Import of ${rows} rows: ${large.seconds.toFixed(1)} s`);
  console.log(
    `Peak memory of the import: ${Math.round(large.megabytes)} MB (target: under ${MAX_MEGABYTES} MB)`,
  );
  if (ratio > MAX_RATIO || large.megabytes >= MAX_MEGABYTES) process.exitCode = 1;
}

const { values } = parseArgs({
  options: {
    postgres: { type: 'boolean' },
    rows: { type: 'string', default: '1000000' },
    'import-alone': { type: 'string' },
  },
});
await (values['import-alone']
  ? importAlone(values['import-alone'])
  : compare(values.postgres, Number(values.rows)));
