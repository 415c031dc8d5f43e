import { once } from 'node:events';
import http from 'node:http';
import Koa from 'koa';
import { Controller, Director } from 'koa-baton';
import { Form, TreeDropdownField } from 'koa-baton/forms';
import { openRewriteStore } from 'koa-baton/rewrites';

class Two extends Controller {
  static allowed_actions = ['hello', 'edit'];

  hello() {
    return `hello from ${this.link()}`;
  }

  edit() {
    const source = { children: () => [], search: () => [], find: () => [] };
    return new Form(this, 'edit', {
      fields: [new TreeDropdownField('Group', { source })],
      actions: { save() {} },
    });
  }
}

class One extends Controller {
  static allowed_actions = ['two'];

  two() {
    return new Two();
  }
}

const director = new Director({ rules: { one: One }, secret: 'a secret that is long enough to sign with' });

async function helloFrom(listener) {
  const server = http.createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const text = await (await fetch(`http://127.0.0.1:${server.address().port}/one/two/hello`)).text();
  server.close().closeAllConnections();
  return text;
}

const form = await director.test('/one/two/edit');
const assets = [/<link [^>]*href="([^"]+)"/, /<script [^>]*src="([^"]+)"/].map((tag) =>
  director.test(tag.exec(form.text())[1]),
);

console.log(
  JSON.stringify({
    koa: await helloFrom(new Koa().use(director.middleware()).callback()),
    listener: await helloFrom(director.listener()),
    form: [form, ...(await Promise.all(assets))].map(({ status }) => status),
    store: await openRewriteStore('file:urls.db').catch((error) => /npm install/.exec(error.message)?.[0]),
  }),
);
