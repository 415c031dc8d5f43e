// This checkout against an earlier commit: a GET, a POST, start-up, and the admin's list of Chinook's tracks.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { cpuPerRequest } from './http.js';
import { load, median, printTable, ratioOf, withServers } from './measure.js';
import { APPS, SMALL_APPS, timeStart } from './startup.js';
import { WORKLOADS } from './workloads.js';

const ROOT = path.join(import.meta.dirname, '..');
const TRACKS = { path: '/office/Track' };
/** After 500 pages, the time of a page still falls by a quarter. */
const WARM_UP_PAGES = 2000;
/** A start is short and its time varies much, so each round has several. */
const STARTS_A_ROUND = 5;

/** Builds a commit once, below build/, where it finds this checkout's dependencies. Gives its copy of this folder. */
function buildCommit(name) {
  const git = (...args) => execFileSync('git', args, { cwd: ROOT, maxBuffer: 2 ** 28 });
  const commit = git('rev-parse', '--verify', `${name}^{commit}`).toString().trim();
  const folder = path.join(ROOT, 'build/baseline', commit);
  const mark = path.join(folder, 'built');
  if (!existsSync(mark)) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    execFileSync('tar', ['-x', '-C', folder], { input: git('archive', commit) });
    execFileSync('npm', ['run', '--silent', 'prepare'], { cwd: folder, stdio: 'inherit' });
    writeFileSync(mark, '');
  }
  const copy = path.join(folder, 'bench');
  cpSync(import.meta.dirname, copy, {
    recursive: true,
    filter: (file) => path.basename(file) !== 'node_modules',
  });
  return copy;
}

/** Milliseconds that one client waits for a page. CPU time would leave out SQLite's own process. */
async function timeTracks(servers, { seconds }) {
  for (const { origin } of servers) {
    assert.match(await (await fetch(origin + TRACKS.path)).text(), /Balls to the Wall/);
    for (let sent = 0; sent < WARM_UP_PAGES;) sent += (await load(origin, TRACKS, 1, 1)).count;
  }
  const times = [];
  for (const { origin } of servers)
    times.push((seconds * 1000) / (await load(origin, TRACKS, seconds, 1)).count);
  return times;
}

export async function run({ rounds, baseline, chinook, ...settings }) {
  const folders = [buildCommit(baseline), import.meta.dirname];
  const rows = [['', baseline, 'now', 'time']];
  async function compare(title, unit, count, measure) {
    const results = [];
    for (let round = 0; round < count; round++) results.push(await measure());
    const [before, now] = folders.map((_, at) => results.map((times) => times[at]));
    rows.push([
      title,
      ...[before, now].map((times) => `${median(times).toFixed(2)} ${unit}`),
      ratioOf(now, before),
    ]);
  }
  const onBoth = (name, work) =>
    withServers(
      folders.map((folder) => [name, folder]),
      work,
    );

  for (const name of ['get', 'post'])
    await compare(name, 'µs', rounds, () =>
      onBoth('baton listener()', (servers) => cpuPerRequest(servers, WORKLOADS[name], settings)),
    );
  for (const [title, apps] of Object.entries({ 'one route': SMALL_APPS, '200 rules': APPS }))
    await compare(`start-up, ${title}`, 'ms', rounds * STARTS_A_ROUND, async () => {
      const times = [];
      for (const folder of folders) times.push((await timeStart(apps['baton listener()'], folder)).ready);
      return times;
    });
  if (chinook === undefined) console.error("The admin's list is left out. Name its database with --chinook.");
  else {
    // Opening a database may write to it.
    process.env.CHINOOK = path.join(folders[0], 'chinook.sqlite');
    copyFileSync(chinook, process.env.CHINOOK);
    chmodSync(process.env.CHINOOK, 0o644);
    await compare("the admin's list", 'ms', rounds, () =>
      onBoth('baton admin', (servers) => timeTracks(servers, settings)),
    );
  }
  printTable(`Against ${baseline}: median (range). A lower time is better.`, rows);
}
