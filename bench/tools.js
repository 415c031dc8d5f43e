// How `baton routes`, `check`, `openapi` and `loadConfig` grow from 200 to 2,000 rules, hosts or fragments.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Controller, Director, loadConfig } from 'koa-baton';
import { check } from '../dist/inspect/check/check.js';
import { Locator } from '../dist/inspect/locate.js';
import { openApi } from '../dist/inspect/openapi/document.js';
import { listed } from '../dist/inspect/format/listing.js';
import { Tree } from '../dist/inspect/endpoints/tree.js';
import { median, printTable } from './measure.js';

const SIZES = [200, 2000];
const times = (length, make) => Array.from({ length }, (_, n) => make(n));

class Shop extends Controller {
  static allowed_actions = ['show', 'edit'];
  index() {}
  show() {}
  edit() {}
}

function withPatterns(size) {
  class Wide extends Controller {
    static url_handlers = Object.fromEntries(times(size, (n) => [`GET p${n}/$ID!`, `a${n}`]));
    static allowed_actions = times(size, (n) => `a${n}`);
  }
  for (const name of Wide.allowed_actions) Wide.prototype[name] = () => name;
  return Wide;
}

/** Each gives the rules of a site of some size. */
const SITES = {
  'Plain rules': (size) => times(size, (n) => [`s${n}//$Action/$ID`, Shop]),
  Resources: (size) => times(size, (n) => [`s${n}`, { Controller: Shop, resource: true }]),
  'Rules that overlap': (size) => times(size, (n) => [n % 2 ? `$Lang!/p${n}` : `s${n}/$Slug!`, Shop]),
  'One pattern, many hosts': (size) =>
    times(size, (n) => ['shop/$ID!', { Controller: Shop, host: `h${n}.example.org` }]),
  'Hosts with variables': (size) =>
    times(size, (n) => [n % 2 ? 'shop/new' : 'shop/$ID!', { Controller: Shop, host: `$City.h${n}.example` }]),
  'Redirects between hosts': (size) =>
    times(size, (n) => ['$*', { redirect: `https://new${n}.example/$*`, host: `h${n}.example` }]),
  'One pattern, many conditions': (size) =>
    times(size, () => ['shop', { Controller: Shop, when: () => true }]),
  'Patterns of one class': (size) => [['shop', withPatterns(size)]],
};

const locator = new Locator(import.meta.filename);
const COMMANDS = {
  routes: (setup) => new Tree(setup).endpoints.map(listed),
  check: (setup) => check(setup, locator),
  openapi: (setup) => openApi(new Tree(setup), { title: 'Site', version: '1' }),
};

/** Each gives the file and the header of one fragment. */
const FRAGMENTS = {
  'No order': () => ['routes', ''],
  'A chain of names': (n) => ['routes', `After: '#f${n + 1}'`],
  "`Before: '*'` and `After: '*'`": (n) => ['routes', `${n % 2 ? 'After' : 'Before'}: '*'`],
  'Half of them after the file of the rest': (n) => (n % 2 ? ['core', ''] : ['app', 'After: core']),
  'Each after its own file': () => ['routes', 'After: routes'],
  'A file each, in a chain': (n) => [`file${n}`, `After: file${n + 1}`],
};

function writeFragments(folder, size, describe) {
  mkdirSync(folder, { recursive: true });
  for (let n = 0; n < size; n++) {
    const [file, header] = describe(n);
    const text = `---\nName: f${n}\n${header}\n---\nDirector:\n  rules:\n    s${n}: Shop\n`;
    writeFileSync(path.join(folder, `${file}.yml`), text, { flag: 'a' });
  }
  return folder;
}

/** The CPU time of the larger input, and how many times that of the smaller it is. */
async function growth(rounds, work) {
  const spent = SIZES.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [at, size] of SIZES.entries()) {
      const before = process.cpuUsage();
      await work(size);
      const { user, system } = process.cpuUsage(before);
      if (round > 0) spent[at].push((user + system) / 1000);
    }
  }
  const [small, large] = spent.map(median);
  return `${large.toFixed(0)} ms, ${(large / small).toFixed(0)}×`;
}

export async function run({ rounds }) {
  const sites = [['', ...Object.keys(COMMANDS)]];
  for (const [title, rulesOf] of Object.entries(SITES)) {
    const row = [title];
    for (const command of Object.values(COMMANDS))
      row.push(
        await growth(rounds, (size) => command(Director.setupOf(new Director({ rules: rulesOf(size) })))),
      );
    sites.push(row);
  }
  printTable('CPU time for 2,000 rules, and against 200. About 10× is linear.', sites);

  const home = mkdtempSync(path.join(tmpdir(), 'baton-bench-'));
  try {
    const configs = [['', 'loadConfig']];
    for (const [title, describe] of Object.entries(FRAGMENTS)) {
      const folderOf = (size) => path.join(home, `${configs.length}-${size}`);
      for (const size of SIZES) writeFragments(folderOf(size), size, describe);
      configs.push([title, await growth(rounds, (size) => loadConfig(folderOf(size)))]);
    }
    printTable('CPU time for 2,000 fragments, and against 200.', configs);
  } finally {
    rmSync(home, { recursive: true });
  }
}
