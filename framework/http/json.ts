import { isMap, isMapIterator, isSet, isSetIterator } from 'node:util/types';
import { BatonError, describe } from '../errors/baton-error.js';

/** Whether JSON would give `{}` for a value, whatever it holds. */
export const isCollection = (value: unknown): value is Iterable<unknown> =>
  // Most values have no iterator, and asking for that first spares four calls into the engine.
  typeof value === 'object' &&
  value !== null &&
  Symbol.iterator in value &&
  !Array.isArray(value) &&
  (isMap(value) || isSet(value) || isMapIterator(value) || isSetIterator(value));

const KEY_TYPES = ['string', 'number', 'bigint', 'boolean'];

/** A `Map` as an object, and a `Set` as a list. */
export function plainCollection(collection: Iterable<unknown>): object {
  if (!isMap(collection)) return [...collection];
  const plain = Object.create(null) as Record<string, unknown>;
  for (const [key, value] of collection) {
    const name = KEY_TYPES.includes(typeof key) ? String(key) : null;
    if (name === null || name in plain)
      throw new BatonError(
        `a Map is sent as an object, so its keys must be distinct texts or numbers, unlike ${describe(key)}. Send [...map].`,
      );
    plain[name] = value;
  }
  return plain;
}

/** `JSON.stringify`, but a `Map` or a `Set` keeps what it holds, and a bigint is its digits as text. */
export function jsonTextOf(value: unknown): string | undefined {
  // A replacer makes all JSON several times slower, so it is used only where the plain way has failed.
  try {
    const text = JSON.stringify(value) as string | undefined;
    if (text?.includes('{}') !== true || !mayHoldCollection(value)) return text;
  } catch (error) {
    if (!(error instanceof TypeError && /bigint/i.test(error.message))) throw error;
  }
  // The same copy each time, or a collection that holds itself would not be seen as a circle.
  const copies = new Map<unknown, object>();
  return JSON.stringify(value, (_key, member: unknown) => {
    if (!isCollection(member)) return typeof member === 'bigint' ? String(member) : member;
    if (!copies.has(member)) copies.set(member, plainCollection(member));
    return copies.get(member);
  });
}

function mayHoldCollection(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || value instanceof Date) return false;
  if (typeof (value as { toJSON?: unknown }).toJSON === 'function') return true;
  if (Array.isArray(value)) return value.some(mayHoldCollection);
  return isCollection(value) || Object.values(value).some(mayHoldCollection);
}
