import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { BatonError } from '../../errors/baton-error.js';
import { decode } from './decode.js';
import type { Warn, YamlNode } from './nodes.js';
import { parseYaml } from './parse.js';

const MAX_MEBIBYTES = 16;

/** The documents of a YAML file, however it was saved. Every failure is a `BatonError` that names the file. */
export function readYaml(file: string, warn: Warn): YamlNode[] {
  const name = displayPath(file);
  const stats = reading(file, () => statSync(file));
  if (!stats.isFile()) throw new BatonError(`${name}: this is not a file.`);
  if (stats.size > MAX_MEBIBYTES * 2 ** 20) {
    throw new BatonError(`${name}: this file is larger than ${MAX_MEBIBYTES} MiB. Split it up.`);
  }
  const bytes = reading(file, () => readFileSync(file));
  if (bytes.length === 0) warn({ source: `${name}:1` }, 'this file is empty.');
  return parseYaml(decode(bytes, name), name, warn);
}

/** A path as messages show it: with forward slashes, and relative when it is below the working directory. */
export function displayPath(file: string): string {
  const relative = path.relative(process.cwd(), file);
  const isBelow = relative !== '' && relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
  return (isBelow ? relative : path.resolve(file)).replaceAll(path.sep, '/');
}

/** Runs a file system call on `file`, and reports its failure as a `BatonError`. */
export function reading<T>(file: string, call: () => T): T {
  try {
    return call();
  } catch (cause) {
    const { code = 'unknown error' } = cause as NodeJS.ErrnoException;
    const advice = code === 'EACCES' ? 'Check its permissions.' : 'Check the path, and any link in it.';
    throw new BatonError(`${displayPath(file)}: cannot be read (${code}). ${advice}`, { cause });
  }
}
