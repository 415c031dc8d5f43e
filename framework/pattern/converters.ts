import type { MaybePromise } from '../async/maybe-promise.js';
import { BatonError, describe } from '../errors/baton-error.js';
import type { Constraint, Variable } from './tokens.js';

/**
 * Turns the text of a variable into a value, and a value into the text of a link.
 *
 * @example
 * const post = { parse: (slug) => posts.find(slug), format: (post) => post.slug };
 * new Director({ rules: { 'blog/$Post<post>!': Blog }, converters: { post } });
 */
export interface Converter<Value = unknown> {
  /** Null or undefined means that the rule does not match. */
  parse(text: string): MaybePromise<Value | null | undefined>;
  format(value: Value): MaybePromise<string>;
  /** The form of the whole text. Other text never reaches `parse`. */
  pattern?: RegExp;
  /** How many segments the text spans, joined by `/`. One by default. */
  segments?: number;
  /**
   * Called for each table of rules that uses the converter. `isTaken` tells whether a link with some
   * text would go to another rule, as `new` does where there are both `blog/new` and `blog/$Post<post>`.
   */
  watchRules?(isTaken: (text: string) => boolean): void;
}

export type Converters = Readonly<Record<string, Converter>>;

/** What `<name>` stands for in a pattern. */
export interface Kind {
  constraint: Constraint | null;
  converter: Converter | null;
}

export type Kinds = ReadonlyMap<string, Kind>;

const INT = /^-?\d{1,16}$/;
const DATE = /^\d{4}-\d\d-\d\d$/;
const SLUG = /^(?!-|.*--)[a-z\d-]+(?<!-)$/;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

const isDate = (value: unknown): value is Date => value instanceof Date && !Number.isNaN(value.getTime());
const dayOf = (value: unknown): string =>
  isDate(value) ? value.toISOString().slice(0, 10) : formatValue(value);

/** The text of a value that has no converter. */
export function formatValue(value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'boolean' || typeof value === 'bigint' || Number.isFinite(value)) return String(value);
  throw new BatonError(`${describe(value)} cannot be written in a URL; give a string or a number.`);
}

export const builtInKinds: Kinds = new Map<string, Kind>([
  [
    'int',
    {
      constraint: {
        test: (text) => INT.test(text) && Number.isSafeInteger(Number(text)),
        reach: /-?\d{1,16}/y,
      },
      // Adding zero turns -0 into 0.
      converter: { parse: (text) => Number(text) + 0, format: formatValue },
    },
  ],
  [
    'slug',
    {
      constraint: { test: (text) => SLUG.test(text), reach: /[a-z\d](?:-?[a-z\d]){0,127}/y },
      converter: null,
    },
  ],
  ['uuid', { constraint: { test: (text) => UUID.test(text), reach: /[\da-f-]{36}/iy }, converter: null }],
  [
    'date',
    {
      // `Date` rolls 30 February over into March, so a real day is one that reads back the same.
      constraint: {
        test: (text) => DATE.test(text) && isDate(new Date(text)) && dayOf(new Date(text)) === text,
        reach: /\d{4}-\d\d-\d\d/y,
      },
      converter: { parse: (text) => new Date(text), format: dayOf },
    },
  ],
]);

/** Only running such a converter tells whether it takes a text. */
export const hasOwnConverter = ({ converter, kind }: Variable): boolean =>
  converter !== null && !builtInKinds.has(kind ?? '');

export function wholeText(source: string, flags: string): RegExp {
  return new RegExp(`^(?:${source})$`, flags.replace(/[gym]/g, ''));
}

/** The built-in kinds and the user's own. */
export function kindsWith(converters: Converters = {}): Kinds {
  const kinds = new Map(builtInKinds);
  for (const [name, given] of Object.entries<Partial<Converter> | null | undefined>(converters)) {
    if (kinds.has(name))
      throw new BatonError(`the converter "${name}" is built in; give yours another name.`);
    if (typeof given?.parse !== 'function' || typeof given.format !== 'function') {
      throw new BatonError(`the converter "${name}" needs both parse(text) and format(value).`);
    }
    const { pattern, segments = 1 } = given;
    if (!Number.isInteger(segments) || segments < 1 || (pattern && !(pattern instanceof RegExp))) {
      throw new BatonError(
        `the converter "${name}" needs a RegExp for "pattern" and a count for "segments".`,
      );
    }
    const constraint = pattern ? wholeText(pattern.source, pattern.flags) : null;
    kinds.set(name, { constraint, converter: given as Converter });
  }
  return kinds;
}
