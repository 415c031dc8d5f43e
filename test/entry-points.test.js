import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import test from 'ava';

const hooks = `
  import { writeSync } from 'node:fs';
  export const load = (url, context, next) => (writeSync(1, url + '\\n'), next(url, context));
`;

/** The modules that a program loads when it imports `koa-baton` and serves a 404. */
async function modulesLoaded() {
  const program = `
    import { register } from 'node:module';
    register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hooks)}`)});
    const { Director } = await import('koa-baton');
    await new Director().test('/nowhere');
  `;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program]);
  return stdout.split('\n');
}

test('importing koa-baton loads no other entry point, no database driver and no code of the command', async (t) => {
  const modules = await modulesLoaded();
  const unwanted =
    /\/dist\/(forms|dialects|rewrites|inspect|cli)\/|\/node_modules\/(kysely|libsql|pg|class-validator|@fastify\/busboy)\//;
  t.true(modules.some((url) => url.endsWith('/dist/director.js')));
  t.deepEqual(
    modules.filter((url) => unwanted.test(url)),
    [],
  );
});
