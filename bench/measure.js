import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';

const BUN = path.join(import.meta.dirname, 'peers/node_modules/@oven/bun-linux-x64/bin/bun');

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** The median of the ratios within each round, and their range. */
export function ratioOf(ours, theirs) {
  const ratios = ours.map((value, round) => value / theirs[round]);
  return `${median(ratios).toFixed(2)}× (${Math.min(...ratios).toFixed(2)}–${Math.max(...ratios).toFixed(2)})`;
}

export function printTable(title, rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  console.log(
    [
      '',
      title,
      '',
      line(rows[0]),
      line(widths.map((width) => '-'.repeat(width))),
      ...rows.slice(1).map(line),
    ].join('\n'),
  );
}

/** Starts a server of server.js on the first core. `folder` is this one, or its copy beside another Baton. */
export async function startServer(name, folder = import.meta.dirname) {
  const command = name.endsWith(' on bun')
    ? [BUN, path.join(folder, 'bun-server.js'), name]
    : [process.execPath, '--expose-gc', path.join(folder, 'server.js'), name];
  const env = { ...process.env, NODE_ENV: 'production', DO_NOT_TRACK: '1', BUN_ENABLE_CRASH_REPORTING: '0' };
  const child = spawn('taskset', ['-c', '0', ...command], {
    env,
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
  });
  const failed = once(child, 'exit').then(() => Promise.reject(new Error(`The server "${name}" stopped.`)));
  const heard = async () => (await Promise.race([once(child, 'message'), failed]))[0];
  const origin = `http://127.0.0.1:${await heard()}`;
  const ask = (question) => (child.send(question), heard());
  return { name, origin, stop: () => child.kill(), heapUsed: () => ask('heap'), cpuUsed: () => ask('cpu') };
}

/** Gives `work` new servers, since a process keeps whatever luck its compiler had. Each is `[name, folder]`. */
export async function withServers(wanted, work) {
  const started = await Promise.allSettled(wanted.map(([name, folder]) => startServer(name, folder)));
  const servers = started.flatMap(({ value }) => value ?? []);
  try {
    for (const { reason } of started) if (reason) throw reason;
    return await work(servers);
  } finally {
    for (const server of servers) server.stop();
  }
}

/** Runs wrk on the second core, and counts the requests that it made. */
export async function load(origin, { path: target, lua = '', status = 200 }, seconds, connections = 32) {
  const folder = mkdtempSync(path.join(tmpdir(), 'baton-bench-'));
  try {
    const script = path.join(folder, 'load.lua');
    writeFileSync(script, lua);
    const { stdout } = await promisify(execFile)('taskset', [
      '-c',
      '1',
      'wrk',
      '-t1',
      `-c${connections}`,
      `-d${seconds}s`,
      '-s',
      script,
      origin + target,
    ]);
    const count = Number(/(\d+) requests in/.exec(stdout)[1]);
    const refused = Number(/Non-2xx or 3xx responses: (\d+)/.exec(stdout)?.[1] ?? 0);
    if (stdout.includes('Socket errors') || refused !== (status < 400 ? 0 : count))
      throw new Error(`Wrong answers under load:\n${stdout}`);
    return { count };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
