import { readFileSync } from 'node:fs';
import { createRequire, register } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Compiler } from '../../inspect/types/converter-types.js';
import { LoadError } from '../command.js';
import { folderWith } from './find.js';
import { compilerAt, type HookSettings } from './typescript-hooks.js';

const OWN_FOLDER = fileURLToPath(new URL('../..', import.meta.url));

/** From version 7 on, the package has no compiler to call. */
const COMPILER = 'typescript/lib/typescript.js';

function findInstalled(name: string, from: string): string | null {
  try {
    return createRequire(from).resolve(name);
  } catch {
    return null;
  }
}

function findTsconfig(file: string): string | undefined {
  const folder = folderWith('tsconfig.json', path.dirname(file));
  return folder === null ? undefined : path.join(folder, 'tsconfig.json');
}

/** The project's TypeScript with the project's options, or null if it has none. */
export function loadCompiler(app: string): Compiler | null {
  const compiler = findInstalled(COMPILER, app);
  if (compiler === null) return null;
  const { ts, options } = compilerAt({ compiler, tsconfig: findTsconfig(app) });
  return { ts, options: { module: ts.ModuleKind.NodeNext, ...options } };
}

interface Tsx {
  register(options?: { tsconfig?: string }): unknown;
}

/**
 * Lets Node import the project's TypeScript, with a compiler that the project has. tsx starts sooner, but only
 * TypeScript itself can emit decorator metadata.
 */
export async function enableTypeScript(file: string): Promise<void> {
  if (!/\.[cm]?tsx?$/.test(file)) return;
  process.setSourceMapsEnabled(true);
  const require = createRequire(file);
  const tsconfig = findTsconfig(file);
  const compiler = findInstalled(COMPILER, file);
  const tsx = findInstalled('tsx/package.json', file);

  if (compiler !== null && (tsx === null || mayWantMetadata(tsconfig))) {
    const data: HookSettings = { compiler, tsconfig };
    register('./typescript-hooks.js', import.meta.url, { data });
  } else if (tsx !== null) {
    await registerTsx(require, tsconfig);
  } else if (!Reflect.get(process.features, 'typescript')) {
    throw new LoadError(
      `${path.relative('.', file)} is TypeScript, and the project has no compiler for it. Run: npm install --save-dev tsx`,
    );
  }
}

async function registerTsx(require: NodeJS.Require, tsconfig: string | undefined): Promise<void> {
  type Loader = (module: unknown, file: string) => unknown;
  const loaders = Reflect.get(require, 'extensions') as unknown as { '.js': Loader };
  const native = loaders['.js'];
  for (const api of ['cjs', 'esm']) {
    const entry = require.resolve(`tsx/${api}/api`).replace(/\.cjs$/, '.mjs');
    ((await import(pathToFileURL(entry).href)) as Tsx).register({ tsconfig });
  }
  // For a CommonJS project tsx would compile a second Baton, whose classes are not the ones that we know.
  const compiling = loaders['.js'];
  loaders['.js'] = (module, file) => (file.startsWith(OWN_FOLDER) ? native : compiling)(module, file);
}

/** A file that extends another may inherit the option, and only TypeScript can say. */
function mayWantMetadata(tsconfig: string | undefined): boolean {
  return (
    tsconfig !== undefined &&
    /^(?!\s*\/[/*]).*"(emitDecoratorMetadata"\s*:\s*true|extends")/m.test(readFileSync(tsconfig, 'utf8'))
  );
}
