import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { LoadError } from '../command.js';

const ENDINGS = ['ts', 'mts', 'js', 'mjs', 'cjs'];
const FOLDERS = ['app', 'src', '.'];

const isFile = (file: string): boolean => statSync(file, { throwIfNoEntry: false })?.isFile() === true;

/** A module in a folder, in whichever language it is written. */
export function moduleIn(folder: string, name: string): string | undefined {
  return ENDINGS.map((ending) => path.resolve(folder, `${name}.${ending}`)).find(isFile);
}

/** The nearest folder, from `start` up, that has a file of this name. */
export function folderWith(name: string, start: string): string | null {
  if (existsSync(path.join(start, name))) return start;
  return path.dirname(start) === start ? null : folderWith(name, path.dirname(start));
}

/** The module that exports the Director: the one that was named, or else the conventional one. */
export function findApp(named: string | undefined): string {
  const found = (root: string): string | undefined =>
    FOLDERS.map((folder) => moduleIn(path.resolve(root, folder), 'director')).find(Boolean);
  if (named !== undefined) {
    const file = isFile(named) ? path.resolve(named) : found(named);
    if (file) return file;
    throw new LoadError(`--app names ${named}, which is not a file.`);
  }
  const file = found('.');
  if (file) return file;
  const root = folderWith('package.json', process.cwd());
  throw new LoadError(
    root !== null && found(root)
      ? `there is no app here. Run the command in ${root}.`
      : 'there is no app/director.ts or app/director.js here. Let that file default-export the Director, name another with --app, or start a project with "baton new".',
  );
}
