// The admin at scale: queries and time of its pages on a large table against a small one, and an export's memory.
// usage: npm run bench:admin [-- --postgres] [-- --rows 1000000]
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, get } from 'node:http';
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
const [MAX_RATIO, MAX_MEGABYTES] = [3, 200];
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

/** Runs in a process of its own, so that the peak is that of the export alone. */
async function exportAlone(location) {
  const office = await admin(location, { guard: true });
  const server = createServer(directorOf(office).listener()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const started = performance.now();
  const [response] = await once(
    get(`http://127.0.0.1:${server.address().port}/office/sale/-/tool/export`),
    'response',
  );
  let lines = 0;
  for await (const chunk of response) for (let at = -1; (at = chunk.indexOf(10, at + 1)) >= 0;) lines++;
  const seconds = (performance.now() - started) / 1000;
  server.close();
  await office.close();
  console.log(JSON.stringify({ lines, seconds, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 }));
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

  const options = { encoding: 'utf8', env: { ...process.env, LOCATION: sites.at(-1).location } };
  const { lines, seconds, megabytes } = JSON.parse(
    execFileSync(process.execPath, [process.argv[1], '--export-alone'], options),
  );
  console.log(`\nExport of ${lines - 1} rows: ${seconds.toFixed(1)} s, at most ${megabytes.toFixed(0)} MB.`);
  if (lines !== rows + 1) faults.push('The export lacks rows.');
  if (megabytes > MAX_MEGABYTES) faults.push(`The export took more than ${MAX_MEGABYTES} MB.`);
  for (const fault of faults) console.error(fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
}

const { values } = parseArgs({
  options: {
    postgres: { type: 'boolean' },
    rows: { type: 'string', default: '1000000' },
    'export-alone': { type: 'boolean' },
  },
});
if (values['export-alone']) await exportAlone(process.env.LOCATION);
else if (Number(values.rows) > SMALL) await compare(Number(values.rows), values.postgres === true);
else throw new Error(`--rows is a number above ${SMALL}.`);
