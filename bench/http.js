// Requests a second over loopback, for Baton and its peers in interleaved rounds.
import assert from 'node:assert/strict';
import { load, median, printTable, ratioOf, startServer } from './measure.js';
import { WORKLOADS } from './workloads.js';

const [MIDDLEWARE, LISTENER] = ['baton middleware()', 'baton listener()'];
const SERVERS = ['bare koa', MIDDLEWARE, '@koa/router', 'fastify', LISTENER, 'hono', 'nestjs', 'express'];
const WARM_UP_SECONDS = 1;
const PAIRS = [
  [MIDDLEWARE, 'bare koa'],
  [MIDDLEWARE, '@koa/router'],
  ...['fastify', 'hono', 'nestjs', 'express'].map((peer) => [LISTENER, peer]),
];

async function check({ name, origin }, { path, body, status = 200, answer }) {
  const response = await fetch(
    origin + path,
    body ? { method: 'POST', body, headers: { 'content-type': 'application/json' } } : {},
  );
  const text = await response.text();
  assert.equal(response.status, status, `${name} ${path}`);
  if (answer) assert.deepEqual(JSON.parse(text), answer, `${name} ${path}`);
}

/** Each round has new processes, since two of the same server can differ by several percent for as long as they run. */
async function runRound(names, rates, seconds) {
  const servers = [];
  try {
    for (const name of names) servers.push(await startServer(name));
    for (const [title, byServer] of Object.entries(rates)) {
      // With no router, bare Koa can answer only the main workload.
      for (const server of servers.filter(({ name }) => name !== 'bare koa' || title === 'nested')) {
        await check(server, WORKLOADS[title]);
        await load(server.origin, WORKLOADS[title], WARM_UP_SECONDS);
        (byServer[server.name] ??= []).push((await load(server.origin, WORKLOADS[title], seconds)).rate);
      }
    }
  } finally {
    for (const server of servers) server.stop();
  }
}

export async function run({
  rounds,
  seconds,
  workloads = Object.keys(WORKLOADS),
  servers: wanted = SERVERS,
}) {
  const rates = Object.fromEntries(workloads.map((workload) => [workload, {}]));
  for (let round = 0; round < rounds; round++)
    await runRound(round % 2 === 0 ? wanted : wanted.toReversed(), rates, seconds);

  const row = (title, cell) => [title, ...workloads.map((workload) => cell(rates[workload]))];
  printTable('Requests a second (median)', [
    ['', ...workloads],
    ...wanted.map((name) =>
      row(name, (of) => (of[name] ? Math.round(median(of[name])).toLocaleString('en') : '')),
    ),
  ]);
  printTable('Ratio within a round: median (range). Higher is better.', [
    ['', ...workloads],
    ...PAIRS.filter((pair) => pair.every((name) => wanted.includes(name))).map(([ours, theirs]) =>
      row(`${ours} / ${theirs}`, (of) => (of[theirs] ? ratioOf(of[ours], of[theirs]) : '')),
    ),
  ]);
}
