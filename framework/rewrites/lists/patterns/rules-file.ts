import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { stringify } from 'yaml';
import { BatonError } from '../../../errors/baton-error.js';
import { codeOf, reasonOf } from '../../errors.js';
import type { Rule } from './rule.js';

/**
 * Writes the rules of a list as YAML, and gives a function that undoes that. It replaces only a file that it
 * wrote for a list of the same name. A dry run checks that, and writes nothing.
 */
export async function writeRules(
  file: string,
  rules: readonly Rule[],
  list: string | null,
  isDryRun: boolean,
): Promise<() => Promise<void>> {
  const title = `# The patterns of ${list === null ? 'a redirect list' : JSON.stringify(basename(list))}, from baton rewrites import.\n`;
  const targets = new Map<string, Rule['options'][]>();
  for (const { pattern, options } of rules) targets.set(pattern, [...(targets.get(pattern) ?? []), options]);
  const entries = new Map([...targets].map(([pattern, all]) => [pattern, all.length === 1 ? all[0] : all]));
  const text =
    title +
    stringify({ Director: { rules: entries } }, { defaultKeyType: 'PLAIN', singleQuote: true, lineWidth: 0 });
  try {
    const before = await readFile(file, 'utf8').catch((error: unknown) => {
      if (codeOf(error) === 'ENOENT') return null;
      throw error;
    });
    if (before && before !== text && !(list !== null && before.startsWith(title)))
      throw new BatonError('it exists, and is not from this list. Name another file.');
    if (isDryRun) return () => Promise.resolve();
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, text);
    return () => (before === null ? rm(file) : writeFile(file, before));
  } catch (cause) {
    throw new BatonError(`Cannot write the rules to ${file}: ${reasonOf(cause)}`, { cause });
  }
}
