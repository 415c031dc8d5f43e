import { decodeUtf8, percentDecoded, type Decode } from './charset.js';

export type Pair<Value = string> = readonly [name: string, value: Value];

/**
 * The fields of a URL-encoded body, or null if there are more than `limit`. Each is turned into bytes before it is
 * decoded, since in Shift_JIS or Big5 one half of a character may be escaped and the other not.
 */
export function readPairs(bytes: Buffer, decode: Decode, limit: number): Pair[] | null {
  const fields = bytes.toString('latin1').split('&', limit + 1);
  if (fields.length > limit) return null;
  const decodeField = (sent: string): string => {
    if (!/[%+\x80-\xff]/.test(sent) && decode === decodeUtf8) return sent;
    return decode(percentDecoded(sent.replaceAll('+', ' ')));
  };
  return fields.map((field) => {
    const at = field.indexOf('=');
    return at < 0
      ? [decodeField(field), '']
      : [decodeField(field.slice(0, at)), decodeField(field.slice(at + 1))];
  });
}

/** All that was sent under one name. */
class Branch {
  /** The values of `a` and `a[]`, and the one branch for all `a[][b]`, as they came. */
  loose: unknown[] | null = null;
  /** That one branch. */
  unnamed: Branch | null = null;
  children: Map<string, Branch> | null = null;
  /** How many loose values came before the first child. */
  leading = 0;
  hasEmptyBrackets = false;
}

const INDEX = /^(0|[1-9]\d{0,14})$/;
const LAST_ARRAY_INDEX = 2 ** 32 - 2;

/**
 * Nests fields by the brackets in their names, or gives null if one has more than `depth` pairs of them.
 * A repeated name, `a[]`, and `a[0]`, `a[1]`… with no gap make a list. Other numbers are keys like any other.
 * No field sets a prototype, and the result takes memory in proportion to the text.
 */
export function nestFields(pairs: Iterable<Pair<unknown>>, depth: number): Record<string, unknown> | null {
  const root = new Branch();
  for (const [name, value] of pairs) {
    const keys = keysOf(name, depth);
    if (keys === null) return null;
    if (name === '' || keys.includes('__proto__')) continue;
    let branch = root;
    for (const [at, key] of keys.entries()) {
      if (key !== '') branch = childOf(branch, key);
      else {
        branch.hasEmptyBrackets = true;
        if (at < keys.length - 1) branch = branch.unnamed ??= add(branch, new Branch());
      }
    }
    add(branch, value);
  }
  return recordOf(root.children ?? new Map<string, Branch>(), []);
}

/** A name whose brackets do not pair up is one key, so that nothing of it is lost. */
function keysOf(name: string, depth: number): string[] | null {
  const open = name.indexOf('[');
  if (open < 0 || !name.endsWith(']') || name.startsWith('[]')) return [name];
  const inner = name.slice(open + 1, -1).split('][', depth + 1);
  if (inner.some((key) => key.includes('[') || key.includes(']'))) return [name];
  if (inner.length > depth) return null;
  return open === 0 ? inner : [name.slice(0, open), ...inner];
}

function add<Item>(branch: Branch, item: Item): Item {
  if (branch.loose === null) branch.loose = [item];
  else branch.loose.push(item);
  if (branch.children === null) branch.leading++;
  return item;
}

function childOf(branch: Branch, key: string): Branch {
  let child = (branch.children ??= new Map<string, Branch>()).get(key);
  if (child === undefined) branch.children.set(key, (child = new Branch()));
  return child;
}

function valueOf(item: unknown): unknown {
  if (!(item instanceof Branch)) return item;
  const { children, leading, hasEmptyBrackets } = item;
  const loose = item.loose?.map(valueOf) ?? [];
  if (children === null) return loose.length === 1 && !hasEmptyBrackets ? loose[0] : loose;
  const rows = rowsOf(children);
  if (rows !== null) return loose.slice(0, leading).concat(rows.map(valueOf), loose.slice(leading));
  if (hasEmptyBrackets || loose.length === 0) return recordOf(children, loose);
  return loose.toSpliced(leading, 0, recordOf(children, []));
}

/** The children in order, if their keys are 0, 1, 2… with no gap. */
function rowsOf(children: ReadonlyMap<string, Branch>): Branch[] | null {
  const rows: Branch[] = [];
  for (let row; (row = children.get(String(rows.length)));) rows.push(row);
  return rows.length === children.size ? rows : null;
}

/** The `appended` values take the numbers after the highest, as in PHP. */
function recordOf(
  children: ReadonlyMap<string, Branch>,
  appended: readonly unknown[],
): Record<string, unknown> {
  const record: Record<string, unknown> = {};
  let next = 0;
  for (const key of children.keys()) if (INDEX.test(key)) next = Math.max(next, Number(key) + 1);
  if (next > 0) {
    // V8 gives `{ 999: x }` room for a thousand items, 12 KB, unless the object has once had a far higher index.
    record[LAST_ARRAY_INDEX] = null;
    Reflect.deleteProperty(record, LAST_ARRAY_INDEX);
  }
  for (const [key, child] of children) record[key] = valueOf(child);
  for (const value of appended) {
    while (Object.hasOwn(record, next)) next++;
    record[next] = value;
  }
  return record;
}
