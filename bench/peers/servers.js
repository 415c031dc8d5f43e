// The peers, each with the flat routes that equal Baton's nested ones. Each function gives a listening server.
import http from 'node:http';
import { RESOURCES, tree } from '../workloads.js';

const TAIL = 'edit/:id/field/:name/tree';

/** Imports a package that is installed in this folder. */
export const importPeer = (name) => import(name);

export const listen = (listener) =>
  new Promise((resolve) => {
    const server = http.createServer(listener).listen(0, '127.0.0.1', () => resolve(server));
  });

export async function honoApp() {
  const { Hono } = await import('hono');
  const app = new Hono();
  const answer = (c) => c.json(tree(c.req.param('id'), c.req.param('name')));
  for (const name of RESOURCES) app.get(`/${name}/${TAIL}`, answer);
  app.post('/echo', async (c) => c.json(await c.req.json()));
  return app;
}

export const peers = {
  async '@koa/router'() {
    const [{ default: Koa }, { default: Router }, { bodyParser }] = await Promise.all([
      import('koa'),
      import('@koa/router'),
      import('@koa/bodyparser'),
    ]);
    const router = new Router();
    const answer = (ctx) => void (ctx.body = tree(ctx.params.id, ctx.params.name));
    for (const name of RESOURCES) router.get(`/${name}/${TAIL}`, answer);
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
      controller('echo', [Post(), HttpCode(200)], [Body()], (body) => body),
    ];
    const Root = class {};
    Module({ controllers })(Root);
    const app = await NestFactory.create(Root, new FastifyAdapter(), { logger: false });
    return app.listen(0, '127.0.0.1');
  },
};
