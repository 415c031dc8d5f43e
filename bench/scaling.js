// What ten times the input costs, for the inputs that a client or a large site controls.
import assert from 'node:assert/strict';
import { Controller, Director, forward, RouteTable } from 'koa-baton';
import { printTable, ratioOf } from './measure.js';

function matching(pattern, url, isMatch) {
  const table = new RouteTable({ [pattern]: { name: 'rule' } });
  return () => assert.equal(table.match({ url }) !== null, isMatch);
}

class Sink extends Controller {
  static url_handlers = { in: 'deeper', 'hop/$Left<int>!': 'hop' };
  static allowed_actions = ['deeper', 'hop'];
  index() {}
  deeper() {
    return new Sink();
  }
  hop(request) {
    return request.param('Left') > 0 ? forward(`hop/${request.param('Left') - 1}`) : null;
  }
}

const director = new Director({ rules: { '$*': Sink } });
const sending = (url, type, body) => async () =>
  assert.equal((await director.test(url, { headers: { 'content-type': type }, body })).status, 204);
const teamsAsJson = (size) => JSON.stringify(Array(size * 5000).fill({ name: 'First XI' }));
const FORM = 'application/x-www-form-urlencoded';

/** Each makes the work for a size of 1 or of 10, where 10 is close to the limit. */
const INPUTS = {
  '`$A-$B-$C.$D` on 8 KiB of dashes': (size) => matching('$A-$B-$C.$D', `/${'-'.repeat(size * 810)}`, false),
  '`$A<slug>-$B<slug>-$C<int>` on 8 KiB': (size) =>
    matching('$A<slug>-$B<slug>-$C<int>', `/${'a-'.repeat(size * 405)}`, false),
  '`$@` on 250 segments': (size) => matching('$@', '/%C3%A9'.repeat(size * 25), true),
  '1 MB of JSON': (size) => sending('/', 'application/json', teamsAsJson(size)),
  'The same through `JSON.parse` alone': (size) => JSON.parse.bind(JSON, teamsAsJson(size)),
  '1,000 form fields': (size) =>
    sending('/', FORM, Array.from({ length: size * 100 }, (_, n) => `a${n}=1`).join('&')),
  '1,000 form fields in one list': (size) =>
    sending(
      '/',
      FORM,
      Array(size * 100)
        .fill('a[]=1')
        .join('&'),
    ),
  '60 nested handlers': (size) => sending('/in'.repeat(size * 6), FORM),
  '100 forwards': (size) => sending(`/hop/${size * 10}`, FORM),
};

async function timeOf(work) {
  const start = performance.now();
  let calls = 0;
  for (; performance.now() - start < 150; calls++) await work();
  return (performance.now() - start) / calls;
}

export async function run({ rounds }) {
  const rows = [['', 'time', 'against a tenth']];
  for (const [title, make] of Object.entries(INPUTS)) {
    const [small, large] = [make(1), make(10)];
    const [smalls, larges] = [[], []];
    await timeOf(large);
    for (let round = 0; round < rounds; round++) {
      smalls.push(await timeOf(small));
      larges.push(await timeOf(large));
    }
    rows.push([title, `${Math.min(...larges).toFixed(2)} ms`, ratioOf(larges, smalls)]);
  }
  printTable('Ten times the input. About 10× or less is linear.', rows);
}
