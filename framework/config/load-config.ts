import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { BatonError, describe } from '../errors/baton-error.js';
import { checkOptionNames } from '../errors/options.js';
import type { RouterSettings } from './chain.js';
import { isEnvironment, unknownEnvironment, type Environment } from './environment.js';
import type { ConfigRule } from './rules.js';

/** What the `Only` and `Except` conditions of fragments are tested against. */
export interface LoadConfigOptions {
  /** `dev`, `test` or `live`, which is the default. It may come straight from a variable, as it is checked. */
  environment?: Environment | (string & {}) | undefined;
  /** The variables that `envvarset` sees. The default is `process.env`. */
  env?: Readonly<Record<string, string | undefined>> | undefined;
}

/** Merged configuration, ready to be spread into the options of a Director. */
export interface Config {
  /** `[pattern, target]` in merged order. */
  rules: ConfigRule[];
  /** What was ignored, each led by its `file:line`. */
  warnings: string[];
  environment: Environment;
  /** The settings under `routers`, by the router's name. */
  chain: Record<string, RouterSettings>;
}

/**
 * Reads and merges the YAML files of one or more folders. A mistake rejects with a `BatonError` that starts
 * with its file and line.
 *
 * @example
 * const director = new Director({ ...(await loadConfig('config')), handlers: { TeamController } });
 */
export async function loadConfig(
  folders: string | URL | readonly (string | URL)[],
  options: LoadConfigOptions = {},
): Promise<Config> {
  const places = [folders].flat().map(toPath);
  checkLoadOptions(options);
  const { environment = 'live', env = process.env } = options;
  if (!isEnvironment(environment)) throw new BatonError(`loadConfig: ${unknownEnvironment(environment)}`);

  // An application whose rules are in code never pays for loading the YAML parser.
  const { Loader } = await import('./loader.js');
  const { rules, warnings, chain } = new Loader(places, { environment, env }).load();
  return { rules, warnings, environment, chain };
}

function toPath(folder: unknown): string {
  if (folder instanceof URL || (typeof folder === 'string' && folder.startsWith('file:'))) {
    try {
      return path.resolve(fileURLToPath(folder));
    } catch (cause) {
      throw new BatonError(`loadConfig: ${describe(String(folder))} is not a file: URL of this system.`, {
        cause,
      });
    }
  }
  if (typeof folder === 'string' && folder !== '') return path.resolve(folder);
  throw new BatonError(`loadConfig: a folder must be a path or a file: URL, not ${describe(folder)}.`);
}

function checkLoadOptions(options: unknown): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new BatonError(
      `loadConfig: the options must be like { environment: 'dev' }, not ${describe(options)}.`,
    );
  }
  checkOptionNames('loadConfig', options, ['environment', 'env']);
  const env = 'env' in options ? options.env : undefined;
  if (env !== undefined && (typeof env !== 'object' || env === null)) {
    throw new BatonError(
      `loadConfig: env must be an object of variables, not ${describe(env)}. Did you mean "environment"?`,
    );
  }
}
