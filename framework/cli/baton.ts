#!/usr/bin/env node
import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** The app's classes extend those of the copy of Baton that it imports, so that copy must be the one to read them. */
function projectsCopy(): string | null {
  try {
    const entry = createRequire(path.resolve('package.json')).resolve('koa-baton');
    const main = path.join(path.dirname(entry), 'cli/main.js');
    return existsSync(main) ? realpathSync(main) : null;
  } catch {
    return null;
  }
}

const own = fileURLToPath(new URL('main.js', import.meta.url));
const { main } = (await import(pathToFileURL(projectsCopy() ?? own).href)) as typeof import('./main.js');
await main(process.argv.slice(2));
