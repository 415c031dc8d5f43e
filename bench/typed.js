// The server's CPU time for a request with a typed body and response, beside Fastify with its schemas.
import assert from 'node:assert/strict';
import { load, median, printTable, ratioOf, startServer } from './measure.js';
import { ARTICLES, DRAFT, stored, typedServers } from './typed-servers.js';

const PEER = 'fastify, schemas';
/** A server's time for a request goes on falling over its first 20,000 or so. */
const WARM_UP_SECONDS = 3;
const body = JSON.stringify(DRAFT);
const hidden = ['passwordHash', 'flagged'];
const asSent = (value) =>
  JSON.parse(JSON.stringify(value, (key, each) => (hidden.includes(key) ? undefined : each)));

const WORKLOADS = {
  'POST of one': {
    path: '/articles',
    request: { method: 'POST', body, headers: { 'content-type': 'application/json' } },
    lua: `wrk.method = "POST"; wrk.body = '${body}'; wrk.headers["Content-Type"] = "application/json"`,
    answer: asSent(stored(DRAFT)),
  },
  'GET of twenty': { path: '/articles', answer: asSent(ARTICLES) },
};

async function microsecondsFor(server, workload, seconds) {
  const response = await fetch(server.origin + workload.path, workload.request);
  assert.deepEqual(await response.json(), workload.answer, server.name);
  await load(server.origin, workload, WARM_UP_SECONDS);
  const before = await server.cpuUsed();
  const { count } = await load(server.origin, workload, seconds);
  return ((await server.cpuUsed()) - before) / count;
}

export async function run({ rounds, seconds }) {
  const names = Object.keys(typedServers);
  const titles = Object.keys(WORKLOADS);
  const times = Object.fromEntries(names.map((name) => [name, titles.map(() => [])]));
  for (let round = 0; round < rounds; round++) {
    for (const name of round % 2 === 0 ? names : names.toReversed()) {
      const server = await startServer(name);
      try {
        for (const [at, title] of titles.entries())
          times[name][at].push(await microsecondsFor(server, WORKLOADS[title], seconds));
      } finally {
        server.stop();
      }
    }
  }
  printTable(
    "CPU time for each request, and speed against Fastify's: median (range). A higher ratio is better.",
    [
      ['', ...titles],
      ...names.map((name) => [
        name,
        ...times[name].map(
          (own, at) =>
            `${median(own).toFixed(1)} µs${name === PEER ? '' : `, ${ratioOf(times[PEER][at], own)}`}`,
        ),
      ]),
    ],
  );
}
