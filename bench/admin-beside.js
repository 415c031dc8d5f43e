// Part of bench/admin.js: what the admin costs the app that it is in. It runs in a process of its own, on the
// database at LOCATION, and prints its figures as JSON.
import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Director } from 'koa-baton';
import { admin } from 'koa-baton/admin';
import { median } from './measure.js';

const ROUNDS = 5;
/** Nothing has these words. The second is made of the table's most common letters. */
const WORDS = ['nordahl', 'teresa', 'Müller'];

const { LOCATION: location } = process.env;
const office = await admin(location, { guard: true, timeout: 120_000 });
const director = new Director({ rules: { office }, secret: 'only for this benchmark', strict: true });
const server = createServer(director.listener()).listen(0, '127.0.0.1');
await once(server, 'listening');

/** The app's own connection. Its driver is loaded late, so that it is no part of the export's memory. */
async function connect() {
  if (location.startsWith('file:')) {
    const { default: Libsql } = await import('libsql');
    const db = new Libsql(location.slice('file:'.length));
    return { run: (sql) => db.exec(sql), close: () => db.close() };
  }
  const { default: pg } = await import('pg');
  const client = new pg.Client(location);
  await client.connect();
  return { run: (sql) => client.query(sql), close: () => client.end() };
}

/** How long `work` takes, and the longest that a timer waits for its turn meanwhile. */
async function watch(work) {
  const started = performance.now();
  let [last, pause] = [started, 0];
  const tick = () => {
    pause = Math.max(pause, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(tick, 1);
  await work();
  tick();
  clearInterval(timer);
  return { pause, milliseconds: last - started };
}

async function visit(url, expected, options) {
  const response = await director.test(url, options);
  if (!`${response.status} ${response.text()}`.includes(expected))
    throw new Error(`A wrong answer for ${url}.`);
  return response;
}

async function countExportedLines() {
  const url = `http://127.0.0.1:${server.address().port}/office/sale/-/tool/export`;
  let lines = 0;
  for await (const chunk of (await once(get(url), 'response'))[0])
    for (let at = -1; (at = chunk.indexOf(10, at + 1)) >= 0;) lines++;
  return lines;
}

await visit('/office/person', 'Customer 1<');
const page = await visit('/office/person/1', 'Customer 1');

let lines;
const exported = await watch(async () => (lines = await countExportedLines()));
const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6;
const sorted = await watch(() => visit('/office/person?person.sort=note&person.dir=desc', 'number 9'));

const app = await connect();
await app.run('begin; update person set city = city where id = 1');
const locked = await watch(() =>
  Promise.all([
    sleep(1000).then(() => app.run('rollback')),
    visit('/office/person/1/ItemEditForm', '303', {
      headers: { cookie: page.getHeader('set-cookie').split(';')[0], accept: 'text/html' },
      body: new URLSearchParams({
        SecurityID: /name="SecurityID" value="([^"]+)"/.exec(page.text())[1],
        action_save: 1,
        id: 1,
        city: 'Oslo',
      }),
    }),
  ]),
);

const searches = [];
for (const word of WORDS) {
  const like = ['name', 'email', 'city', 'note'].map((column) => `${column} like '%${word}%'`).join(' or ');
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++)
    rounds.push({
      ours: await watch(() =>
        visit(`/office/person?person.search=${encodeURIComponent(word)}`, 'Nothing found.'),
      ),
      plain: await watch(() => app.run(`select * from person where ${like} limit 25`)),
    });
  searches.push({
    word,
    milliseconds: median(rounds.map(({ ours }) => ours.milliseconds)),
    pause: Math.max(...rounds.map(({ ours }) => ours.pause)),
    ratio: median(rounds.map(({ ours, plain }) => ours.milliseconds / plain.milliseconds)),
  });
}

server.close();
await Promise.all([app.close(), office.close()]);
console.log(JSON.stringify({ exported, lines, megabytes, sorted, locked, searches }));
