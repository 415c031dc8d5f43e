import { BatonError } from '../../errors/baton-error.js';
import { own, type Values } from '../../pattern/match.js';
import { MAX_DEPTH } from '../settings.js';

/** What PHP would hold in an array: a list or a plain object, and no instance of a class. */
export function isArray(value: unknown): value is Values {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return Array.isArray(value) || prototype === Object.prototype || prototype === null;
}

/** A deep copy, with `change` applied to each value that holds no others. */
export function mapDeep(
  value: unknown,
  change: (leaf: unknown) => unknown = (leaf) => leaf,
  depth = 0,
): unknown {
  if (!isArray(value)) return change(value);
  if (depth > MAX_DEPTH)
    throw new BatonError(`values nest more than ${MAX_DEPTH} deep. Does one hold itself?`);
  const below = (each: unknown): unknown => mapDeep(each, change, depth + 1);
  if (Array.isArray(value)) return value.map(below);
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, below(each)]));
}

/** `later` over `earlier`, key by key. As in PHP, the keys of a list are its positions. */
export function overrule(earlier: unknown, later: unknown): unknown {
  if (!isArray(earlier) || !isArray(later)) return later;
  const merged = new Map(Object.entries(earlier));
  for (const [key, value] of Object.entries(later)) merged.set(key, overrule(merged.get(key), value));
  return Array.isArray(earlier) && Array.isArray(later) ? [...merged.values()] : Object.fromEntries(merged);
}

/** The value of a name such as `filter.genre`. */
export const valueAt = (values: unknown, path: readonly string[]): unknown =>
  path.reduce((value, key) => (isArray(value) ? own(value, key) : undefined), values);

/** A copy with that value set, or taken out if it is undefined. */
export function withValueAt(
  values: Readonly<Values>,
  [key = '', ...path]: readonly string[],
  value: unknown,
): Values {
  const below = own(values, key);
  if (path.length > 0 && (isArray(below) || value !== undefined))
    return { ...values, [key]: withValueAt(isArray(below) ? below : {}, path, value) };
  if (value !== undefined) return { ...values, [key]: value };
  return Object.fromEntries(Object.entries(values).filter(([each]) => each !== key || path.length > 0));
}
