import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
// Not by name: the banner that gives an ES module bundle its `require` declares `createRequire` too.
import Module from 'node:module';
import path from 'node:path';
import { didYouMean } from '../errors/suggest.js';
import { reading } from './yaml/read.js';

export const YAML_EXTENSION = /\.ya?ml$/i;
/** Hidden files, editors' lock files and backups. `routes.yml~` and the like fail on their extension. */
const LEFTOVER = /^[.#~]|\.(bak|old|orig)\.ya?ml$/i;

/** The file at `place`, or the YAML files directly inside that folder, in the same order on every system. */
export function yamlFilesAt(place: string): string[] {
  if (!isFolder(place)) return [place];
  return reading(place, () => readdirSync(place))
    .filter((name) => YAML_EXTENSION.test(name) && !LEFTOVER.test(name))
    .sort()
    .map((name) => path.join(place, name))
    .filter((file) => !isFolder(file));
}

/** One name for a file, whatever links led to it. */
export function realPath(file: string): string {
  return reading(file, () => realpathSync.native(file));
}

/** The file or folder that `include: name` means in the file `from`: beside it, or else in a package. */
export function findInclude(name: string, from: string): string | null {
  const portable = name.replaceAll('\\', '/');
  const beside = path.resolve(path.dirname(from), portable);
  if (existsSync(beside)) return beside;
  if (portable.startsWith('.') || path.isAbsolute(portable)) return null;
  return exportedYaml(portable, from) ?? findInPackages(portable, from);
}

/** Where `name`, which starts with a package's name, is installed as seen from the file `from`. */
export function findInPackages(name: string, from: string): string | null {
  const folders = Module.createRequire(realPath(from)).resolve.paths('any-package') ?? [];
  return folders.map((folder) => path.join(folder, name)).find((place) => existsSync(place)) ?? null;
}

/** A sentence that suggests a neighbour of the path `missing`, or nothing. */
export function suggestNeighbour(missing: string): string {
  try {
    return didYouMean(path.basename(missing), readdirSync(path.dirname(missing)));
  } catch {
    return '';
  }
}

function exportedYaml(name: string, from: string): string | null {
  try {
    const file = Module.createRequire(realPath(from)).resolve(name);
    return YAML_EXTENSION.test(file) ? file : null;
  } catch {
    // Node resolves no folder, and few packages list their YAML in `exports`.
    return null;
  }
}

export function isFolder(place: string): boolean {
  return reading(place, () => statSync(place)).isDirectory();
}
