import type { MaybePromise } from '../../async/maybe-promise.js';
import { describe } from '../../errors/baton-error.js';
import type { JSONSchema, ShareSchema } from '../../handlers/actions/contract.js';

/** A response's type, compiled. */
export interface Filter {
  /** Plain data with only the declared members. Throws a `Mismatch` for a value that does not fit. */
  apply(value: unknown): MaybePromise<unknown>;
  schema(share: ShareSchema): JSONSchema;
}

/** A result that is not of its declared type. It names no value, since that may be a secret. */
export class Mismatch extends Error {
  constructor(
    message: string,
    readonly path: PropertyKey[] = [],
  ) {
    super(message);
  }
}

/** The same error, with one more step at the front of a mismatch's path. */
export function below(key: PropertyKey, error: unknown): unknown {
  if (error instanceof Mismatch) error.path.unshift(key);
  return error;
}

export function mismatch(wanted: string, value: unknown): Mismatch {
  if (value === undefined) return new Mismatch('is missing');
  const kind = Array.isArray(value)
    ? 'a list'
    : typeof value === 'object'
      ? 'an object'
      : `a ${typeof value}`;
  return new Mismatch(`${wanted}, not ${value === null || Number.isNaN(value) ? describe(value) : kind}`);
}

/** Applies `each` to every item of what must be a list. */
export function mapList(value: unknown, each: (item: unknown) => unknown): unknown[] {
  if (!Array.isArray(value) && !(value instanceof Set)) throw mismatch('must be a list', value);
  const items: unknown[] = [];
  try {
    for (const item of value) items.push(each(item));
  } catch (error) {
    throw below(items.length, error);
  }
  return items;
}
