// The peers, each with the flat routes that equal Baton's nested ones. Each function gives a listening server.
import http from 'node:http';
import { RESOURCES, tree } from '../workloads.js';

const TAIL = 'edit/:id/field/:name/tree';

export const listen = (listener) =>
  new Promise((resolve) => {
    const server = http.createServer(listener).listen(0, '127.0.0.1', () => resolve(server));
  });

export async function honoApp() {
  const { Hono } = await import('hono');
  const app = new Hono();
  const answer = (c) => c.json(tree(c.req.param('id'), c.req.param('name')));
  for (const name of RESOURCES) app.get(`/${name}/${TAIL}`, answer);
  app.get(`/later/${TAIL}`, async (c) => answer(c));
  app.get('/ping', (c) => c.json({ pong: true }));
  app.post('/echo', async (c) => c.json(await c.req.json()));
  return app;
}

export const peers = {
  /** No framework. It gives the main answer to every request. */
  'bare node:http': () =>
    listen((_request, response) => {
      const body = JSON.stringify(tree('5', 'Groups'));
      const headers = {
        'content-type': 'application/json; charset=utf-8',
        'content-length': String(Buffer.byteLength(body)),
      };
      response.writeHead(200, headers).end(body);
    }),

  /** No router. It gives the main answer to every request. */
  async 'bare koa'() {
    const { default: Koa } = await import('koa');
    return listen(new Koa().use((ctx) => void (ctx.body = tree('5', 'Groups'))).callback());
  },

  async '@koa/router'() {
    const [{ default: Koa }, { default: Router }, { bodyParser }] = await Promise.all([
      import('koa'),
      import('@koa/router'),
      import('@koa/bodyparser'),
    ]);
    const router = new Router();
    const answer = (ctx) => void (ctx.body = tree(ctx.params.id, ctx.params.name));
    for (const name of RESOURCES) router.get(`/${name}/${TAIL}`, answer);
    router.get(`/later/${TAIL}`, async (ctx) => answer(ctx));
    router.get('/ping', (ctx) => void (ctx.body = { pong: true }));
    router.post('/echo', bodyParser(), (ctx) => void (ctx.body = ctx.request.body));
    return listen(new Koa().use(router.routes()).use(router.allowedMethods()).callback());
  },

  /** With response schemas, as its docs advise for speed. */
  async fastify() {
    const app = (await import('fastify')).default();
    const typed = (properties) => ({ schema: { response: { 200: { type: 'object', properties } } } });
    const treeOptions = typed({
      id: { type: 'string' },
      field: { type: 'string' },
      children: { type: 'array', items: { type: 'string' } },
    });
    const answer = ({ params }) => tree(params.id, params.name);
    for (const name of RESOURCES) app.get(`/${name}/${TAIL}`, treeOptions, answer);
    app.get(`/later/${TAIL}`, treeOptions, async (request) => answer(request));
    app.get('/ping', typed({ pong: { type: 'boolean' } }), () => ({ pong: true }));
    app.post(
      '/echo',
      typed({ name: { type: 'string' }, players: { type: 'array', items: { type: 'number' } } }),
      ({ body }) => body,
    );
    await app.listen({ port: 0, host: '127.0.0.1' });
    return app.server;
  },

  async hono() {
    const { getRequestListener } = await import('@hono/node-server');
    return listen(getRequestListener((await honoApp()).fetch));
  },

  /** On Fastify. The decorators are called as functions, which is what they compile to. */
  async nestjs() {
    const [{ Body, Controller, Get, HttpCode, Module, Param, Post }, { NestFactory }, { FastifyAdapter }] =
      await Promise.all([
        import('@nestjs/common'),
        import('@nestjs/core'),
        import('@nestjs/platform-fastify'),
      ]);
    const controller = (prefix, decorators, parameters, handle) => {
      const Made = class {};
      Made.prototype.handle = handle;
      parameters.forEach((decorate, index) => decorate(Made.prototype, 'handle', index));
      for (const decorate of decorators)
        decorate(Made.prototype, 'handle', Object.getOwnPropertyDescriptor(Made.prototype, 'handle'));
      Controller(prefix)(Made);
      return Made;
    };
    const controllers = [
      ...RESOURCES.map((name) =>
        controller(name, [Get(TAIL)], [Param('id'), Param('name')], (id, field) => tree(id, field)),
      ),
      controller('later', [Get(TAIL)], [Param('id'), Param('name')], async (id, field) => tree(id, field)),
      controller('ping', [Get()], [], () => ({ pong: true })),
      controller('echo', [Post(), HttpCode(200)], [Body()], (body) => body),
    ];
    const Root = class {};
    Module({ controllers })(Root);
    const app = await NestFactory.create(Root, new FastifyAdapter(), { logger: false });
    return app.listen(0, '127.0.0.1');
  },
};
