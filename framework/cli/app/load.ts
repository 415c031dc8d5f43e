import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { isEnvironment, unknownEnvironment } from '../../config/environment.js';
import { Director } from '../../director.js';
import type { Setup } from '../../director/setup.js';
import { describe } from '../../errors/baton-error.js';
import { LoadError, UsageError, type Call } from '../command.js';
import type { Terminal } from '../terminal.js';
import { findApp } from './find.js';
import { enableTypeScript } from './typescript.js';

/** Applies `--env`, and gives the file of the app. */
export function prepareApp(call: Call): string {
  const environment = call.value('env');
  if (environment !== undefined) {
    if (!isEnvironment(environment)) throw new UsageError(unknownEnvironment(environment));
    process.env.BATON_ENV = environment;
  }
  return findApp(call.value('app'));
}

export async function importModule(file: string): Promise<{ default?: unknown }> {
  await enableTypeScript(file);
  return (await import(pathToFileURL(file).href)) as { default?: unknown };
}

export async function directorIn(file: string): Promise<Director> {
  let { default: exported } = await importModule(file);
  // A compiler's CommonJS output has its default export one level down.
  if (typeof exported === 'object' && exported !== null && 'default' in exported) exported = exported.default;
  const director: unknown = await (typeof exported === 'function' ? (exported as () => unknown)() : exported);
  if (director instanceof Director) return director;
  const shown = path.relative('.', file);
  if (typeof director === 'object' && director?.constructor.name === Director.name) {
    throw new LoadError(`${shown} imports another copy of Baton. Run the command in that project's folder.`);
  }
  throw new LoadError(
    `${shown} must default-export a Director, or a function or promise that gives one, not ${describe(director)}.`,
  );
}

export const setupOf = (director: Director): Setup => Director.setupOf(director);

/** The app, for a command that prints something about it. */
export function loadApp(call: Call, terminal: Terminal): Promise<Director> {
  const file = prepareApp(call);
  terminal.divertApp();
  return directorIn(file);
}
