import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';
import { build } from 'esbuild';
import { newShop } from '../admin/support/office.js';
import { temporaryFolder } from '../rewrites/support/database.js';

const REQUIRE =
  "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";

for (const [format, file] of Object.entries({ esm: 'app.mjs', cjs: 'app.cjs' }))
  test.serial(
    `a bundle in ${format} starts SQLite's process with the libsql beside it, or names the package`,
    async (t) => {
      const folder = temporaryFolder(t);
      const outfile = join(folder, file);
      await build({
        entryPoints: [join(import.meta.dirname, '../admin/support/sqlite-app.js')],
        bundle: true,
        minify: true,
        keepNames: true,
        platform: 'node',
        external: ['libsql', 'pg'],
        banner: { js: format === 'esm' ? REQUIRE : '' },
        logLevel: 'silent',
        format,
        outfile,
      });
      const args = [outfile, await newShop(t), '/office/order/1'];
      const run = async () => (await promisify(execFile)(process.execPath, args)).stdout;
      t.regex(await run(), /the package 'libsql' is not installed/);
      mkdirSync(join(folder, 'node_modules'));
      symlinkSync(
        join(import.meta.dirname, '../../node_modules/libsql'),
        join(folder, 'node_modules/libsql'),
      );
      t.is(await run(), '200\n');
    },
  );
