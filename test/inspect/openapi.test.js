import { readFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Validator } from '@seriousme/openapi-schema-validator';
import test from 'ava';
import { parse } from 'yaml';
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
  const generator = path.join(root, 'node_modules/oazapfts');
  const { bin } = JSON.parse(readFileSync(path.join(generator, 'package.json'), 'utf8'));
  t.like(
    await run(folder, process.execPath, [path.join(generator, bin.oazapfts), 'openapi.json', 'client.ts']),
    { code: 0 },
  );
  t.like(await run(folder, process.execPath, [TSC]), { code: 0, out: '' });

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
