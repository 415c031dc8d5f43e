import test from 'ava';
import { BatonError, Controller, conventionRouter, forward } from 'koa-baton';
import { Form } from 'koa-baton/forms';
import { echoing, endOf } from '../support/handlers.js';
import { quietDirector } from '../support/hosts.js';

class View extends Controller {
  static allowed_actions = ['other'];

  execute(request) {
    return { at: `view ${request.param('id')}`, links: [this.link('execute', { id: 6 }), this.link('edit')] };
  }

  other() {
    return { at: 'other' };
  }
}

const saying = (at) =>
  class {
    execute(request) {
      return { at: `${at} ${request.param('id')}` };
    }
  };
const shop = (catalog, options) =>
  quietDirector({ routers: [conventionRouter({ modules: { catalog } })], ...options });

test('a class with execute() is one action, and nothing else of it is reached', async (t) => {
  const director = shop({ product: { view: View } }, { rules: { direct: View } });
  t.deepEqual((await director.test('/catalog/Product/VIEW/id/5')).json(), {
    at: 'view 5',
    links: ['/catalog/Product/view/id/6', '/catalog/Product/edit'],
  });
  for (const url of [
    '/catalog/product',
    '/catalog/product/execute',
    '/catalog/product/other',
    '/direct/execute',
  ])
    t.is(await endOf(director, url), 404, url);
});

test('a plain class, a factory and actions named class and create all work', async (t) => {
  const view = { class: View, create: () => new View() };
  const director = shop({
    index: { index: saying('home') },
    product: { view, class: saying('class'), create: saying('create') },
  });
  t.is(await endOf(director, '/catalog'), 'home null');
  t.is(await endOf(director, '/catalog/product/view/id/1'), 'view 1');
  t.is(await endOf(director, '/catalog/product/create/id/2'), 'create 2');
});

test('an earlier module overrides one action of a later one', async (t) => {
  const director = shop([
    { product: { view: View } },
    { product: echoing('Theirs', { actions: ['view', 'edit'] }) },
  ]);
  t.is(await endOf(director, '/catalog/product/view/id/1'), 'view 1');
  t.is(await endOf(director, '/catalog/product/edit'), 'Theirs.edit');
});

test('execute() keeps a guard that its class gives it', async (t) => {
  class Guarded extends View {
    static allowed_actions = { execute: 'ADMIN' };
  }
  t.is(await endOf(shop({ product: { view: Guarded } }), '/catalog/product/view'), 403);
});

test('execute() may return a form, which posts back to it', async (t) => {
  class Edit extends Controller {
    static returns = { execute: Form };

    execute() {
      return new Form(this, 'execute', { fields: [], actions: { save: () => 'saved' }, csrf: false });
    }
  }
  const director = shop({ product: { edit: Edit } });
  t.regex((await director.test('/catalog/product/edit')).text(), /action="\/catalog\/product\/edit"/);
  const post = {
    method: 'POST',
    body: 'action_save=1',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
  };
  t.is((await director.test('/catalog/product/edit', post)).text(), 'saved');
});

test('an action class without execute() is refused at start-up', (t) => {
  t.throws(() => shop({ product: { view: echoing('Wrong') } }), {
    instanceOf: BatonError,
    message: /catalog\/product\/view .* Wrong needs a method execute\(\)/,
  });
});

test('a class may be a router, in the list or by name', async (t) => {
  class Custom {
    name = 'custom';
    sortOrder = 22;
    #word = 'example';

    match(request) {
      return request.getURL().includes(this.#word) && forward('catalog/product/view/id/5');
    }
  }
  const convention = conventionRouter({ modules: { catalog: { product: { view: View } } } });
  for (const options of [
    { routers: [convention, Custom] },
    { routers: [convention], named: { routers: { Custom } }, chain: { ours: { router: 'Custom' } } },
  ])
    t.is(await endOf(quietDirector(options), '/an-example'), 'view 5');
});

test('a router that cannot be made, or has no match(), is refused at start-up', (t) => {
  class Needy {
    constructor({ factory }) {
      this.factory = factory;
    }
  }
  t.throws(() => quietDirector({ routers: [Needy] }), {
    instanceOf: BatonError,
    message: /new Needy\(\) failed/,
  });
  for (const Wrong of [class {}, {}, () => null]) {
    const options = { named: { routers: { Wrong } }, chain: { ours: { router: 'Wrong', sortOrder: 1 } } };
    t.throws(() => quietDirector(options), {
      instanceOf: BatonError,
      message: /match\(request\), which "ours" lacks/,
    });
  }
});
