import test from 'ava';
import { jsx } from 'hono/jsx';
import { Controller, Director, HTTPResponse } from 'koa-baton';
import pino from 'pino';
import { pinoHttp } from 'pino-http';
import { answering } from '../support/handlers.js';
import { memoryLogger, serve, testEachHost } from '../support/hosts.js';

class Teams extends Controller {
  static url_handlers = { '$ID!': 'show' };
  static allowed_actions = ['show'];
  show() {
    throw Object.assign(new RangeError('no such shirt'), { shirt: 9 });
  }
}
const rules = { teams: Teams };

function memoryPino() {
  const records = [];
  return [pino({}, { write: (line) => records.push(JSON.parse(line)) }), records];
}

testEachHost('pino gets the error and the route as fields, and no query', async (t, start) => {
  const [logger, records] = memoryPino();
  await (
    await start({ rules, logger })
  )('/teams/7?token=secret');
  t.is(records.length, 1);
  t.like(records[0], {
    msg: 'GET /teams/7: no such shirt',
    route: '/teams/$ID',
    err: { type: 'RangeError', shirt: 9 },
  });
  t.regex(records[0].err.stack, /Teams\.show/);
  t.notRegex(JSON.stringify(records), /secret/);
});

testEachHost("the request's own logger in ctx.log takes the place of the Director's", async (t, start) => {
  const [logger, records] = memoryPino();
  const middleware = [(ctx, next) => ((ctx.log = logger.child({ id: 'a1' })), next())];
  await (
    await start({ rules, logger, middleware })
  )('/teams/7');
  t.like(records, [{ id: 'a1', route: '/teams/$ID' }]);
});

test("pino-http's logger is used, unless the Director has one that takes a string", async (t) => {
  const [logger, records] = memoryPino();
  const logRequest = pinoHttp({ logger, autoLogging: false, genReqId: () => 'a1' });
  const calls = [];
  for (const own of [undefined, { error: (...values) => calls.push(values), warn() {} }]) {
    const listener = new Director({ rules, logger: own }).listener();
    await (
      await serve(t, (req, res) => logRequest(req, res, () => listener(req, res)))
    )('/teams/7');
  }
  t.is(records.length, 1);
  t.like(records[0], { req: { id: 'a1' }, err: { message: 'no such shirt' } });
  t.deepEqual(
    calls.map((values) => values.map((value) => value.split('\n')[0])),
    [['GET /teams/7: RangeError: no such shirt']],
  );
});

test('in dev, a JSX element gets a warning that says how to render it', async (t) => {
  // As React 19 makes it.
  const react = { $$typeof: Symbol.for('react.transitional.element'), type: 'p', key: null, props: {} };
  const warningsFor = async (result, environment = 'dev') => {
    const logger = memoryLogger();
    await new Director({ rules: { a: answering(() => result) }, environment, logger }).test('/a');
    return logger.lines.join();
  };
  t.regex(
    await warningsFor(react),
    /^Answering\.index returned a JSX element.*html\.raw\(renderToString\(element\)\)/,
  );
  t.regex(await warningsFor(new HTTPResponse([react], 201)), /JSX/);
  t.regex(await warningsFor(jsx('p', {}, 'Hello')), /html\.raw\(await element\.toString\(\)\)/);
  t.is(await warningsFor({ type: 'p', props: {} }), '');
  t.is(await warningsFor(react, 'live'), '');
});
