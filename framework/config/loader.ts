import { existsSync } from 'node:fs';
import path from 'node:path';
import { BatonError } from '../errors/baton-error.js';
import { mergeChain, type RouterSettings } from './chain.js';
import { applies, type Circumstances } from './conditions.js';
import { isFolder, realPath, suggestNeighbour, yamlFilesAt } from './files.js';
import { fragmentsOf, type Fragment } from './fragments.js';
import { filesIncludedBy, includedFiles } from './includes.js';
import { inOrder } from './order.js';
import { mergeRules, readRules, toEntries, type ConfigRule, type Rules } from './rules.js';
import { isBlank, isNull, mistake, type Warn, type YamlEntry, type YamlNode } from './yaml/nodes.js';
import { displayPath, readYaml } from './yaml/read.js';

/** Files that each include the next several times grow exponentially, so repeats are charged by size. */
const MAX_REPEATED_VALUES = 250_000;
const COST_OF_A_FILE = 100;

/** One reading of some config folders: files to fragments, fragments into order, and then merged. */
export class Loader {
  readonly #places: readonly string[];
  readonly #circumstances: Circumstances;
  readonly #fragments = new Map<string, Fragment[]>();
  readonly #alreadyIncluded = new Set<string>();
  readonly #warnings = new Set<string>();
  readonly #warn: Warn = ({ source }, message) => this.#warnings.add(`${source}: ${message}`);
  #repeatedValues = 0;

  /** `places` are absolute paths of folders or files. */
  constructor(places: readonly string[], settings: Omit<Circumstances, 'modules'>) {
    this.#places = places;
    const folderOf = (place: string) => (existsSync(place) && isFolder(place) ? place : path.dirname(place));
    this.#circumstances = { ...settings, modules: places.map((place) => path.dirname(folderOf(place))) };
  }

  load(): { rules: ConfigRule[]; chain: Record<string, RouterSettings>; warnings: string[] } {
    const files = this.#places.flatMap((place) => this.#filesAt(place));
    const included = includedFiles(files, (file) => this.#fragmentsIn(file));
    const fragments = this.#ordered(files.filter((file) => !included.has(realPath(file))));
    const rules = toEntries(this.#merge(fragments, 0));
    const chain = mergeChain(
      fragments.flatMap(({ routers }) => routers),
      this.#warn,
    );
    return { rules, chain, warnings: [...this.#warnings] };
  }

  #filesAt(place: string): string[] {
    const source = displayPath(place);
    if (!existsSync(place)) {
      const advice = suggestNeighbour(place) || ' A relative path starts at the working directory.';
      throw new BatonError(`${source}: this config folder does not exist.${advice}`);
    }
    const files = yamlFilesAt(place);
    if (files.length === 0)
      this.#warn({ source }, 'this folder has no .yml or .yaml file. Sub-folders are not read.');
    return files;
  }

  #fragmentsIn(file: string): Fragment[] {
    const real = realPath(file);
    const fragments = this.#fragments.get(real) ?? fragmentsOf(readYaml(file, this.#warn), file, this.#warn);
    this.#fragments.set(real, fragments);
    return fragments;
  }

  #ordered(files: readonly string[]): Fragment[] {
    const all = [...new Set(files.flatMap((file) => this.#fragmentsIn(file)))];
    return inOrder(
      all.filter((fragment) => applies(fragment, this.#circumstances)),
      all,
      this.#warn,
    );
  }

  #merge(fragments: readonly Fragment[], depth: number): Rules {
    const rules: Rules = new Map();
    for (const { file, rules: blocks } of fragments) {
      const include = (entry: YamlEntry, deeper: number) => this.#include(entry, file, deeper);
      for (const block of blocks) {
        if (isNull(block.value) && rules.size > 0) {
          if (isBlank(block.value)) {
            this.#warn(
              block,
              'an empty "rules" discards all earlier rules. Write null to confirm, or {} to keep them.',
            );
          }
          rules.clear();
        }
        mergeRules(rules, readRules(block, { warn: this.#warn, depth, include }));
      }
    }
    return rules;
  }

  #include(entry: YamlEntry, from: string, depth: number): Rules {
    const files = filesIncludedBy(entry, from);
    const blocks = files.flatMap((file) => this.#charge(file, entry));
    if (blocks.length === 0)
      this.#warn(entry, 'this includes no rules. They go under "Director:", then "rules:".');
    const fragments = this.#ordered(files);
    for (const block of fragments.flatMap(({ routers }) => routers)) {
      this.#warn(block, '"routers" is ignored in an included file. Move it to a file of the config folder.');
    }
    return this.#merge(fragments, depth);
  }

  /** Counts an inclusion of `file` against the limit, and gives its `rules` blocks. */
  #charge(file: string, include: YamlEntry): YamlEntry[] {
    const blocks = this.#fragmentsIn(file).flatMap(({ rules }) => rules);
    const real = realPath(file);
    if (this.#alreadyIncluded.has(real)) {
      this.#repeatedValues += blocks.reduce((sum, { value }) => sum + sizeOf(value), COST_OF_A_FILE);
    }
    this.#alreadyIncluded.add(real);
    if (this.#repeatedValues <= MAX_REPEATED_VALUES) return blocks;
    throw mistake(
      include,
      `${displayPath(file)} is included too many times. Include it once, under a $Variable.`,
    );
  }
}

function sizeOf(node: YamlNode): number {
  if (node.kind === 'scalar') return 1;
  const inside = node.kind === 'list' ? node.items : node.entries.map(({ value }) => value);
  return inside.reduce((sum, each) => sum + sizeOf(each), 1);
}
