// Follows each guide as its reader would, from an empty folder, and compares what the commands print.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { browser } from '../admin/support/office.js';
import { sender } from '../support/hosts.js';
import { stepsOf } from './guide-steps.js';
import { Reader } from './reader.js';

const folder = path.resolve(import.meta.dirname, '../../docs/guides');

/** What a guide says of the pages that its reader opens in a browser. */
const pagesOf = {
  async 'back-office.md'(t, origin, printed) {
    async function signIn(email, name) {
      const [, password] = new RegExp(`Added ${name}. Password: (\\w+)`).exec(printed);
      const client = browser(sender(new URL(origin).port));
      const home = await (await client.open('/office')).submit({ email, password }, 'signIn');
      t.regex(home.text, new RegExp(`Corner shop[^]*Signed in as ${name}`));
      return client;
    }
    const [kim, sam] = [
      await signIn('kim@example.com', 'Kim Lee'),
      await signIn('sam@example.com', 'Sam Ode'),
    ];
    t.notRegex((await sam.open('/office/invoice')).text, /Mark as paid/);
    t.regex((await (await sam.open('/office/customer/2')).submit({ name: 'Rui Lima' })).words, /Saved/);
    t.regex((await sam.open('/office/customer/-/tool/export')).text, /Name,City\r\nAda Byron,London/);

    const { text: markup, values } = await kim.open('/office/customer/1');
    t.regex(markup, /Mark as paid/);
    const script = await kim.open(/src="([^"]+\/script[^"]*)"/.exec(markup)[1]);
    t.regex(script.headers['content-type'], /^text\/javascript/);
    const suggestions = await kim.open(`${/data-suggest="([^"]+)"/.exec(markup)[1]}?start=L`);
    t.deepEqual(JSON.parse(suggestions.text), ['Lisbon', 'London']);

    await kim.open('/office/invoice/-/tool/paid/run', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ SecurityID: values.SecurityID, 'grid-selected': ['2', '3'] }),
    });
    const { text: invoices } = await kim.open('/office/invoice/-/tool/export');
    t.is(invoices.match(/,paid\b/gi).length, 3, invoices);
  },
};

for (const name of readdirSync(folder))
  test.serial(`each step of the guide ${name} works, and prints what it shows`, async (t) => {
    const reader = new Reader();
    t.teardown(() => reader.close());
    for (const step of stepsOf(readFileSync(path.join(folder, name), 'utf8'), name))
      await t.notThrowsAsync(reader.follow(step), step.where);
    if (name in pagesOf) await pagesOf[name](t, await reader.origin(), reader.printed);
  });
