/** The digits of a second that each count since 1970 keeps. */
export const UNITS = { seconds: 0, milliseconds: 3, microseconds: 6, nanoseconds: 9 } as const;

export type Unit = keyof typeof UNITS;

/** How a moment is written as text. An app compares such text letter by letter, so every detail matters. */
export interface Spelling {
  separator: string;
  hasSeconds: boolean;
  /** Whether a fraction of zero is written out. */
  isPadded: boolean;
  /** The zone as it is written, such as `Z` or ` +00:00`, or nothing. */
  suffix: string;
}

export interface MomentFormat {
  type: 'moment';
  /** `native` is a timestamp of PostgreSQL. Null where it cannot be told, so that nothing may be written. */
  storage: Unit | Spelling | 'native' | null;
  /** Of the fraction of a second. */
  digits: number;
  /** Whether a value is a point in time, shown in the admin's zone. If not, it is a clock's reading, shown as it is. */
  isInstant: boolean;
  /** The zone of the clock whose readings the column holds, where the database fills it from one. */
  clock?: string;
  /** Whether the values sort rightly as they are stored. */
  isUniform: boolean;
}

export interface UuidFormat {
  type: 'uuid';
  hasDashes: boolean;
  isUpperCase: boolean;
  /** Those of version 7 sort by age. */
  version: 4 | 7;
  /** Whether other text is refused. It is not where only other tables suggest the format. */
  isCertain: boolean;
}

/** How a column stores its values, where its kind does not say it all. */
export type Format =
  | MomentFormat
  | UuidFormat
  | { type: 'cuid'; version: 1 | 2 }
  | { type: 'time'; hasSeconds: boolean; digits: number }
  /** `words` are true and false in a column that holds them as text. */
  | { type: 'boolean'; words?: readonly [string, string] }
  | { type: 'date' | 'number' | 'money' };

/** What the rows of a table say about a column. */
export interface Usage {
  format: Format | null;
  /** The share of rows that have a value. Null where there were no rows to tell by. */
  filled: number | null;
  /** Whether all sampled values could be years. */
  holdsYears?: boolean;
  /** Whether the app stores empty text in it. */
  mayBeEmpty: boolean;
}

/** More characters than any moment or key has. */
export const SAMPLED_LENGTH = 48;

export const NO_USAGE: Usage = { format: null, filled: null, mayBeEmpty: false };

export const isUnit = (storage: unknown): storage is Unit =>
  typeof storage === 'string' && Object.hasOwn(UNITS, storage);

/** A count of any of these units since 1970 is a moment from 1973 to 2286 if it has 9 or 10 digits before the fraction. */
export const unitOf = (count: number): Unit | undefined =>
  (Object.keys(UNITS) as Unit[]).find((unit) => {
    const seconds = Math.abs(count) / 10 ** UNITS[unit];
    return seconds >= 1e8 && seconds < 1e10;
  });
