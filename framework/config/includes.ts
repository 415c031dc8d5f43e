import path from 'node:path';
import { describe } from '../errors/baton-error.js';
import { findInclude, realPath, suggestNeighbour, yamlFilesAt } from './files.js';
import type { Fragment } from './fragments.js';
import { itemsOf, mistake, shown, type YamlEntry, type YamlNode } from './yaml/nodes.js';
import { displayPath } from './yaml/read.js';

const MAX_CHAIN = 32;

/** The files that an `include` entry in the file `from` names. */
export function filesIncludedBy(include: YamlEntry, from: string): string[] {
  return itemsOf(include.value).flatMap((item) => {
    const name = pathIn(item);
    if (name === null)
      throw mistake(item, `include needs a path such as 'blog.yml', but has ${shown(item)}.`);
    const place = findInclude(name, from);
    if (place !== null) return yamlFilesAt(place);
    const beside = path.resolve(path.dirname(from), name);
    throw mistake(
      item,
      `cannot include ${describe(name)}: there is nothing at ${displayPath(beside)}, ` +
        `and no installed package has it.${suggestNeighbour(beside)}`,
    );
  });
}

/**
 * The real paths of all that `files` include, at any remove. Excluded fragments count, or else a file that
 * is included only in `dev` would load with no prefix in `live`. A cycle is an error.
 */
export function includedFiles(
  files: readonly string[],
  fragmentsIn: (file: string) => Fragment[],
): Set<string> {
  const included = new Set<string>();
  const finished = new Set<string>();

  const visit = (file: string, trail: readonly string[]): void => {
    const real = realPath(file);
    if (finished.has(real)) return;
    const chain = [...trail, real];
    for (const item of fragmentsIn(file).flatMap(({ rules }) => rules.flatMap(includesUnder))) {
      const name = pathIn(item);
      const place = name === null ? null : findInclude(name, file);
      for (const next of place === null ? [] : yamlFilesAt(place)) {
        const target = realPath(next);
        if (chain.includes(target)) {
          const hops = [...chain.slice(chain.indexOf(target)), target].map(displayPath);
          throw mistake(item, `includes make a cycle: ${hops.join(' includes ')}. Remove one of them.`);
        }
        if (chain.length > MAX_CHAIN)
          throw mistake(item, `includes are nested more than ${MAX_CHAIN} deep. Flatten them.`);
        included.add(target);
        visit(next, chain);
      }
    }
    finished.add(real);
  };

  for (const file of files) visit(file, []);
  return included;
}

function includesUnder({ value: rules }: YamlEntry): YamlNode[] {
  if (rules.kind !== 'map') return [];
  return rules.entries
    .flatMap(({ value }) => itemsOf(value))
    .flatMap((target) => (target.kind === 'map' ? target.entries : []))
    .flatMap((entry) => {
      if (entry.key === 'include') return itemsOf(entry.value);
      return entry.key === 'children' ? includesUnder(entry) : [];
    });
}

function pathIn(node: YamlNode): string | null {
  return node.kind === 'scalar' && typeof node.value === 'string' && node.value.trim() !== ''
    ? node.value
    : null;
}
