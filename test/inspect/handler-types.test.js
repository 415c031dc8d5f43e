import { readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import prettier from 'prettier';
import { director, project, start } from '../cli/project.js';
import { openEditor } from './support/compiler.js';
import { SLIPS_IN_ACTION, SLIPS_IN_CLASS, TRACKER } from './support/tracker.js';

const PACKAGES = ['typescript', 'zod', 'class-transformer', 'class-validator'];
const SLIPS = new Map([...SLIPS_IN_ACTION, ...SLIPS_IN_CLASS]);

const readTypes = (folder) => readFileSync(path.join(folder, 'app/routes.d.ts'), 'utf8');

// The compiler is slow, so these tests share one project and one program.
const cleanUps = [];
let tracker, written, editor, errors;
test.before(async () => {
  tracker = project({ teardown: (cleanUp) => cleanUps.push(cleanUp) }, TRACKER, PACKAGES);
  written = await tracker.baton('types');
  tracker.write('app/routes.d.ts', readTypes(tracker.folder).replace('// @ts-nocheck', ''));
  editor = openEditor(tracker.folder);
  errors = editor.errors();
});
test.after.always(() => cleanUps.forEach((cleanUp) => cleanUp()));

test('all that is right compiles, with just the types that it expects', (t) => {
  t.is(written.out, 'Wrote app/routes.d.ts.\n', written.err);
  t.deepEqual(
    errors.filter(({ line }) => !SLIPS.has(line)),
    [],
  );
});

for (const [slip, reason] of SLIPS) {
  test(`${slip} does not compile`, (t) => {
    const messages = errors.filter(({ line }) => line === slip).map(({ message }) => message);
    t.is(messages.length, 1);
    t.regex(messages[0], reason);
    // The compiler explains each of `urlFor`'s two signatures, and each level of a request that does not fit.
    if (!/urlFor|this\.due/.test(slip)) t.true(messages[0].length < 300, messages[0]);
  });
}

test('the command names each class that it cannot type in full', (t) => {
  t.deepEqual(written.err.replace(/:\d+:/g, ':').trim().split('\n'), [
    'app/kinds.ts: Made is not typed. Declare it as "export class", and not as an expression or with module.exports.',
    'app/kinds.ts: Hidden is not typed, because it is not exported.',
    'app/kinds.ts: Stray may get any params, because no rule leads to it and no action names it in "returns".',
  ]);
});

test('an editor completes names, in TypeScript and in JavaScript', (t) => {
  t.deepEqual(editor.completions('issues.ts', "is<Project>()(request.param('"), [
    'Issue',
    'Org',
    'Project',
    'Tab',
    'Team',
  ]);
  t.deepEqual(editor.completions('issues.ts', "RequestFor<Comments, '"), ['replies', 'show']);
  t.deepEqual(editor.completions('wiki.js', "request.param('"), ['Locale', 'Page', 'Version']);
  t.deepEqual(editor.completions('wiki.js', "this.link('"), ['history', 'index']);
  t.deepEqual(editor.completions('wiki.js', "this.link('history', { "), ['Version']);
});

test('a formatter does not make the file stale', async (t) => {
  const text = readTypes(tracker.folder).replace('disable */', '$&\n// @ts-nocheck');
  tracker.write('app/formatted.d.ts', await prettier.format(text, { parser: 'typescript', printWidth: 30 }));
  t.like(await tracker.baton('types', '--check', '--out', 'app/formatted.d.ts'), { code: 0 });
});

const pages = (pattern) =>
  director(
    `export class Pages extends RequestHandler {
  static url_handlers = { '${pattern}': 'index' };
  /** @param {import('koa-baton').RequestFor<Pages, 'index'>} request */
  index(request) {}
}`,
    'strict: true, rules: { pages: Pages }, converters: { page: { parse: Number, format: String } }',
  );

test('without TypeScript, a converter gives unknown, and the command says why', async (t) => {
  const { out, err } = await project(t, { 'app/director.js': pages('$Page<page>!') }).baton(
    'types',
    '-o',
    '-',
  );
  t.regex(out, /index: { Page: unknown }/);
  t.regex(err, /the converter "page" gives is unknown\. Install TypeScript/);
});

test('serve --watch writes the file, and keeps it current', async (t) => {
  const { folder, write, baton } = project(t, { 'app/director.js': pages('$ID!') });
  const { next } = start(t, folder, ['serve', '--watch', '--port', '0']);
  await next(/Wrote app.routes\.d\.ts/);
  write('app/director.js', pages('$Number<int>!'));
  await next(/Wrote app.routes\.d\.ts/);
  t.regex(readTypes(folder), /index: { Number: number }/);
  t.like(await baton('types', '--check'), { code: 0 });
});
