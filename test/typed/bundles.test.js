import { cpSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { build } from 'esbuild';
import { project, root, run } from '../cli/project.js';

const APP = `import { Action, Body, Director, RequestHandler } from 'koa-baton';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { IsBoolean, IsOptional, IsString, Length } from 'class-validator';
class Home { @Length(2) town!: string }
class User {
  @Expose({ name: 'full_name' }) @Transform(({ value }) => value.trim()) @IsString() name!: string;
  @Exclude({ toClassOnly: true }) @IsOptional() @IsBoolean() isAdmin?: boolean;
  @Exclude({ toPlainOnly: true }) @IsString() password!: string;
  @Type(() => Home) home!: Home;
}
class Users extends RequestHandler {
  @Action('POST /', { response: User }) add(@Body(User) user: User) { return user; }
}
async function main() {
  const director = new Director({ rules: { users: Users } });
  const body = { full_name: ' Kim ', isAdmin: true, password: 'secret', home: { town: 'Hull', street: 'x' } };
  const invalid = await director.test('/users', { body: { ...body, home: { town: 'H' } } });
  console.log(invalid.status, (await director.test('/users', { body })).text());
}
void main();`;

const RIGHT = { code: 0, out: '400 {"full_name":"Kim","home":{"town":"Hull"}}\n' };
const REQUIRE =
  "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);";

/** Bundles the app and runs it. `copies` are installed a second time, and not linked to Baton's own. */
async function runBundled(t, { format = 'esm', ...options }, copies = []) {
  const linked = ['class-transformer', 'class-validator'].filter((name) => !copies.includes(name));
  const tsconfig = '{ "compilerOptions": { "experimentalDecorators": true } }';
  const { folder } = project(t, { 'app.ts': APP, 'tsconfig.json': tsconfig }, [
    ...linked,
    'validator',
    'libphonenumber-js',
  ]);
  for (const name of copies)
    cpSync(path.join(root, 'node_modules', name), path.join(folder, 'node_modules', name), {
      recursive: true,
      filter: (file) => !/\.map$|(bundles|types)$/.test(file),
    });
  // Away from node_modules, unless the bundle needs them.
  const isWhole = !options.external && !options.packages;
  const outfile = path.join(
    isWhole ? project(t, {}).folder : folder,
    format === 'esm' ? 'out.mjs' : 'out.cjs',
  );
  await build({
    entryPoints: [path.join(folder, 'app.ts')],
    bundle: true,
    platform: 'node',
    logLevel: 'silent',
    banner: { js: format === 'esm' ? REQUIRE : '' },
    format,
    outfile,
    ...options,
  });
  return run(folder, process.execPath, [outfile]);
}

const holds = test.macro({
  title: (title) => `the decorators hold ${title}`,
  exec: async (t, ...given) => t.like(await runBundled(t, ...given), RIGHT),
});

test('in an ES bundle', holds, {});
test('in a minified CommonJS bundle', holds, { format: 'cjs', minify: true });
test("in a bundle of the packages' ES builds", holds, { mainFields: ['module', 'main'], minify: true });
test('with both packages external', holds, { external: ['class-transformer', 'class-validator'] });
test('with a second class-validator in the bundle', holds, { minify: true }, ['class-validator']);
test('unbundled, with a second copy of both', holds, { packages: 'external' }, [
  'class-transformer',
  'class-validator',
]);

const refuses = test.macro({
  title: (title) => `an app does not start ${title}`,
  async exec(t, ...given) {
    const { code, out, err } = await runBundled(t, ...given);
    t.deepEqual([code, out], [1, '']);
    t.regex(err, /BatonError]?: .*out\.[cm]js has a copy of class-transformer that Baton cannot read/);
  },
});

test('with a second class-transformer in the bundle', refuses, { format: 'cjs', minify: true }, [
  'class-transformer',
]);
test('with class-transformer in the bundle and Baton outside it', refuses, { external: ['koa-baton'] });
