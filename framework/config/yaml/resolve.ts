import { isAlias, isMap, isScalar, type Alias, type ParsedNode, type Scalar, type YAMLMap } from 'yaml';
import { describe } from '../../errors/baton-error.js';
import { UNQUOTED_PLACEHOLDER } from './explain.js';
import { itemsOf, mistake, shown, type YamlEntry, type YamlNode, type YamlScalar } from './nodes.js';

export const MAX_DEPTH = 100;
export const TOO_DEEP = `values are nested more than ${MAX_DEPTH} deep. Flatten them.`;

/** An anchored value, with how many values it holds and how deep they go once aliases are followed. */
interface Anchored {
  node: YamlNode;
  size: number;
  height: number;
}

/**
 * Turns the documents of one file into `YamlNode`s. An alias shares its anchor's node, and is charged for
 * all that the node holds, so that the result is safe to walk and to copy.
 */
export class Resolver {
  readonly #sourceAt: (offset: number) => string;
  readonly #maxSize: number;
  /** Null while the anchored value is still being read. */
  readonly #anchors = new Map<string, Anchored | null>();
  #size = 0;
  #deepest = 0;

  constructor(sourceAt: (offset: number) => string, maxSize: number) {
    this.#sourceAt = sourceAt;
    this.#maxSize = maxSize;
  }

  document(contents: ParsedNode | null, offset: number): YamlNode {
    this.#anchors.clear();
    return this.#node(contents, offset, 0);
  }

  #node(parsed: ParsedNode | null, offsetIfEmpty: number, depth: number): YamlNode {
    const offset = parsed?.range[0] ?? offsetIfEmpty;
    const source = this.#sourceAt(offset);
    if (parsed === null) return { kind: 'scalar', value: null, text: '', quoted: false, source };
    if (isAlias(parsed)) return this.#alias(parsed, source, depth);
    if (depth > MAX_DEPTH) throw mistake({ source }, TOO_DEEP);

    const [sizeBefore, deepestBefore] = [this.#size++, this.#deepest];
    this.#deepest = depth;
    if (parsed.anchor) this.#anchors.set(parsed.anchor, null);
    let node: YamlNode;
    if (isScalar(parsed)) node = scalar(parsed, source);
    else if (isMap(parsed)) node = { kind: 'map', entries: this.#entries(parsed, depth + 1), source };
    else
      node = { kind: 'list', items: parsed.items.map((item) => this.#node(item, offset, depth + 1)), source };
    if (parsed.anchor) {
      node = { ...node, isAnchored: true };
      this.#anchors.set(parsed.anchor, {
        node,
        size: this.#size - sizeBefore,
        height: this.#deepest - depth,
      });
    }
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return node;
  }

  #alias(alias: Alias, source: string, depth: number): YamlNode {
    const name = describe(`*${alias.source}`);
    const anchored = this.#anchors.get(alias.source);
    if (anchored === undefined) {
      throw mistake({ source }, `the alias ${name} has no anchor above it. If it is text, put it in quotes.`);
    }
    if (anchored === null) {
      throw mistake(
        { source },
        `the alias ${name} is inside its own anchor, which makes a cycle. Remove it.`,
      );
    }
    this.#size += anchored.size;
    if (this.#size > this.#maxSize) {
      throw mistake({ source }, `aliases expand to more than ${this.#maxSize} values. Nest fewer of them.`);
    }
    this.#deepest = Math.max(this.#deepest, depth + anchored.height);
    if (this.#deepest > MAX_DEPTH) throw mistake({ source }, TOO_DEEP);
    return anchored.node;
  }

  #entries(map: YAMLMap.Parsed, depth: number): YamlEntry[] {
    const written = map.items.map((pair) => {
      const key = this.#node(pair.key, map.range[0], depth);
      if (key.kind === 'map' && map.flow) throw mistake(key, UNQUOTED_PLACEHOLDER);
      if (key.kind !== 'scalar') throw mistake(key, `a key cannot be ${shown(key)}. Put it in quotes.`);
      const value = this.#node(pair.value, pair.key.range[0], depth);
      return {
        merges: key.text === '<<' && !key.quoted,
        entry: { key: key.text, value, source: key.source },
      };
    });
    if (!written.some(({ merges }) => merges)) return written.map(({ entry }) => entry);

    // A map's own keys beat merged ones, and an earlier merge beats a later one.
    const taken = new Set(written.filter(({ merges }) => !merges).map(({ entry }) => entry.key));
    return written.flatMap(({ merges, entry }) => (merges ? mergedEntries(entry, taken) : entry));
  }
}

function mergedEntries(merge: YamlEntry, taken: Set<string>): YamlEntry[] {
  return itemsOf(merge.value).flatMap((map) => {
    if (map.kind !== 'map') throw mistake(merge, `"<<" merges maps, not ${shown(map)}. Write <<: *anchor.`);
    const entries = map.entries.filter(({ key }) => !taken.has(key));
    for (const { key } of entries) taken.add(key);
    return entries;
  });
}

function scalar({ value, source: text, type }: Scalar.Parsed, source: string): YamlScalar {
  // A long ID would lose digits as a number, so it stays text.
  const isExact = typeof value === 'number' && (Number.isSafeInteger(value) || !/^[-+]?\d+$/.test(text));
  const isTyped = isExact || value === null || typeof value === 'boolean';
  return { kind: 'scalar', value: isTyped ? value : text, text, quoted: type !== 'PLAIN', source };
}
