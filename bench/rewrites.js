// Stored URLs at scale: lookups in a large table against a small one, and the memory of a large import.
// usage: npm run bench:rewrites [-- --postgres] [-- --rows 1000000]
import { execFileSync } from 'node:child_process';
import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { parseArgs } from 'node:util';
import { openRewriteStore } from 'koa-baton/rewrites';

const SMALL = 10_000;
const [MAX_RATIO, MAX_MEGABYTES] = [2, 300];
const [ROUNDS, LOOKUPS] = [15, 2000];

const pathOf = (n) => `catalogue/department-${n % 97}/a-product-with-a-long-name-${n}`;

/** Nine rows in ten are an entity's current path, and the tenth is an earlier path of the one before. */
function* csv(rows) {
  yield 'path,target,redirect,type,id\n';
  for (let n = 0; n < rows; n++) {
    yield n % 10 === 9
      ? `${pathOf(n)},${pathOf(n - 1)},301,product,${n - 1}\n`
      : `${pathOf(n)},products/show/${n},,product,${n}\n`;
  }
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
  return { rows, ...result, store: await openRewriteStore(location), lookups: [], moves: [] };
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
    for (const { store, rows, lookups, moves } of [small, large]) {
      const find = async (n) => {
        if ((await store.find(pathOf(n)))?.path !== pathOf(n)) throw new Error(`${pathOf(n)} was not found.`);
      };
      const move = (id) =>
        store.setPath({ type: 'product', id, path: `moved/${round}/${id}`, target: `p/${id}` });
      lookups.push(await time(LOOKUPS, rows, find));
      moves.push(await time(10, rows, move));
    }
  }

  const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
  const round = (value) => Number(value.toFixed(1));
  console.log(postgres ? 'PostgreSQL on loopback' : 'SQLite');
  console.table(
    [small, large].map((table) => ({
      rows: table.rows,
      'lookup (µs)': round(median(table.lookups)),
      'setPath (µs)': round(median(table.moves)),
      'import (s)': round(table.seconds),
      'import peak (MB)': round(table.megabytes),
    })),
  );
  await Promise.all([small.store.close(), large.store.close()]);

  const ratio = median(large.lookups) / median(small.lookups);
  console.log(
    `Lookup in ${rows} rows against ${SMALL}: ${ratio.toFixed(2)}× (target: at most ${MAX_RATIO}×)`,
  );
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
