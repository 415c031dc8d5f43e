import path from 'node:path';
import { YAML_EXTENSION } from './files.js';
import type { Fragment } from './fragments.js';

/** The fragments that a `Before` or `After` means. One reference gives the same sets wherever it is written. */
export interface Referred {
  readonly firm: ReadonlySet<Fragment>;
  /** Those caught by a wide net, such as `*`. Their order gives way to any other. */
  readonly loose: ReadonlySet<Fragment>;
}

const NONE: ReadonlySet<Fragment> = new Set();

/** Gives a function that looks up a reference, such as `#name` or `module/*`, made by one of `fragments`. */
export function referenceFinder(fragments: readonly Fragment[]): (text: string, from: Fragment) => Referred {
  const byName = indexed(fragments, ({ name }) => [name]);
  const byPathPart = indexed(fragments, ({ file }) => [...namesOf(file), '_config']);
  const answers = new Map<string, ReadonlySet<Fragment>>();

  const search = (text: string): ReadonlySet<Fragment> => {
    const hash = text.indexOf('#');
    const name = hash < 0 ? '*' : text.slice(hash + 1);
    const place = (hash < 0 ? text : text.slice(0, hash)).replace(YAML_EXTENSION, '');
    const parts = place.split(/[/\\]/).filter((part) => part !== '');
    const [fewest = fragments] = [
      ...(name === '*' ? [] : [byName.get(name) ?? NONE]),
      ...parts.flatMap((part) => (part.includes('*') ? [] : [byPathPart.get(part) ?? NONE])),
    ].sort((a, b) => a.size - b.size);
    return new Set(
      [...fewest].filter((each) => (name === '*' || each.name === name) && isAt(each.file, parts)),
    );
  };

  return (text, from) => {
    const found = answers.get(text) ?? search(text);
    answers.set(text, found);
    const named = byName.get(text);
    if (named) return { firm: named, loose: found };
    return found.has(from) ? { firm: NONE, loose: found } : { firm: found, loose: NONE };
  };
}

function indexed(
  fragments: readonly Fragment[],
  keysOf: (fragment: Fragment) => (string | null)[],
): Map<string | null, Set<Fragment>> {
  const index = new Map<string | null, Set<Fragment>>();
  for (const fragment of fragments)
    for (const key of keysOf(fragment)) index.set(key, (index.get(key) ?? new Set<Fragment>()).add(fragment));
  return index;
}

/** The names of a file, its folder, its module and its vendor. */
const namesOf = (file: string): string[] =>
  file.replace(YAML_EXTENSION, '').split(path.sep).slice(-4).reverse();

/** Whether `parts` is a stretch of `vendor/module/folder/file`, in which the folder may be left out. */
function isAt(file: string, parts: readonly string[]): boolean {
  const [name = '', folder = '', module = '', vendor = ''] = namesOf(file);
  const startsWith = (...names: string[]) =>
    parts.length <= names.length && parts.every((part, index) => fits(names[index] ?? '', part));
  const tails = [[name], [folder, name], ['_config', name]];
  return tails.some(
    (tail) =>
      startsWith(...tail) ||
      startsWith(module, ...tail) ||
      (parts[1] === module && startsWith(vendor, module, ...tail)),
  );
}

function fits(name: string, part: string): boolean {
  const star = part.indexOf('*');
  if (star < 0) return name === part;
  return name.startsWith(part.slice(0, star)) && name.slice(star).endsWith(part.slice(star + 1));
}
