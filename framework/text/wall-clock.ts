import { BatonError, describe } from '../errors/baton-error.js';

/** A day and a time as text, in its parts. */
export interface Timestamp {
  day: string;
  /** `HH:mm:ss`, with any fraction. */
  time: string;
  /** Milliseconds ahead of UTC, or null if the text names no offset. */
  offset: number | null;
}

const TIMESTAMP =
  /^(\d{4}-\d\d-\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(\.\d{1,9})?)? ?(?:(Z)|([+-])([01]\d)(?::?([0-5]\d))?)?)?$/i;
const DAY_LENGTH = 24 * 60 * 60 * 1000;

export const isDay = (text: string): boolean =>
  /^(?!0000)\d{4}-\d\d-\d\d$/.test(text) &&
  (new Date(text).toJSON() as string | null)?.startsWith(text) === true;

/** Reads the forms of ISO 8601 and SQL. A day alone is its midnight. */
export function readTimestamp(text: string): Timestamp | null {
  const [, day = '', hour = '00', minute = '00', second = '00', fraction = '', utc, sign, hours, minutes] =
    TIMESTAMP.exec(text.trim()) ?? [];
  if (!isDay(day)) return null;
  const ahead = sign === undefined ? null : Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes ?? 0));
  return {
    day,
    time: `${hour}:${minute}:${second}${fraction.replace(/\.?0*$/, '')}`,
    offset: utc === undefined ? ahead && ahead * 60_000 : 0,
  };
}

/** What a clock in the zone shows at that instant. A timestamp with no offset is a clock's reading already. */
export function inZone(stamp: Timestamp, zone: string): Timestamp | null {
  if (stamp.offset === null) return stamp;
  const instant = secondsAsUtc(stamp) - stamp.offset;
  const offset = zoneOffset(instant, zone);
  const [, day, time] = /^(\d{4}-.{5})T(.{8})/.exec(new Date(instant + offset).toISOString()) ?? [];
  return day === undefined ? null : { day, time: `${time ?? ''}${stamp.time.slice(8)}`, offset };
}

/**
 * A clock's reading with the zone's offset at that time. It is null in the hour that clocks skip, and the earlier
 * of the two in the hour that they repeat.
 */
export function withOffset(stamp: Timestamp, zone: string): Timestamp | null {
  if (stamp.offset !== null) return stamp;
  const reading = secondsAsUtc(stamp);
  const offset = [reading - DAY_LENGTH, reading + DAY_LENGTH]
    .map((near) => zoneOffset(near, zone))
    .find((each) => zoneOffset(reading - each, zone) === each);
  return offset === undefined ? null : { ...stamp, offset };
}

export function checkZone(where: string, zone: string | undefined): void {
  try {
    if (zone !== undefined) zoneOffset(0, zone);
  } catch {
    throw new BatonError(`${where}: "timeZone" is a name such as "Europe/Berlin", not ${describe(zone)}.`);
  }
}

const secondsAsUtc = ({ day, time }: Timestamp): number => Date.parse(`${day}T${time.slice(0, 8)}Z`);

/** A format is slow to make, and there are only some hundred zones. */
const formats = new Map<string, Intl.DateTimeFormat>();

function zoneOffset(instant: number, timeZone: string): number {
  const key = timeZone.toLowerCase();
  const format = formats.get(key) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  formats.set(key, format);
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+−-])(\d\d):(\d\d)(?::(\d\d))?/.exec(format.format(instant)) ?? [];
  const size = ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
  return sign === '+' ? size : 0 - size;
}
