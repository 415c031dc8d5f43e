// Matching a URL and building a table, against find-my-way in the same process.
import assert from 'node:assert/strict';
import { Controller, Director } from 'koa-baton';
import { median, printTable, ratioOf, timePerCall } from './measure.js';
import { findMyWay } from './peers/routers.js';

class Resource extends Controller {}

/** A quarter each of four common forms: Baton's pattern, the peer's, a URL, and its params. */
const FORMS = [
  (n) => [`GET res${n}`, `/res${n}`, `/res${n}`, {}],
  (n) => [`GET res${n}/$ID!`, `/res${n}/:ID`, `/res${n}/5`, { ID: '5' }],
  (n) => [`GET api/v1/res${n}/$ID!/edit`, `/api/v1/res${n}/:ID/edit`, `/api/v1/res${n}/5/edit`, { ID: '5' }],
  (n) => [
    `GET res${n}/edit/$ID!/field/$Name!/tree`,
    `/res${n}/edit/:ID/field/:Name/tree`,
    `/res${n}/edit/5/field/Groups/tree`,
    { ID: '5', Name: 'Groups' },
  ],
];

const buildOurs = (routes) => new Director({ rules: routes.map(([pattern]) => [pattern, Resource]) });

function buildTheirs(routes) {
  const router = findMyWay();
  for (const [, pattern] of routes) router.on('GET', pattern, () => {});
  return router;
}

function compare(rounds, ours, theirs) {
  const times = Array.from({ length: rounds + 1 }, () => [timePerCall(ours), timePerCall(theirs)]).slice(1);
  return [times.map(([time]) => time), times.map(([, time]) => time)];
}

export function run({ rounds }) {
  const rows = [['', 'Baton', 'find-my-way', 'ratio']];
  const routesOf = (size) => Array.from({ length: size }, (_, n) => FORMS[n % FORMS.length](n));
  const add = (title, [ours, theirs], unit) =>
    rows.push([title, unit(median(ours)), unit(median(theirs)), ratioOf(ours, theirs)]);

  for (const size of [100, 1000, 10_000]) {
    const routes = routesOf(size);
    const [{ table }, router] = [buildOurs(routes), buildTheirs(routes)];
    // Flat strings in a scattered order, as a server gets them.
    const sample = Array.from({ length: 1000 }, (_, index) => routes[(index * 7919) % size]);
    const urls = sample.map(([, , url]) => Buffer.from(url).toString());
    for (const [, , url, params] of sample) {
      assert.deepEqual(table.match({ method: 'GET', url }).params, params);
      assert.deepEqual({ ...router.find('GET', url).params }, params);
    }
    const times = compare(
      rounds,
      () => assert.ok(urls.every((url) => table.match({ method: 'GET', url }).params)),
      () => assert.ok(urls.every((url) => router.find('GET', url).params)),
    );
    add(
      `lookup, ${size.toLocaleString('en')} rules`,
      times,
      (time) => `${Math.round(time / urls.length)} ns`,
    );
  }

  const routes = routesOf(10_000);
  const builds = compare(
    Math.min(rounds, 3),
    () => buildOurs(routes),
    () => buildTheirs(routes),
  );
  add('building, 10,000 rules', builds, (time) => `${Math.round(time / 1e6)} ms`);
  printTable('Time: median, and ratio within a round (range). Lower is better.', rows);
}
