import type { Scalar } from './model.js';

interface ScalarReader {
  /** What to tell a client whose value is something else. */
  message: string;
  /** Gives undefined for a wrong value. `isText` says that the source has no types, as a URL or a form. */
  read: (value: unknown, isText: boolean) => unknown;
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const INTEGER = /^[+-]?\d{1,100}$/;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d:\d\d))?$/;

const FLAGS = new Map([
  ...['true', '1', 'on', 'yes'].map((word) => [word, true] as const),
  ...['false', '0', 'off', 'no'].map((word) => [word, false] as const),
]);

/** Unlike JavaScript's own conversions, none of these guesses: `Boolean('false')` is true, and `Number('')` is 0. */
export const scalars: Readonly<Record<Scalar, ScalarReader>> = {
  string: {
    message: 'must be a string',
    read(value, isText) {
      // A rule's default or the `int` converter may have made a param a number.
      if (isText && (typeof value === 'number' || typeof value === 'boolean')) return String(value);
      return typeof value === 'string' ? value : undefined;
    },
  },
  number: {
    message: 'must be a number',
    read(value, isText) {
      const number = isText && typeof value === 'string' ? numberIn(value.trim()) : value;
      return Number.isFinite(number) ? number : undefined;
    },
  },
  boolean: {
    message: 'must be true or false',
    read(value, isText) {
      if (isText && typeof value === 'string') return FLAGS.get(value.trim().toLowerCase());
      return typeof value === 'boolean' ? value : undefined;
    },
  },
  bigint: {
    message: 'must be a whole number',
    read(value) {
      if (typeof value === 'string') return INTEGER.test(value.trim()) ? BigInt(value) : undefined;
      return typeof value === 'bigint' || Number.isSafeInteger(value) ? BigInt(value as number) : undefined;
    },
  },
  file: {
    message: 'must be a file, sent as multipart/form-data',
    read: (value) => (value instanceof Blob ? value : undefined),
  },
  date: {
    message: 'must be a date such as 2026-12-18, or a time such as 2026-12-18T15:00:00Z',
    read(value) {
      const date = typeof value === 'string' ? dateIn(value.trim()) : value;
      return date instanceof Date && !Number.isNaN(date.getTime()) ? date : undefined;
    },
  },
};

function numberIn(text: string): number | undefined {
  if (!DECIMAL.test(text)) return undefined;
  const number = Number(text);
  // Rounding a long ID would give another record's.
  return /^[+-]?\d+$/.test(text) && !Number.isSafeInteger(number) ? undefined : number + 0;
}

/** A time without a zone is refused, and so is 30 February, which `Date` would roll over into March. */
function dateIn(text: string): Date | undefined {
  const day = ISO_DATE.exec(text)?.[1];
  const json = day && (new Date(day).toJSON() as string | null);
  return day && json?.startsWith(day) ? new Date(text) : undefined;
}
