import { BatonError, describe } from '../errors/baton-error.js';
import { checkOptionNames } from '../errors/options.js';
import { didYouMean } from '../errors/suggest.js';
import type { Values } from '../pattern/match.js';
import { isMap } from '../routing/rule-options.js';

export type Warn = (message: string) => void;

/** How deep values, children and includes may nest. It stops what contains itself. */
export const MAX_DEPTH = 32;

export const isAbsent = (value: unknown): value is null | undefined => value === null || value === undefined;

/** A value that must be a map. Nothing and `[]` are empty maps, as they are in PHP. */
export function mapOf(name: string, value: unknown): Values {
  if (isAbsent(value) || (Array.isArray(value) && value.length === 0)) return {};
  if (value instanceof Promise) throw new BatonError(`${name} is a promise. Await it first.`);
  if (isMap(value)) return value;
  throw new BatonError(`${name} must be a map, not ${describe(value)}.`);
}

export function stringOf(name: string, value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return String(value);
  throw new BatonError(
    isAbsent(value) ? `${name} is missing.` : `${name} must be text, not ${describe(value)}.`,
  );
}

export function flagOf(name: string, value: unknown): boolean | undefined {
  if (isAbsent(value)) return undefined;
  if (typeof value === 'boolean' || value === 0 || value === 1) return Boolean(value);
  throw new BatonError(`${name} must be true or false, not ${describe(value)}.`);
}

/** The PHP routers pass over a key that they do not know, so a table that has one must still load. */
export function warnOfUnknown(values: Readonly<Values>, known: readonly string[], warn: Warn): void {
  for (const key of Object.keys(values)) {
    if (!known.includes(key))
      warn(`the unknown option ${describe(key)} is ignored.${didYouMean(key, known)}`);
  }
}

/** The options of one of Baton's own calls. */
export function checkArgument(call: string, options: unknown, known: readonly string[]): void {
  checkOptionNames(call, mapOf(`the argument of ${call}`, options), known);
}

/** What the app registered for a PHP class, under its whole name or its last part. */
export function registered<Entry>(entries: Readonly<Record<string, Entry>>, name: string): Entry | undefined {
  const whole = name.replace(/^\\/, '');
  const key = [whole, whole.slice(whole.lastIndexOf('\\') + 1)].find((each) => Object.hasOwn(entries, each));
  return key === undefined ? undefined : entries[key];
}
