// Gives the same random files to the real servers and to Baton, and compares their answers.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { Director, loadConfig } from 'koa-baton';
import { openRewriteStore, rewriteRouter } from 'koa-baton/rewrites';
import { temporaryFolder } from '../rewrites/support/database.js';
import { FORMATS, urlsFor } from './files.js';
import { startApache, startNginx } from './servers.js';

const SEED = Number(process.env.FUZZ_SEED ?? 28);
const FILES = Number(process.env.FUZZ_RUNS ?? 40);

/** Imports a file into a new site, on which alias.test has a scope of its own. */
async function siteFor(t, text) {
  const [store, folder] = [await openRewriteStore(':memory:'), temporaryFolder(t)];
  t.teardown(() => store.close());
  const list = join(temporaryFolder(t), text.includes('RewriteEngine') ? '.htaccess' : 'site.conf');
  writeFileSync(list, text);
  const options = { rules: join(folder, 'rules.yml'), skipInvalid: true, hosts: { 'alias.test': 'alias' } };
  const { skipped = [], warnings = [], rules } = await store.importCSV(list, options);
  const site = new Director({
    rules: rules ? (await loadConfig(folder)).rules : {},
    routers: [rewriteRouter(store, { scope: ({ host }) => (host === 'alias.test' ? 'alias' : '') })],
  });
  const ask = async (host, url) => {
    const response = await site.test(url, { headers: { host } });
    return { status: response.status, location: response.getHeader('location') };
  };
  return { ask, skipped, warnings };
}

/** An answer without the differences that the manual lists for a `Location`: its host, escapes and doubled slashes. */
function shown({ status, location }, host) {
  if (location === null) return String(status === 410 ? 410 : 404);
  const { origin, pathname, search, hash } = new URL(
    Buffer.from(location, 'latin1').toString(),
    `http://${host}`,
  );
  return `${status} ${decodeURIComponent(origin + pathname.replace(/\/+/g, '/') + search + hash)}`;
}

/** What the two answer differently, and how many of their answers are redirects. */
async function compare(server, site, requests) {
  const answers = await Promise.all(
    requests.map(async ([host, url]) => {
      const both = await Promise.all([server.ask(host, url), site.ask(host, url)]);
      const [theirs, ours] = both.map((each) => shown(each, host));
      return { url: host + url, theirs, ours };
    }),
  );
  return {
    differences: answers.filter(({ theirs, ours }) => theirs !== ours),
    redirects: answers.filter(({ theirs }) => theirs !== '404').length,
  };
}

const agrees = test.macro(async (t, format, start) => {
  const { statements, join: toText } = FORMATS[format];
  const total = { statements: 0, taken: 0, redirects: 0 };
  for (const all of fc.sample(statements, { seed: SEED, numRuns: FILES })) {
    // The server gets only the statements that Baton takes.
    let [taken, site] = [all, null];
    for (
      let left = [];
      site === null || left.length > 0;
      taken = taken.filter((each) => !left.includes(each))
    ) {
      const text = toText(taken);
      site = await siteFor(t, text);
      const bad = site.skipped.map(({ line }) => text.split('\n')[line - 1]);
      left = taken.filter((each) => bad.includes(each.split('\n').at(-1)));
      t.is(left.length > 0, bad.length > 0, text);
    }
    const text = toText(taken);
    // The import has warned that only a rule can take a longer name, and a rule cannot always say the same.
    const isPartial = site.warnings.some(({ code }) => code === 'partial-regex');
    const urls = urlsFor(text, SEED + total.statements).filter((url) => !isPartial || !url.endsWith('er'));
    const hosts = text.includes('alias') ? ['site.test', 'alias.test'] : ['site.test'];
    const server = await start(text);
    const { differences, redirects } = await compare(
      server,
      site,
      hosts.flatMap((host) => urls.map((url) => [host, url])),
    ).finally(server.stop);
    t.deepEqual(differences.slice(0, 3), [], text);
    total.statements += all.length;
    total.taken += taken.length;
    total.redirects += redirects;
  }
  t.log(total);
  t.true(total.taken > 0.7 * total.statements && total.redirects > 10 * FILES);
});

test('Baton answers as Apache does, for each line that it takes', agrees, 'apache', startApache);
test('Baton answers as nginx does, for each line that it takes', agrees, 'nginx', startNginx);
