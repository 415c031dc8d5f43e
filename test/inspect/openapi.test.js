import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Validator } from '@seriousme/openapi-schema-validator';
import test from 'ava';
import { parse } from 'yaml';
import { z } from 'zod';
import { batonIn, director, project, root, run, scratch, start, TSC } from '../cli/project.js';
import { club } from './club.js';

/** The schema of OpenAPI, and then the rules of its text that a schema cannot state. */
async function assertValid(t, document) {
  const validator = new Validator();
  t.deepEqual(await validator.validate(structuredClone(document)), { valid: true });
  t.is(validator.version, '3.1');
  validator.resolveRefs();
  const paths = Object.keys(document.paths);
  t.is(
    new Set(paths.map((each) => each.replace(/\{.*?\}/g, '{}'))).size,
    paths.length,
    'no two paths are alike',
  );
  const ids = [];
  for (const [template, item] of Object.entries(document.paths)) {
    const names = [...template.matchAll(/\{(.*?)\}/g)].map(([, name]) => name);
    t.is(new Set(names).size, names.length, template);
    for (const { parameters = [], operationId } of Object.values(item)) {
      ids.push(operationId);
      t.deepEqual(
        parameters.filter((each) => each.in === 'path').map(({ name }) => name),
        names,
        template,
      );
    }
  }
  t.is(new Set(ids).size, ids.length, 'each operation has its own ID');
}

/** Makes client.ts from the folder's openapi.json, and compiles the folder. */
async function generateClient(t, folder) {
  const generator = path.join(root, 'node_modules/oazapfts');
  const { bin } = JSON.parse(readFileSync(path.join(generator, 'package.json'), 'utf8'));
  t.like(
    await run(folder, process.execPath, [path.join(generator, bin.oazapfts), 'openapi.json', 'client.ts']),
    { code: 0 },
  );
  t.like(await run(folder, process.execPath, [TSC]), { code: 0, out: '' });
}

test('the example app is described whole, with the types that its actions declare', async (t) => {
  const document = (await batonIn(root, { DATA_DIR: scratch(t) })('openapi')).json();
  await assertValid(t, document);
  t.like(document.paths['/admin/assets/fileEditForm/{ID}/field/{FieldName}/tree'].get, {
    parameters: [{ name: 'ID', schema: { type: 'integer' } }, { name: 'FieldName' }],
    'x-baton-guards': ['ADMIN'],
  });
  const players = document.paths['/api/teams/{TeamID}/players'];
  t.like(
    players.get.parameters.find(({ name }) => name === 'minGoals'),
    { in: 'query', required: false, schema: { type: 'integer' } },
  );
  t.true(players.post.requestBody.content['application/json'].schema.required.includes('name'));
});

test("a client that is generated from it type-checks, and calls the example app's API", async (t) => {
  const env = { DATA_DIR: scratch(t), ADMIN_PASSWORD: 'a password for the test' };
  const { folder } = project(
    t,
    {
      'openapi.json': (await batonIn(root, env)('openapi')).out,
      'tsconfig.json':
        '{ "compilerOptions": { "strict": true, "module": "preserve", "target": "es2022", "skipLibCheck": true } }',
      'calls.ts': `import * as api from './client.js';
export async function calls(baseUrl: string, password: string) {
  const admin = { baseUrl, headers: { authorization: 'Bearer ' + password } };
  const made = await api.teamsApiCreate({ name: 'Generated', league: 'Test' }, admin);
  const { id } = made.data as { id: number };
  // @ts-expect-error: the document says that a league is required
  const invalid = await api.teamsApiCreate({ name: 'No league' }, admin);
  const refused = await api.teamsApiRemove(id, { baseUrl });
  return { made, invalid, refused, shown: await api.teamsApiShow(id, { baseUrl }), players: await api.playersApiList(1, { position: 'Goalkeeper' }, { baseUrl }) };
}`,
    },
    ['@oazapfts/runtime'],
  );
  await generateClient(t, folder);

  const [origin] = await start(t, root, ['serve', '--port', '0'], env).next(
    /http:\/\/127\.0\.0\.1:\d+(?=\D)/,
  );
  const { calls } = await import(pathToFileURL(path.join(folder, 'calls.js')));
  const answers = await calls(origin, env.ADMIN_PASSWORD);
  t.like(answers, {
    made: { status: 201 },
    invalid: { status: 400 },
    refused: { status: 403 },
    shown: { data: { name: 'Generated' } },
  });
  t.deepEqual([...new Set(answers.players.data.map(({ position }) => position))], ['Goalkeeper']);
});

test('optional segments, redirects, hosts and what is unknown each have their form', async (t) => {
  const { baton } = project(t, {
    ...club,
    'package.json': '{ "type": "module", "name": "club", "version": "2.0.0" }',
  });
  const document = (await baton('openapi')).json();
  await assertValid(t, document);
  const { paths, info } = document;
  t.deepEqual(info, { title: 'club', version: '2.0.0' });
  t.deepEqual(
    Object.keys(paths).filter((each) => each.includes('show')),
    ['/teams/show', '/teams/show/{ID}', '/teams/show/{ID}/{Name}'],
  );
  t.deepEqual(Object.keys(paths['/teams/players/{Number}']), ['get', 'delete']);
  t.is(paths['/squads'].get.responses[302].description, 'Found: /teams');
  t.is(paths['/shop'].get.servers[0].url, 'https://{Club}.example.org');
  t.deepEqual(
    document['x-baton-unlisted'].map((each) => each.split(' ')[0]),
    ['/files/$Name/…', '/made/…'],
  );

  const part = parse(
    (await baton('openapi', '/teams/players', '--yaml', '--server', 'https://club.example')).out,
  );
  t.deepEqual(
    [Object.keys(part.paths), part.servers],
    [['/teams/players/{Number}'], [{ url: 'https://club.example' }]],
  );
});

test('odd patterns still give a valid document', async (t) => {
  const app = director(
    `class Item extends RequestHandler { static url_handlers = { 'GET $ID!': 'index' }; index() {} }
class A extends RequestHandler { index() {} }
class List extends RequestHandler { static url_handlers = { '$ID<int>!': 'item' }; static allowed_actions = ['item']; static returns = { item: Item }; item() {} }`,
    String.raw`rules: { list: List, 'GET a/$X!': A, 'POST a/$Y<uuid>!': A, 'GET b/$Slug<[a-z]+>(.$Format)': A, 'GET c {d}?/$*': A, 'PROPFIND e': A }`,
  );
  const document = (await project(t, { 'app/director.js': app }).baton('openapi')).json();
  await assertValid(t, document);
  t.deepEqual(Object.keys(document.paths).sort(), [
    '/a/{Y}',
    '/b/{Slug}',
    '/b/{Slug}.{Format}',
    '/c%20%7Bd%7D%3F',
    '/list/{ID}/{ID2}',
  ]);
  t.deepEqual(document.paths['/b/{Slug}'].get.parameters[0].schema, {
    type: 'string',
    pattern: '^(?:[a-z]+)$',
  });
});

const BLOG = `import { Action, Body, Director, Param, RequestHandler } from 'koa-baton';
import { Exclude, Type } from 'class-transformer';
import { IsArray, IsInt, IsOptional, IsString, Length } from 'class-validator';
import { z } from 'zod';

class User {
  @Length(2) name!: string;
  @Exclude({ toPlainOnly: true }) @IsString() password!: string;
}
class Comment {
  @IsInt() id!: number;
  @Type(() => User) author!: User;
  @IsOptional() @IsArray() @Type(() => Comment) replies?: Comment[];
}
const Tag = z.looseObject({ label: z.string() }).meta({ id: 'Tag' });
const Post = z.object({ id: z.int(), at: z.date(), tags: z.array(Tag) });
const post = { id: 1, at: new Date(0), tags: [{ label: 'news' }], hash: 'secret' };

class Comments extends RequestHandler {
  @Action('POST /', { response: Comment, status: 201, guard: 'WRITE', summary: 'Add a comment', errors: [409] })
  add(@Body(Comment) comment: Comment) { return comment; }

  @Action('DELETE $ID<int>!', { status: 204, guard: () => true, security: ['key'], deprecated: true, operationId: 'erase' })
  remove() {}
}
class Posts extends RequestHandler {
  @Action('GET /', { response: z.object({ posts: z.array(Post) }) })
  list() { return { posts: [post] }; }

  @Action('GET $Post<int>!', { response: Post, description: 'One post.' })
  show() { return post; }

  @Action('POST /', { response: Post })
  create(@Body(z.object({ title: z.string(), draft: z.boolean().default(true) })) _draft: object) { return post; }

  @Action('$Post<int>!/comments', { returns: Comments, tags: ['Comments'], errors: { 404: 'There is no such post.' } })
  comments(@Param('Post') id: number) { return id === 1 ? new Comments() : this.httpError(404, 'There is no such post.'); }
}
const securitySchemes = { token: { type: 'http', scheme: 'bearer' }, key: { type: 'apiKey', in: 'header', name: 'x-key' } };
export default new Director({ rules: { posts: Posts }, strict: true, permissions: () => true, securitySchemes });`;

const blog = (t, source = BLOG, files = {}) =>
  project(
    t,
    {
      'app/director.ts': source,
      'tsconfig.json':
        '{ "compilerOptions": { "strict": true, "module": "nodenext", "types": ["node"], "experimentalDecorators": true, "skipLibCheck": true } }',
      ...files,
    },
    ['tsx', 'zod', 'class-transformer', 'class-validator', 'openapi-fetch', '@types/node'],
  );
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const jsonIn = ({ content }) => content['application/json'].schema;

test('typed actions give their statuses, shared schemas, errors, summaries and security', async (t) => {
  const document = (await blog(t).baton('openapi')).json();
  await assertValid(t, document);
  const { paths, components } = document;
  const { schemas } = components;
  t.deepEqual(Object.keys(schemas).sort(), [
    'Comment',
    'CommentInput',
    'PostsCreateResponse',
    'PostsListResponse',
    'Problem',
    'Tag',
    'User',
    'UserInput',
  ]);
  t.deepEqual(Object.keys(schemas.User.properties), ['name']);
  t.deepEqual(schemas.CommentInput.properties.author, ref('UserInput'));
  t.deepEqual(schemas.Comment.properties.replies.anyOf[0].items, ref('Comment'));
  t.false('additionalProperties' in schemas.Tag);
  t.deepEqual(jsonIn(paths['/posts/{Post}'].get.responses[200]), ref('PostsCreateResponse'));
  t.deepEqual(schemas.PostsListResponse.properties.posts.items, ref('PostsCreateResponse'));
  t.is(paths['/posts'].get.security, undefined);

  const add = paths['/posts/{Post}/comments'].post;
  t.like(add, {
    summary: 'Add a comment',
    tags: ['Comments'],
    security: [{ token: ['WRITE'] }, { key: ['WRITE'] }],
  });
  t.deepEqual(Object.keys(add.responses), ['201', '400', '403', '404', '409', '413', '415', 'default']);
  t.deepEqual([jsonIn(add.requestBody), jsonIn(add.responses[201])], [ref('CommentInput'), ref('Comment')]);
  t.is(add.responses[404].description, 'There is no such post.');

  const remove = paths['/posts/{Post}/comments/{ID}'].delete;
  t.like(remove, { operationId: 'erase', deprecated: true });
  t.deepEqual([remove.security, remove.responses[204]], [[{ key: [] }], { description: 'No Content' }]);
  t.deepEqual(Object.keys(components.securitySchemes), ['token', 'key']);
});

test('without securitySchemes a guard is taken to read a bearer token, and an unknown scheme is an error', async (t) => {
  const bare = BLOG.replace(', securitySchemes }', ' }');
  t.regex((await blog(t, bare).baton('openapi')).err, /Comments.remove: .* securitySchemes has no "key"/);
  const { paths, components } = (await blog(t, bare.replace("['key']", '[]')).baton('openapi')).json();
  t.deepEqual(paths['/posts/{Post}/comments'].post.security, [{ bearer: ['WRITE'] }]);
  t.like(components.securitySchemes.bearer, { type: 'http', scheme: 'bearer' });
});

test('with openapi-typescript and openapi-fetch, a misspelt member fails to compile, and the rest is what is sent', async (t) => {
  const calls = `import createClient from 'openapi-fetch';
import type { paths } from './api.js';
export async function calls(baseUrl: string) {
  const client = createClient<paths>({ baseUrl });
  const params = { path: { Post: 1 } };
  const { data: post } = await client.POST('/posts', { body: { title: 'Hello' } });
  const add = (name: string) => client.POST('/posts/{Post}/comments', { params, body: { id: 2, author: { name, password: 'secret' } } });
  const [added, refused] = [await add('Kim'), await add('K')];
  return { label: post?.tags[0]?.label, name: added.data?.author.name, field: refused.error?.errors?.[0]?.field, problem: refused.error };
}`;
  const { folder, baton, write } = blog(t, BLOG, { 'calls.ts': calls });
  const { out, json } = await baton('openapi');
  write('openapi.json', out);
  const generator = path.join(root, 'node_modules/openapi-typescript/bin/cli.js');
  t.like(await run(folder, process.execPath, [generator, 'openapi.json', '-o', 'api.d.ts']), { code: 0 });

  write(
    'calls.ts',
    `${calls}\n${calls.slice(calls.indexOf('export')).replace('calls', 'slips').replace('?.label', '?.lable').replace('author.name', 'author.password')}`,
  );
  const complaints = (await run(folder, process.execPath, [TSC])).out.trim().split('\n');
  t.deepEqual(
    complaints.map((line) => /Property '(\w+)' does not exist/.exec(line)?.[1] ?? line),
    ['lable', 'password'],
  );

  const [origin] = await start(t, folder, ['serve', '--port', '0']).next(/http:\/\/127\.0\.0\.1:\d+(?=\D)/);
  const { problem, ...answers } = await (
    await import(pathToFileURL(path.join(folder, 'calls.js')))
  ).calls(origin);
  t.deepEqual(answers, { label: 'news', name: 'Kim', field: 'author.name' });
  t.true(
    z.fromJSONSchema({ ...json().components.schemas.Problem, additionalProperties: false }).safeParse(problem)
      .success,
  );
});

test("a union in a query has its params, and an operation's tag is its own resource", async (t) => {
  const source = `import { Action, Director, Query, RequestHandler } from 'koa-baton';
import { z } from 'zod';
const Search = z.union([z.object({ by: z.literal('town'), town: z.string() }), z.object({ by: z.literal('page'), page: z.int() })]);
class Notes extends RequestHandler {
  @Action('GET /') list(@Query(Search) _search: unknown, @Query('range', z.object({ min: z.int() }).nullable()) _range: unknown) {}
}
class Shop extends RequestHandler {
  @Action('GET /') show(@Query(z.object({ page: z.int() }).nullable()) _paging: unknown) {}
  @Action('notes', { returns: Notes }) notes() { return new Notes(); }
}
class Shops extends RequestHandler {
  @Action('$ID!', { returns: Shop }) shop() { return new Shop(); }
}
class Api extends RequestHandler {
  @Action('GET status') status() {}
  @Action('shops', { returns: Shops }) shops() { return new Shops(); }
}
export default new Director({ rules: { api: Api }, strict: true });`;
  const document = (await blog(t, source).baton('openapi')).json();
  await assertValid(t, document);
  const [status, shop, notes] = ['status', 'shops/{ID}', 'shops/{ID}/notes'].map(
    (each) => document.paths[`/api/${each}`].get,
  );
  t.deepEqual([status.tags, shop.tags, notes.tags], [['Api'], ['Shops'], ['Notes']]);
  t.like(shop.parameters[1], { name: 'page', required: false });
  t.like(notes.parameters.slice(1), [
    { name: 'by', required: true, schema: { anyOf: [{ const: 'town' }, { const: 'page' }] } },
    { name: 'town', required: false },
    { name: 'page', required: false, schema: { type: 'integer' } },
    { name: 'range', required: false, style: 'deepObject' },
  ]);
});

test('an upload is described as multipart, and a generated client sends it', async (t) => {
  const { folder, baton } = project(
    t,
    {
      'app/director.js': `import { Body, defineAction, Director, RequestHandler } from 'koa-baton';
import { z } from 'zod';
const Photo = z.object({
  file: z.file().mime(['image/png', 'image/gif']),
  more: z.array(z.file()),
  width: z.int(),
  crop: z.object({ left: z.int() }),
}).meta({ id: 'Photo' });
class Photos extends RequestHandler {
  async add({ file, more, ...rest }) { return { name: file.name, text: await file.text(), more: more.length, ...rest }; }
}
defineAction(Photos, 'add', 'POST /', { parameters: [Body(Photo)] });
export default new Director({ rules: { photos: Photos }, strict: true });`,
      'tsconfig.json':
        '{ "compilerOptions": { "strict": true, "module": "preserve", "target": "es2022", "skipLibCheck": true } }',
      'calls.ts': `import { photosAdd } from './client.js';
const file = new File(['abc'], 'a.png', { type: 'image/png' });
export const send = (baseUrl: string) => photosAdd({ file, more: [file], width: 7, crop: { left: 1 } }, { baseUrl });
// @ts-expect-error: a file is no text
export const wrong = () => photosAdd({ file: 'abc', more: [], width: 7, crop: { left: 1 } });`,
    },
    ['zod', '@oazapfts/runtime'],
  );
  const document = (await baton('openapi')).json();
  await assertValid(t, document);
  t.deepEqual(Object.keys(document.paths['/photos'].post.requestBody.content), ['multipart/form-data']);
  writeFileSync(path.join(folder, 'openapi.json'), JSON.stringify(document));
  await generateClient(t, folder);

  const [origin] = await start(t, folder, ['serve', '--port', '0']).next(/http:\/\/127\.0\.0\.1:\d+(?=\D)/);
  const { send } = await import(pathToFileURL(path.join(folder, 'calls.js')));
  t.deepEqual((await send(origin)).data, {
    name: 'a.png',
    text: 'abc',
    more: 1,
    width: 7,
    crop: { left: 1 },
  });
});
