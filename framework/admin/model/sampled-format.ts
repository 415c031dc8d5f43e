import { isDay } from '../../text/wall-clock.js';
import {
  isUnit,
  unitOf,
  UNITS,
  type Format,
  type MomentFormat,
  type Spelling,
  type Unit,
} from '../database/format.js';
import type { Column } from '../database/schema.js';
import type { Value } from '../database/values.js';
import { readText } from './moments.js';
import { wordsOf } from './names.js';

/** A name that says that the column holds a moment, and one that makes it likely. */
export const MOMENT_NAME = /\S at( (ms|utc))?$|\btimestamp$/;
const TIME_NAME =
  /\b(at|on|ts|\w*time|timestamp|date|day|epoch|since|until|due|born|birthday|deadline|expir\w+|starts?|ends?|last \w+|\w+ed)\b/;
const FLAG_NAME =
  /^(is|has|can|should|was|allow) |\b(active|admin|approved|archived|banned|completed|confirmed|deleted|disabled|done|enabled|featured|hidden|locked|public|published|verified|visible)$/;
const ID_NAME = /\b(id|uid|uuid|guid)$/;

/** So many texts of one shape are no accident, whatever their column is called. */
const CONVINCING = 5;
/** The share of values that must agree on numbers or text, and on a unit. The rest count as strays. */
const MAJORITY = 0.75;

const SPELLING = /^.{10}([T ])\d\d:\d\d(:\d\d)?(?:\.(\d+))?(.*)$/;
const TIME = /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d)?(?:\.(\d+))?$/;
const UUID = /^[\da-f]{8}(-?)[\da-f]{4}\1([\da-f])[\da-f]{3}\1[\da-f]{4}\1[\da-f]{12}$/i;
const WORDS = ['t f', 'true false', 'TRUE FALSE', 'True False', 'Y N', 'yes no', '1 0'];

export const UNTOLD: MomentFormat = {
  type: 'moment',
  storage: null,
  digits: 3,
  isInstant: true,
  isUniform: false,
};

export const counted = (unit: Unit, hasFractions = false): MomentFormat => ({
  type: 'moment',
  storage: unit,
  digits: Math.max(UNITS[unit], hasFractions ? 6 : 0),
  isInstant: true,
  isUniform: true,
});

/** The format in which one value is a moment. */
export function momentFormatOf(value: Value): MomentFormat | null {
  if (typeof value === 'number' || typeof value === 'bigint') {
    const unit = unitOf(Number(value));
    return unit ? counted(unit, !Number.isInteger(Number(value))) : null;
  }
  if (typeof value !== 'string' || readText(value) === null) return null;
  const [, separator, seconds, fraction = '', suffix = ''] = SPELLING.exec(value) ?? [];
  if (separator === undefined) return null;
  // JavaScript always writes its three digits. Python and Ruby leave out a fraction of zero.
  const isPadded = fraction.length === 3 || /^0+$/.test(fraction);
  return {
    type: 'moment',
    storage: { separator, hasSeconds: seconds !== undefined, isPadded, suffix },
    digits: fraction.length,
    isInstant: suffix !== '',
    isUniform: true,
  };
}

/** The format that most agree on. Between spellings of text the most common wins, since an app reads them all. */
export function agreed(formats: readonly MomentFormat[]): MomentFormat {
  const groups = new Map<string, MomentFormat[]>();
  for (const format of formats) {
    const { storage } = format;
    const key = typeof storage === 'object' && storage ? storage.separator + storage.suffix : String(storage);
    if (!groups.get(key)?.push(format)) groups.set(key, [format]);
  }
  const [most = []] = [...groups.values()].sort((a, b) => b.length - a.length);
  const [first] = most;
  if (!first?.storage) return UNTOLD;
  const spellings = (some: readonly MomentFormat[]): Spelling[] =>
    some.flatMap(({ storage }) => (typeof storage === 'object' && storage ? storage : []));
  const alike = isUnit(first.storage) ? most : spellings(formats);
  if (alike.length < formats.length * MAJORITY) return UNTOLD;

  const digits = Math.max(...most.map((each) => each.digits));
  const format = { ...first, digits, isUniform: groups.size === 1 };
  if (typeof first.storage === 'string') return format;
  const hasSeconds = spellings(most).some((each) => each.hasSeconds);
  const isPadded =
    most.every((each) => each.digits === digits) && spellings(most).some((each) => each.isPadded);
  return { ...format, storage: { ...first.storage, hasSeconds, isPadded } };
}

function momentsIn(values: readonly Value[]): MomentFormat {
  const format = agreed(values.flatMap((value) => momentFormatOf(value) ?? []));
  const { storage } = format;
  if (typeof storage === 'string' || !storage || !/[1-9]/.test(storage.suffix)) return format;
  // Such offsets are those of the writer's clock, and change with it. So they need not be kept, and do not sort.
  if (values.length === 1)
    return { ...(momentFormatOf(new Date(0).toISOString()) ?? format), isUniform: false };
  return format.isUniform
    ? format
    : { ...format, storage: { ...storage, suffix: storage.suffix.replace('-', '+').replace(/\d/g, '0') } };
}

/** The format that a column's own values show, or null. `values` has no null and no empty text. */
export function sampledFormat(column: Column, values: readonly Value[], isKey: boolean): Format | null {
  const { kind, type, base } = column;
  const name = wordsOf(column.name);
  const texts = values.filter((value) => typeof value === 'string');
  const numbers = values
    .filter((value) => typeof value === 'number' || typeof value === 'bigint')
    .map(Number);
  const allMatch = (test: (text: string) => boolean): boolean =>
    texts.length === values.length && texts.every(test);
  const isMoment = (value: Value): boolean => momentFormatOf(value) !== null;
  const isDeclaredTime = base === null && /^time\b/i.test(type);
  if (values.length === 0) return null;

  if (kind === 'datetime' || kind === 'date' || isDeclaredTime) {
    const moments = values.filter(isMoment);
    if (kind === 'date' ? moments.length > values.length / 2 : moments.length > 0) return momentsIn(moments);
    // Numbers that are no usual count, such as Julian days, must not get text among them.
    if (numbers.length > texts.length && numbers.some((number) => number !== 0)) return UNTOLD;
  }
  if (kind === 'boolean') {
    const words = WORDS.map((pair) => pair.split(' ') as [string, string]);
    const found = words.find((pair) => allMatch((text) => pair.includes(text)));
    return found ? { type: 'boolean', words: found } : null;
  }

  const isLoose = kind === 'other' && base === null;
  if (
    (kind === 'integer' || kind === 'real' || kind === 'decimal' || isLoose) &&
    numbers.length > 0 &&
    !isKey
  ) {
    const isFlag =
      (FLAG_NAME.test(name) || /^tinyint\(1\)$/i.test(type)) && (column.choices?.length ?? 2) === 2;
    if (kind === 'integer' && isFlag && values.every((value) => value === 0 || value === 1))
      return { type: 'boolean' };
    // Zero and -1 stand for "never". A name such as `build_time` may be that of a duration, so it needs recent moments.
    const counts = numbers.filter((number) => number !== 0 && number !== -1);
    const isRecent = (count: number): boolean => {
      const seconds = count / 10 ** UNITS[unitOf(count) ?? 'seconds'];
      return seconds > 6e8 && seconds < 4.2e9;
    };
    const isCounted = MOMENT_NAME.test(name)
      ? counts.some(isMoment)
      : TIME_NAME.test(name) &&
        !ID_NAME.test(name) &&
        counts.filter(isRecent).length > counts.length * MAJORITY;
    if (isCounted) return momentsIn(values.filter(isMoment));
  }
  if (isLoose && !isDeclaredTime && numbers.length === values.length) return { type: 'number' };
  if ((kind !== 'text' && !isLoose) || column.choices !== null) return null;

  const isConvincing = new Set(texts).size >= CONVINCING;
  if (isDeclaredTime || TIME_NAME.test(name) || isConvincing) {
    if (allMatch(isMoment)) return momentsIn(values);
    if (allMatch(isDay)) return { type: 'date' };
    const times = texts.map((text) => TIME.exec(text));
    // In a column of text, 03:45 may as well be the length of a song.
    if (allMatch((text) => TIME.test(text)) && (isDeclaredTime || /\b(at|time|starts?|ends?)$/.test(name)))
      return {
        type: 'time',
        hasSeconds: times.some((time) => time?.[2] !== undefined),
        digits: Math.max(...times.map((time) => time?.[3]?.length ?? 0)),
      };
  }
  const isId = isKey || ID_NAME.test(name) || /uuid|guid/i.test(type) || column.size === 32;
  const uuids = texts.map((text) => UUID.exec(text));
  const hasDashes = uuids[0]?.[1] === '-';
  if (
    (isId || (isConvincing && hasDashes)) &&
    allMatch((text) => UUID.exec(text)?.[1] === (hasDashes ? '-' : ''))
  )
    return {
      type: 'uuid',
      hasDashes,
      isUpperCase: texts.some((text) => /[A-F]/.test(text)) && !texts.some((text) => /[a-f]/.test(text)),
      version: uuids.every((uuid) => uuid?.[2] === '7') ? 7 : 4,
      isCertain: true,
    };
  if (isId && allMatch((text) => /^c[\da-z]{24}$/.test(text))) return { type: 'cuid', version: 1 };
  // MongoDB's IDs have the same length, in hexadecimal.
  if (isId && allMatch((text) => /^(?![\da-f]+$)[a-z][\da-z]{23}$/.test(text)))
    return { type: 'cuid', version: 2 };
  return null;
}
