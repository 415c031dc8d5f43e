import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import test from 'ava';
import * as baton from 'koa-baton';
import * as forms from 'koa-baton/forms';

const hooks = `
  import { writeSync } from 'node:fs';
  export const load = (url, context, next) => (writeSync(1, url + '\\n'), next(url, context));
`;

/** The files that a program loads when it imports `koa-baton` and runs `code`, with the sources of the built ones. */
async function filesLoaded(code) {
  const program = `
    import { createRequire, register } from 'node:module';
    register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hooks)}`)});
    const { Controller, Director } = await import('koa-baton');
    class Echo extends Controller { index(request) { return request.body; } }
    const director = new Director({ rules: { echo: Echo } });
    director.listener();
    ${code}
    console.log(Object.keys(createRequire(import.meta.url).cache).join('\\n'));
  `;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program]);
  return stdout.split('\n').flatMap((line) => {
    const file = line.startsWith('file:') ? fileURLToPath(line) : line;
    return [
      file,
      ...(existsSync(`${file}.map`) ? JSON.parse(readFileSync(`${file}.map`, 'utf8')).sources : []),
    ];
  });
}

const packagesIn = (files) =>
  [...new Set(files.flatMap((file) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? []))].sort();

test('importing koa-baton loads no other entry point, no database driver and no code of the command', async (t) => {
  const files = await filesLoaded("await director.test('/nowhere');");
  const unwanted =
    /\/(dist|framework)\/(forms|dialects|rewrites|admin|sql|inspect|cli)\/|\/node_modules\/(kysely|libsql|pg|class-validator|@fastify\/busboy)\//;
  t.true(files.some((file) => file.endsWith('/director.ts')));
  t.deepEqual(
    files.filter((file) => unwanted.test(file)),
    [],
  );
});

test('a JSON or form post is answered without loading Koa, a body parser, charsets or YAML', async (t) => {
  const files = await filesLoaded(`
    await director.test('/echo', { body: { a: 1 } });
    await director.test('/echo', { body: 'a=1', headers: { 'content-type': 'application/x-www-form-urlencoded' } });
  `);
  t.deepEqual(packagesIn(files), ['fastest-levenshtein', 'reflect-metadata']);
  t.true(files.filter((file) => /\/dist\/.*js$/.test(file)).length < 10);
});

test('all entry points share one copy of each class, under its own name', (t) => {
  t.true(forms.FormField.prototype instanceof baton.RequestHandler);
  t.throws(() => new forms.TextField(''), { instanceOf: baton.BatonError });
  const classes = Object.values({ ...baton, ...forms }).filter((each) => /^class\b/.test(String(each)));
  t.true(classes.length > 20);
  t.deepEqual(
    classes.filter((each) => (baton[each.name] ?? forms[each.name]) !== each),
    [],
  );
});
