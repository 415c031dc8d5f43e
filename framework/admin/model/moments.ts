import { inZone, readTimestamp, withOffset, type Timestamp } from '../../text/wall-clock.js';
import { isUnit, unitOf, UNITS, type MomentFormat, type Spelling } from '../database/format.js';
import { integerOf, type Value } from '../database/values.js';

const DAY = 24 * 60 * 60;
const BILLION = 1_000_000_000n;

/** Ruby and Go end a moment in the word UTC. */
export const readText = (text: string): Timestamp | null =>
  readTimestamp(text.replace(/(?: ?\+00:?00)? UTC$/, 'Z'));

export const fractionOf = ({ time }: Timestamp): string => time.slice(9);

export const withFraction = (stamp: Timestamp, digits: string): Timestamp => ({
  ...stamp,
  time: stamp.time.slice(0, 8) + `.${digits}`.replace(/\.?0*$/, ''),
});

/** Whole seconds since 1970. A clock's reading counts as UTC. */
const secondsOf = ({ day, time, offset }: Timestamp): number =>
  (Date.parse(`${day}T${time.slice(0, 8)}Z`) - (offset ?? 0)) / 1000;

/** In UTC. Null outside the years 1 to 9999. */
const stampAt = (seconds: number): Timestamp | null =>
  Math.abs(seconds) < 1e12 ? readTimestamp(new Date(seconds * 1000).toISOString()) : null;

/** The moment that a stored value stands for, or null. A stray text among numbers is read too. */
export function readMoment(value: Value, { storage, isInstant }: MomentFormat): Timestamp | null {
  if (typeof value === 'string') {
    const stamp = readText(value);
    return stamp && { ...stamp, offset: stamp.offset ?? (isInstant ? 0 : null) };
  }
  if (typeof value !== 'bigint' && (typeof value !== 'number' || !Number.isFinite(value))) return null;
  const unit = isUnit(storage) ? storage : unitOf(Number(value));
  if (unit === undefined) return null;
  const nanoseconds =
    typeof value === 'bigint' || Number.isInteger(value)
      ? BigInt(value) * 10n ** BigInt(9 - UNITS[unit])
      : BigInt(Math.round(value * 10 ** (6 - UNITS[unit]))) * 1000n;
  const fraction = ((nanoseconds % BILLION) + BILLION) % BILLION;
  const stamp = stampAt(Number((nanoseconds - fraction) / BILLION));
  return stamp && withFraction(stamp, String(fraction).padStart(9, '0'));
}

/** The stored value for a moment. A clock's reading counts as UTC. Null if it is beyond the years that text can hold. */
export function writeMoment(stamp: Timestamp, storage: keyof typeof UNITS | Spelling, digits: number): Value {
  const fraction = fractionOf(stamp);
  if (isUnit(storage)) {
    const places = UNITS[storage];
    const count =
      BigInt(secondsOf(stamp)) * 10n ** BigInt(places) +
      BigInt(fraction.padEnd(places, '0').slice(0, places));
    return fraction.length > places
      ? Number(count) + Number(`0.${fraction.slice(places)}`)
      : integerOf(String(count));
  }
  const { separator, hasSeconds, isPadded, suffix } = storage;
  const ahead = readText(`2000-01-01 00:00${suffix}`)?.offset ?? 0;
  const shifted = stampAt(secondsOf(stamp) + ahead / 1000);
  if (shifted === null) return null;
  const padded = fraction !== '' || isPadded ? `.${fraction.padEnd(digits, '0')}` : '';
  const time = `${shifted.time}${padded}`;
  return `${shifted.day}${separator}${hasSeconds ? time : time.replace(/(?<=:\d\d):00$/, '')}${suffix}`;
}

/** `inZone` is slow enough to show in an export, and most admins use UTC. */
export function toZone(stamp: Timestamp, zone: string): Timestamp | null {
  return zone === 'UTC' && stamp.offset === 0 ? stamp : inZone(stamp, zone);
}

/** As ISO 8601, with its offset if it has one. */
export function isoText({ day, time, offset }: Timestamp): string {
  if (offset === null) return `${day}T${time}`;
  if (offset === 0) return `${day}T${time}Z`;
  // Before there were time zones, an offset could have seconds, which ISO 8601 cannot write.
  if (offset % 60_000 !== 0)
    return isoText(inZone({ day, time, offset }, 'UTC') ?? { day, time, offset: null });
  return `${day}T${time}${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
}

/** In seconds since 1970. Where the clocks skip midnight, the day starts an hour later. */
export function startOfDay(day: string, zone: string): number {
  const [midnight, later] = ['00:00:00', '01:00:00'].map((time) =>
    withOffset({ day, time, offset: null }, zone),
  );
  return secondsOf(midnight ?? later ?? { day, time: '00:00:00', offset: 0 });
}

/** The start of the next day. */
export function endOfDay(day: string, zone: string): number {
  const next = stampAt(secondsOf({ day, time: '00:00:00', offset: 0 }) + DAY);
  return next ? startOfDay(next.day, zone) : startOfDay(day, zone) + DAY;
}

/** From which second on a zone is how many seconds ahead of UTC. The latest comes first. */
type Transitions = readonly (readonly [from: number, ahead: number])[];

const knownTransitions = new Map<string, Transitions>([['UTC', [[-Infinity, 0]]]]);

/** From 1900 to 2100. SQLite knows no zones, and PostgreSQL's may differ from those in which the pages are shown. */
export function transitionsOf(zone: string): Transitions {
  const known = knownTransitions.get(zone);
  if (known) return known;
  const aheadAt = (seconds: number): number => {
    const stamp = stampAt(seconds);
    return ((stamp && inZone(stamp, zone)?.offset) ?? 0) / 1000;
  };
  const [first, last, step] = [Date.UTC(1900, 0) / 1000, Date.UTC(2100, 0) / 1000, 2 ** 21];
  let ahead = aheadAt(first);
  const found: [number, number][] = [[-Infinity, ahead]];
  for (let before = first; before < last; before += step) {
    if (aheadAt(before + step) === ahead) continue;
    for (let half = step / 2; half >= 1; half /= 2) if (aheadAt(before + half) === ahead) before += half;
    found.unshift([before + 1, (ahead = aheadAt(before + 1))]);
  }
  knownTransitions.set(zone, found);
  return found;
}
