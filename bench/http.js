// The server's CPU time for each request over loopback, for Baton and its peers.
import assert from 'node:assert/strict';
import { load, median, printTable, ratioOf, startServer } from './measure.js';
import { WORKLOADS } from './workloads.js';

/** A server's time for a request goes on falling for about this many. */
const WARM_UP_REQUESTS = 30_000;

/** Each server is compared with the first. A peer that is listed twice is its own control. */
const GROUPS = {
  listener: {
    servers: ['fastify', 'fastify', 'baton listener()'],
    workloads: ['nested', 'spread', 'async', 'post', 'missing'],
  },
  others: { servers: ['fastify', 'bare node:http', 'hono', 'nestjs'], workloads: ['nested'] },
  koa: { servers: ['bare koa', 'baton middleware()', '@koa/router'], workloads: ['nested'] },
  bun: { servers: ['hono on bun', 'baton on bun'], workloads: ['nested', 'post'] },
  typed: {
    servers: ['fastify, schemas', 'baton, classes', 'baton, zod'],
    workloads: ['typed post', 'typed list'],
  },
};

async function check({ name, origin }, { path, body, status = 200, answer }) {
  const init = body ? { method: 'POST', body, headers: { 'content-type': 'application/json' } } : {};
  const response = await fetch(origin + path, init);
  const text = await response.text();
  assert.equal(response.status, status, `${name} ${path}`);
  if (answer) assert.deepEqual(JSON.parse(text), answer, `${name} ${path}`);
}

/**
 * Microseconds for each request. The servers share one core and are loaded at the same time, so whatever slows
 * the machine slows them all.
 */
async function measure(servers, workload, { seconds, connections }) {
  await Promise.all(
    servers.map(async (server) => {
      await check(server, workload);
      for (let sent = 0; sent < WARM_UP_REQUESTS;) sent += (await load(server.origin, workload, 1)).count;
    }),
  );
  return Promise.all(
    servers.map(async (server) => {
      const before = await server.cpuUsed();
      const { count } = await load(server.origin, workload, seconds * servers.length, connections);
      return ((await server.cpuUsed()) - before) / count;
    }),
  );
}

/** Each round has new processes, since a process keeps whatever luck its compiler had. */
async function runRound(names, workloads, settings) {
  const started = await Promise.allSettled(names.map(startServer));
  const servers = started.flatMap(({ value }) => value ?? []);
  try {
    for (const { reason } of started) if (reason) throw reason;
    const times = [];
    for (const workload of workloads) times.push(await measure(servers, WORKLOADS[workload], settings));
    return times;
  } finally {
    for (const server of servers) server.stop();
  }
}

export async function run({ rounds, workloads: wanted, groups = Object.keys(GROUPS), ...settings }) {
  for (const group of groups) {
    assert.ok(
      group in GROUPS,
      `There is no group "${group}". Choose from: ${Object.keys(GROUPS).join(', ')}.`,
    );
    const { servers } = GROUPS[group];
    const workloads = wanted ?? GROUPS[group].workloads;
    const results = [];
    for (let round = 0; round < rounds; round++) results.push(await runRound(servers, workloads, settings));
    const timesOf = (workload, server) => results.map((times) => times[workload][server]);
    const rows = workloads.flatMap((workload, at) =>
      servers.map((name, server) => {
        const time = median(timesOf(at, server));
        const speed = server === 0 ? '' : ratioOf(timesOf(at, 0), timesOf(at, server));
        const title = server > 0 && name === servers[0] ? `${name} again` : name;
        return [workload, title, `${time.toFixed(1)} µs`, Math.round(1e6 / time).toLocaleString('en'), speed];
      }),
    );
    printTable(`Against ${servers[0]}: median (range). A higher speed is better.`, [
      ['workload', 'server', 'CPU a request', 'requests a CPU second', 'speed'],
      ...rows,
    ]);
  }
}
