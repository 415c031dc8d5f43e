import path from 'node:path';
import { YAML_EXTENSION } from './files.js';
import type { Fragment } from './fragments.js';

/** The fragments that a `Before` or `After` means. */
export interface Referred {
  readonly firm: readonly Fragment[];
  /** Those caught by a wide net, such as `*`. Their order gives way to any other. */
  readonly loose: readonly Fragment[];
}

/** Gives a function that looks up a reference, such as `#name` or `module/*`, made by one of `fragments`. */
export function referenceFinder(fragments: readonly Fragment[]): (text: string, from: Fragment) => Referred {
  const byName = new Map<string | null, Fragment[]>(fragments.map(({ name }) => [name, []]));
  for (const fragment of fragments) byName.get(fragment.name)?.push(fragment);
  const files = [...new Set(fragments.map(({ file }) => file))];

  return (text, from) => {
    const hash = text.indexOf('#');
    const name = hash < 0 ? '*' : text.slice(hash + 1);
    const place = (hash < 0 ? text : text.slice(0, hash)).replace(YAML_EXTENSION, '');
    const parts = place.split(/[/\\]/).filter((part) => part !== '');

    const matching = new Set(files.filter((file) => isAt(file, parts)));
    const candidates = name === '*' ? fragments : (byName.get(name) ?? []);
    const found = matching.size === 0 ? [] : candidates.filter(({ file }) => matching.has(file));
    const named = byName.get(text);
    if (named) return { firm: named, loose: found };
    return found.includes(from) ? { firm: [], loose: found } : { firm: found, loose: [] };
  };
}

/** Whether `parts` is a stretch of `vendor/module/folder/file`, in which the folder may be left out. */
function isAt(file: string, parts: readonly string[]): boolean {
  const [name = '', folder = '', module = '', vendor = ''] = file
    .replace(YAML_EXTENSION, '')
    .split(path.sep)
    .reverse();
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
