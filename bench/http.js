// Requests a second over loopback, for Baton and its peers in interleaved rounds.
import assert from 'node:assert/strict';
import { load, median, printTable, ratioOf, startServer } from './measure.js';
import { WORKLOADS } from './workloads.js';

const [MIDDLEWARE, LISTENER] = ['baton middleware()', 'baton listener()'];
const SERVERS = ['bare koa', MIDDLEWARE, '@koa/router', 'fastify', LISTENER, 'hono', 'nestjs', 'express'];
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

export async function run({
  rounds,
  seconds,
  workloads = Object.keys(WORKLOADS),
  servers: wanted = SERVERS,
}) {
  const servers = [];
  const rates = {};
  try {
    for (const name of wanted) servers.push(await startServer(name));
    for (const workload of workloads) {
      // With no router, bare Koa can answer only the main workload.
      const entrants = servers.filter(({ name }) => name !== 'bare koa' || workload === 'nested');
      rates[workload] = Object.fromEntries(entrants.map(({ name }) => [name, []]));
      for (const server of entrants) {
        await check(server, WORKLOADS[workload]);
        await load(server.origin, WORKLOADS[workload], 1);
      }
      for (let round = 0; round < rounds; round++) {
        for (const { name, origin } of round % 2 === 0 ? entrants : entrants.toReversed()) {
          rates[workload][name].push((await load(origin, WORKLOADS[workload], seconds)).rate);
        }
      }
    }
  } finally {
    for (const server of servers) server.stop();
  }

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
