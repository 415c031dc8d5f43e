import { BatonError, describe } from '../../errors/baton-error.js';

type Field = 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second';
type Fields = Record<Field, number>;

const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
const two = (number: number): string => String(number).padStart(2, '0');

/** The letters of PHP's `date()` that make sense in a URL, since Flow's templates are written with them. */
const LETTERS: Record<string, (date: Fields) => string> = {
  Y: ({ year }) => String(year),
  y: ({ year }) => two(year % 100),
  m: ({ month }) => two(month),
  n: ({ month }) => String(month),
  F: ({ month }) => MONTHS[month - 1] ?? '',
  M: ({ month }) => MONTHS[month - 1]?.slice(0, 3) ?? '',
  d: ({ day }) => two(day),
  j: ({ day }) => String(day),
  H: ({ hour }) => two(hour),
  G: ({ hour }) => String(hour),
  i: ({ minute }) => two(minute),
  s: ({ second }) => two(second),
};

/** Compiles a format such as `Y-m`. The function gives null for a value that is not a date. */
export function dateFormat(format: string, timeZone: string): (value: unknown) => string | null {
  const stray = format.match(/[a-z]/gi)?.find((letter) => !(letter in LETTERS));
  if (stray !== undefined) {
    throw new BatonError(`"${stray}" is not a date letter. Use ${Object.keys(LETTERS).join(', ')}.`);
  }
  const [zoned, utc] = [clock(timeZone), clock('UTC')];

  return (value) => {
    // Text with no offset is a time on the wall, and must not shift with the server's zone.
    const wall = typeof value === 'string' && /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+))?$/.exec(value);
    const instant = wall ? `${String(wall[1])}T${wall[2] ?? '00:00'}Z` : value;
    const readable = typeof instant === 'number' || (typeof instant === 'string' && /^\d{4}-/.test(instant));
    const date = readable ? new Date(instant) : instant;
    if (!(date instanceof Date) || Number.isNaN(date.getTime())) return null;
    const parts = (wall ? utc : zoned).formatToParts(date);
    const fields = Object.fromEntries(parts.map((part) => [part.type, Number(part.value)])) as Fields;
    return format.replace(/[a-z]/gi, (letter) => LETTERS[letter]?.(fields) ?? letter);
  };
}

function clock(timeZone: string): Intl.DateTimeFormat {
  const numeric = 'numeric';
  const fields = {
    year: numeric,
    month: numeric,
    day: numeric,
    hour: numeric,
    minute: numeric,
    second: numeric,
  } as const;
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone, hourCycle: 'h23', ...fields });
  } catch {
    throw new BatonError(
      `there is no time zone named ${describe(timeZone)}. Try one such as "Europe/Berlin".`,
    );
  }
}
