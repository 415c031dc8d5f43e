// Follows each guide as its reader would, from an empty folder, and compares what the commands print.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { stepsOf } from './guide-steps.js';
import { Reader } from './reader.js';

const folder = path.resolve(import.meta.dirname, '../../docs/guides');

/** What a guide says of the pages that its reader opens in a browser. */
const pagesOf = {
  async 'back-office.md'(t, origin) {
    const as = (login) => (url, init) =>
      fetch(new URL(url, origin), {
        redirect: 'manual',
        ...init,
        headers: { authorization: `Basic ${btoa(login)}`, ...init?.headers },
      });
    const [kim, sam] = [as('kim:plum-tree-42'), as('sam:blue-door-17')];
    t.is((await as('kim:blue-door-17')('/office')).status, 401);
    t.is((await kim('/office/staff')).status, 404);
    t.notRegex(await (await sam('/office/invoice')).text(), /Mark as paid/);

    const customer = await kim('/office/customer/1');
    const markup = await customer.text();
    t.regex(markup, /Mark as paid/);
    const script = await kim(/src="([^"]+\/script[^"]*)"/.exec(markup)[1]);
    t.regex(script.headers.get('content-type'), /^text\/javascript/);
    const suggestions = await kim(/data-suggest="([^"]+)"/.exec(markup)[1]);
    t.deepEqual(await suggestions.json(), ['Lisbon', 'London', 'Prague']);

    const [, SecurityID] = /name="SecurityID" value="([^"]+)"/.exec(markup);
    await kim('/office/invoice/-/tool/paid/run', {
      method: 'POST',
      headers: {
        cookie: customer.headers.get('set-cookie').split(';')[0],
        'content-type': 'application/json',
      },
      body: JSON.stringify({ SecurityID, 'grid-selected': ['2', '3'] }),
    });
    const invoices = await (await kim('/office/invoice/-/tool/export')).text();
    t.is(invoices.match(/,paid\b/gi).length, 3, invoices);
  },
};

for (const name of readdirSync(folder))
  test.serial(`each step of the guide ${name} works, and prints what it shows`, async (t) => {
    const reader = new Reader();
    t.teardown(() => reader.close());
    for (const step of stepsOf(readFileSync(path.join(folder, name), 'utf8'), name))
      await t.notThrowsAsync(reader.follow(step), step.where);
    if (name in pagesOf) await pagesOf[name](t, await reader.origin());
  });
