// The admin at scale: queries and time of its pages on a large table against a small one, and what it costs
// the app beside it.
// usage: npm run bench:admin [-- --postgres] [-- --rows 1000000]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Director } from 'koa-baton';
import { admin } from 'koa-baton/admin';
import { Kysely, PostgresDialect, sql, SqliteDialect } from 'kysely';
import Libsql from 'libsql';
import pg from 'pg';
import { median, printTable } from './measure.js';

const [TINY, SMALL] = [3, 10_000];
const [MAX_RATIO, MAX_MEGABYTES, MAX_PAUSE_MS] = [3, 200, 50];
const ROUNDS = 25;

/** As many customers as orders, so that the picker's table grows too. One customer has a tenth of the orders. */
const statementsFor = (rows) => {
  const numbers = `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${rows})`;
  return [
    'create table customer (id integer primary key, name text not null)',
    `create table sale (id integer primary key, customer_id integer not null references customer,
      title text not null, total numeric(10, 2), placed timestamp, paid boolean not null)`,
    `insert into customer ${numbers} select i, 'Customer ' || (i % 1000 * 7919 % 1000) || '-' || i from n`,
    `insert into sale ${numbers} select i, case when i % 10 = 0 then 1 else i end,
      'A sale with the usual title, number ' || i, i % 10000 / 100.0, '2030-01-31 12:00:00', i % 2 = 0 from n`,
    'create index sale_customer on sale (customer_id, id)',
    'create table person (id integer primary key, name text, email text, city text, note text)',
    `insert into person ${numbers} select i, 'Customer ' || i, 'buyer' || i || '@example.com',
      case when i % 50 = 0 then 'Málaga' else 'City ' || i % 977 end, 'Leave the parcel at door number ' || i from n`,
    'analyze',
  ];
};

const pagesFor = (rows) => ({
  'First page': ['/office/sale', 'number 1<'],
  "A row's page": [`/office/sale/${rows - 1}`, `number ${rows - 1}<`],
  "A row's page with a child grid": ['/office/customer/1', 'number 1<'],
  'Picker, opened': ['/office/sale/1/ItemEditForm/field/customer_id/options', 'Customer '],
  'Picker, by key': [
    `/office/sale/1/ItemEditForm/field/customer_id/options?picker.search=${rows - 1}`,
    `-${rows - 1}"`,
  ],
});

const directorOf = (office) =>
  new Director({ rules: { office }, secret: 'only for this benchmark', strict: true });

async function fill(location, rows) {
  const dialect = location.startsWith('file:')
    ? new SqliteDialect({ database: new Libsql(location.slice('file:'.length)) })
    : new PostgresDialect({ pool: new pg.Pool({ connectionString: location }) });
  const site = { rows, location, queries: 0 };
  site.db = new Kysely({ dialect, log: () => void site.queries++ });
  for (const statement of statementsFor(rows)) await sql.raw(statement).execute(site.db);
  site.director = directorOf(await admin(site.db, { guard: true }));
  return site;
}

async function visit(site, name) {
  const [url, expected] = pagesFor(site.rows)[name];
  const [before, started] = [site.queries, performance.now()];
  const response = await site.director.test(url);
  const milliseconds = performance.now() - started;
  if (response.status !== 200 || !response.text().includes(expected))
    throw new Error(`A wrong answer for ${url}.`);
  return { milliseconds, queries: site.queries - before };
}

/** Prints what admin-beside.js measures, and gives the faults. */
function measureBeside(location, rows) {
  const script = join(import.meta.dirname, 'admin-beside.js');
  const options = { encoding: 'utf8', env: { ...process.env, LOCATION: location } };
  const { exported, lines, megabytes, sorted, locked, searches } = JSON.parse(
    execFileSync(process.execPath, [script], options),
  );
  const measured = [
    ...searches.map((search) => [`A search for "${search.word}"`, search]),
    ['A sort with no index', sorted],
    [`An export, in at most ${megabytes.toFixed(0)} MB`, exported],
    ['A save that waits 1 s for a lock', locked],
  ];
  printTable(`Beside the app, in ${rows} rows`, [
    ['Work', 'Time', 'Against LIKE', 'Longest pause'],
    ...measured.map(([name, { milliseconds, ratio, pause }]) => [
      name,
      `${(milliseconds / 1000).toFixed(2)} s`,
      ratio ? `${ratio.toFixed(2)}×` : '',
      `${pause.toFixed(0)} ms`,
    ]),
  ]);
  return [
    lines !== rows + 1 && 'The export lacks rows.',
    megabytes > MAX_MEGABYTES && `The export took more than ${MAX_MEGABYTES} MB.`,
    ...measured.flatMap(([name, { ratio, pause }]) => [
      ratio > MAX_RATIO && `${name}: more than ${MAX_RATIO}× the time of LIKE.`,
      pause > MAX_PAUSE_MS && `${name}: the event loop paused for more than ${MAX_PAUSE_MS} ms.`,
    ]),
  ].filter(Boolean);
}

async function locationsFor(sizes, onPostgres) {
  if (!onPostgres) {
    const folder = mkdtempSync(join(tmpdir(), 'baton-bench-'));
    process.on('exit', () => rmSync(folder, { recursive: true }));
    return sizes.map((rows) => `file:${join(folder, `${rows}.db`)}`);
  }
  const { startCluster } = await import('../scripts/postgres-cluster.js');
  const url = await startCluster();
  const client = new pg.Client(url);
  await client.connect();
  for (const rows of sizes) await client.query(`create database rows${rows}`);
  await client.end();
  return sizes.map((rows) => url.replace(/postgres$/, `rows${rows}`));
}

async function compare(rows, onPostgres) {
  const sizes = [TINY, SMALL, rows];
  const sites = [];
  for (const [at, location] of (await locationsFor(sizes, onPostgres)).entries())
    sites.push(await fill(location, sizes[at]));

  const faults = [];
  const table = [['Page', `Queries at ${sizes.join(', ')} rows`, `${SMALL} rows`, `${rows} rows`, 'Ratio']];
  for (const name of Object.keys(pagesFor(rows))) {
    const visits = sites.map(() => []);
    for (let round = 0; round < ROUNDS; round++)
      for (const [at, site] of sites.entries()) visits[at].push(await visit(site, name));
    const queries = visits.map((each) => each[0].queries);
    const [, small, large] = visits.map((each) => median(each.map(({ milliseconds }) => milliseconds)));
    table.push([
      name,
      queries.join(', '),
      `${small.toFixed(1)} ms`,
      `${large.toFixed(1)} ms`,
      `${(large / small).toFixed(2)}×`,
    ]);
    if (Math.max(...queries) > queries[0]) faults.push(`${name}: more rows take more queries.`);
    if (large / small > MAX_RATIO) faults.push(`${name}: more than ${MAX_RATIO}× the time.`);
  }
  printTable(onPostgres ? 'PostgreSQL' : 'SQLite', table);
  await Promise.all(sites.map(({ db }) => db.destroy()));

  faults.push(...measureBeside(sites.at(-1).location, rows));
  for (const fault of faults) console.error(fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
}

const { values } = parseArgs({
  options: {
    postgres: { type: 'boolean' },
    rows: { type: 'string', default: '1000000' },
  },
});
if (Number(values.rows) > SMALL) await compare(Number(values.rows), values.postgres === true);
else throw new Error(`--rows is a number above ${SMALL}.`);
