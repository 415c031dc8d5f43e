import test from 'ava';
import { beforeNested, Controller, HTTPError, RequestHandler } from 'koa-baton';
import { quietDirector } from '../support/hosts.js';

async function walk(url) {
  const events = [];
  class Inner extends RequestHandler {
    static url_handlers = { 'below/$ID!': 'goDeeper' };
    static allowed_actions = ['goDeeper', 'showIt', 'refused'];
    static middleware = [(ctx, next) => (events.push('middleware'), next())];
    goDeeper = () => new Inner();
    showIt = () => 'shown';
    refused = () => events.push('ran');
  }
  class Outer extends Controller {
    static url_handlers = { inner: 'inner' };
    static allowed_actions = ['inner'];
    inner(request) {
      beforeNested(request, (handler, action) => events.push(`${handler.constructor.name}.${action}`));
      beforeNested(request, async (_, action) => {
        if (action === 'refused') throw new HTTPError(403);
      });
      return new Inner();
    }
  }
  const { status } = await quietDirector({ rules: { outer: Outer } }).test(`/outer/inner/${url}`);
  return [status, ...events];
}

test('beforeNested hears the action of each nested handler ahead of its middleware, and can refuse', async (t) => {
  t.deepEqual(await walk('below/7/show-it'), [
    200,
    'Inner.goDeeper',
    'middleware',
    'Inner.showIt',
    'middleware',
  ]);
  t.deepEqual(await walk('unlisted'), [404, 'Inner.null', 'middleware']);
  t.deepEqual(await walk('refused'), [403, 'Inner.refused']);
});
