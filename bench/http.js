// The server's CPU time for each request over loopback, for Baton and its peers.
import assert from 'node:assert/strict';
import { prepareClub } from './club-servers.js';
import { load, median, printTable, ratioOf, withServers } from './measure.js';
import { WORKLOADS } from './workloads.js';

/** Each server is compared with the first. A peer that is listed twice is its own control. */
const GROUPS = {
  club: {
    servers: ['fastify club', 'baton club', 'baton club, no batching'],
    workloads: ['page', 'row', 'file'],
    prepare: prepareClub,
  },
  json: { servers: ['fastify', 'fastify', 'baton listener()'], workloads: ['get', 'post'] },
  classes: { servers: ['fastify, schemas', 'baton, classes'], workloads: ['typed post', 'typed list'] },
  zod: { servers: ['fastify, zod', 'baton, zod'], workloads: ['typed post', 'typed list'] },
  hono: { servers: ['hono', 'baton listener()'], workloads: ['get'] },
  nestjs: { servers: ['nestjs', 'baton listener()'], workloads: ['get'] },
  koa: { servers: ['@koa/router', 'baton middleware()'], workloads: ['get'] },
  bun: { servers: ['hono on bun', 'baton on bun'], workloads: ['get', 'post'] },
};

async function check({ name, origin }, { path, body, status = 200, answer, text }) {
  const init = body ? { method: 'POST', body, headers: { 'content-type': 'application/json' } } : {};
  const response = await fetch(origin + path, init);
  assert.equal(response.status, status, `${name} ${path}`);
  assert.deepEqual(await (answer ? response.json() : response.text()), answer ?? text, `${name} ${path}`);
}

/**
 * Microseconds for each request. The servers share one core and are loaded at the same time, so whatever slows
 * the machine slows them all.
 */
export async function cpuPerRequest(servers, workload, { seconds, connections }) {
  const { warmUp = 30_000 } = workload;
  await Promise.all(
    servers.map(async (server) => {
      await check(server, workload);
      for (let sent = 0; sent < warmUp;) sent += (await load(server.origin, workload, 1)).count;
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

async function timeEach(servers, workloads, settings) {
  const times = [];
  for (const workload of workloads) times.push(await cpuPerRequest(servers, WORKLOADS[workload], settings));
  return times;
}

export async function run({ rounds, workloads: wanted, groups = Object.keys(GROUPS), ...settings }) {
  for (const group of groups) {
    assert.ok(
      group in GROUPS,
      `There is no group "${group}". Choose from: ${Object.keys(GROUPS).join(', ')}.`,
    );
    const { servers, prepare } = GROUPS[group];
    const workloads = GROUPS[group].workloads.filter((name) => wanted?.includes(name) ?? true);
    if (workloads.length === 0) continue;
    await prepare?.();
    const results = [];
    for (let round = 0; round < rounds; round++)
      results.push(
        await withServers(
          servers.map((name) => [name]),
          (started) => timeEach(started, workloads, settings),
        ),
      );
    const timesOf = (workload, server) => results.map((times) => times[workload][server]);
    const rows = workloads.flatMap((workload, at) =>
      servers.map((name, server) => {
        const speed = server === 0 ? '' : ratioOf(timesOf(at, 0), timesOf(at, server));
        const title = server > 0 && name === servers[0] ? `${name} again` : name;
        return [workload, title, `${median(timesOf(at, server)).toFixed(1)} µs`, speed];
      }),
    );
    printTable(
      `Against ${servers[0]}, clients: ${settings.connections}. Median (range). A higher speed is better.`,
      [['workload', 'server', 'CPU a request', 'speed'], ...rows],
    );
  }
}
