// One small API with a checked body and filtered responses, on Baton with each kind of type, and on Fastify.
import { importPeer, listen } from './peers/servers.js';
import { ARTICLES, stored } from './workloads.js';

async function baton(Draft, Article) {
  const { Body, defineAction, Director, RequestHandler } = await import('koa-baton');
  class Articles extends RequestHandler {
    list() {
      return ARTICLES;
    }
    create(draft) {
      return stored(draft);
    }
  }
  defineAction(Articles, 'list', 'GET /', { response: [Article] });
  defineAction(Articles, 'create', 'POST /', { parameters: [Body(Draft)], response: Article, status: 201 });
  return listen(new Director({ strict: true, rules: { articles: Articles } }).listener());
}

async function fastify(app, draft, article, list) {
  app.get(
    '/articles',
    { schema: { response: { 200: list } } },
    (_request, reply) => void reply.send(ARTICLES),
  );
  app.post(
    '/articles',
    { schema: { body: draft, response: { 201: article } } },
    (request, reply) => void reply.code(201).send(stored(request.body)),
  );
  await app.listen({ port: 0, host: '127.0.0.1' });
  return app.server;
}

/** Both servers get the peers' copy of Zod. */
async function zodSchemas() {
  const { z } = await importPeer('zod');
  const Draft = z.object({
    title: z.string().min(1).max(80),
    text: z.string(),
    stars: z.int().min(1).max(5),
    tags: z.array(z.string()),
  });
  const Author = z.object({ id: z.int(), name: z.string() });
  return [Draft, Draft.extend({ id: z.int(), createdAt: z.date(), author: Author })];
}

export const typedServers = {
  async 'baton, classes'() {
    // It loads reflect-metadata, which @Type needs.
    await import('koa-baton');
    const [{ Type }, is] = await Promise.all([import('class-transformer'), import('class-validator')]);
    const decorated = (type, properties) => {
      for (const [name, decorators] of Object.entries(properties))
        for (const decorate of decorators) decorate(type.prototype, name);
      return type;
    };
    const Draft = decorated(class {}, {
      title: [is.Length(1, 80)],
      text: [is.IsString()],
      stars: [is.IsInt(), is.Min(1), is.Max(5)],
      tags: [is.IsString({ each: true })],
    });
    const Author = decorated(class {}, { id: [is.IsInt()], name: [is.IsString()] });
    const members = { id: [is.IsInt()], createdAt: [is.IsDate()], author: [Type(() => Author)] };
    return baton(Draft, decorated(class extends Draft {}, members));
  },

  async 'baton, zod'() {
    return baton(...(await zodSchemas()));
  },

  async 'fastify, zod'() {
    const [Draft, Article] = await zodSchemas();
    const { serializerCompiler, validatorCompiler } = await importPeer('fastify-type-provider-zod');
    const app = (await importPeer('fastify')).default();
    app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler);
    return fastify(app, Draft, Article, Article.array());
  },

  async 'fastify, schemas'() {
    const app = (await importPeer('fastify')).default();
    const object = (properties) => ({
      type: 'object',
      properties,
      required: Object.keys(properties),
      additionalProperties: false,
    });
    const [id, text] = [{ type: 'integer' }, { type: 'string' }];
    const draft = {
      title: { ...text, minLength: 1, maxLength: 80 },
      text,
      stars: { ...id, minimum: 1, maximum: 5 },
      tags: { type: 'array', items: text },
    };
    const article = object({
      id,
      ...draft,
      createdAt: { ...text, format: 'date-time' },
      author: object({ id, name: text }),
    });
    return fastify(app, object(draft), article, { type: 'array', items: article });
  },
};
