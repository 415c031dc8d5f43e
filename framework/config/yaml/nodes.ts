import { BatonError, describe } from '../../errors/baton-error.js';

/** Something written in a file. */
export interface Located {
  /** Its file and line, such as `config/routes.yml:7`. */
  readonly source: string;
}

/** A value in a YAML file, with aliases and merge keys already resolved. */
export type YamlNode = (YamlScalar | YamlList | YamlMap) & { readonly isAnchored?: true };

export interface YamlScalar extends Located {
  readonly kind: 'scalar';
  readonly value: string | number | boolean | null;
  /** The value as it was spelt: `007` for the number 7, and nothing for a value that was left out. */
  readonly text: string;
  readonly quoted: boolean;
}

export interface YamlList extends Located {
  readonly kind: 'list';
  readonly items: readonly YamlNode[];
}

export interface YamlMap extends Located {
  readonly kind: 'map';
  /** In written order, repeated keys included. */
  readonly entries: readonly YamlEntry[];
}

export interface YamlEntry extends Located {
  readonly key: string;
  readonly value: YamlNode;
}

/** What YAML holds once its lines are forgotten. */
export type Data = string | number | boolean | null | Data[] | DataMap;
export interface DataMap {
  [key: string]: Data;
}

/** Reports something that was ignored. */
export type Warn = (at: Located, message: string) => void;

/** An error that starts with the file and line of `at`. */
export function mistake(at: Located, message: string): BatonError {
  return new BatonError(`${at.source}: ${message}`);
}

export function isNull(node: YamlNode): boolean {
  return node.kind === 'scalar' && node.value === null;
}

/** Whether the value was left out, which unlike a written `null` may be an accident. */
export function isBlank(node: YamlNode): boolean {
  return node.kind === 'scalar' && node.value === null && node.text === '';
}

/** The items of a list, or a lone value as the only item. */
export function itemsOf(node: YamlNode): readonly YamlNode[] {
  return node.kind === 'list' ? node.items : [node];
}

/** A wrong value as an error message shows it. */
export function shown(node: YamlNode): string {
  if (node.kind !== 'scalar') return `a ${node.kind}`;
  return node.value === null ? 'nothing' : describe(node.value);
}

/** The entries of a value that must be a map. Null and `[]` are empty maps, as they are in PHP. */
export function entriesOf({ key, value }: YamlEntry, example: string): readonly YamlEntry[] {
  if (value.kind === 'map') return value.entries;
  if (isNull(value) || (value.kind === 'list' && value.items.length === 0)) return [];
  const advice = value.kind === 'list' ? 'with no dash in front' : 'with a space after the colon';
  throw mistake(
    value,
    `${describe(key)} must be a map, but is ${shown(value)}. Under it, write lines such as ${example}, ${advice}.`,
  );
}

/** One entry for each key. A repeated key keeps its first place, takes its last value, and is reported. */
export function withoutRepeats(entries: readonly YamlEntry[], warn: Warn): YamlEntry[] {
  const byKey = new Map<string, YamlEntry>();
  for (const entry of entries) {
    const earlier = byKey.get(entry.key);
    if (earlier)
      warn(entry, `${describe(entry.key)} is repeated, so the one at ${earlier.source} is ignored.`);
    byKey.set(entry.key, entry);
  }
  return [...byKey.values()];
}

/** A fresh copy of `node` as plain data. `__proto__` is left out, so no later merge can be misled by it. */
export function toData(node: YamlNode, warn: Warn): Data {
  if (node.kind === 'scalar') return node.value;
  return node.kind === 'list' ? node.items.map((item) => toData(item, warn)) : toDataMap(node.entries, warn);
}

/** As `toData`, for some entries of a map. */
export function toDataMap(entries: readonly YamlEntry[], warn: Warn): DataMap {
  const data: DataMap = {};
  for (const entry of withoutRepeats(entries, warn)) {
    if (entry.key === '__proto__') warn(entry, 'the key "__proto__" is ignored.');
    else data[entry.key] = toData(entry.value, warn);
  }
  return data;
}

/** Merges `later` into `data`. Maps merge key by key, and any other value replaces the earlier one. */
export function mergeData(data: DataMap, later: DataMap): void {
  for (const [key, value] of Object.entries(later)) {
    const earlier = Object.hasOwn(data, key) ? data[key] : undefined;
    if (isDataMap(earlier) && isDataMap(value)) mergeData(earlier, value);
    else data[key] = value;
  }
}

function isDataMap(value: Data | undefined): value is DataMap {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
