import { BatonError, describe } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import type { Format, UuidFormat } from '../database/format.js';
import type { Column } from '../database/schema.js';
import type { FormatName } from '../options.js';
import { counted, momentFormatOf } from './sampled-format.js';

export const UUID: UuidFormat = {
  type: 'uuid',
  hasDashes: true,
  isUpperCase: false,
  version: 4,
  isCertain: true,
};

/** `utc` and `local` say only which zone the column's own format is in. */
const NAMED = new Map<string, Format | null>(
  Object.entries({
    seconds: counted('seconds'),
    milliseconds: counted('milliseconds'),
    microseconds: counted('microseconds'),
    nanoseconds: counted('nanoseconds'),
    iso: momentFormatOf(new Date(0).toISOString()),
    utc: null,
    local: null,
    date: { type: 'date' },
    time: { type: 'time', hasSeconds: true, digits: 0 },
    boolean: { type: 'boolean' },
    number: { type: 'number' },
    uuid: UUID,
    'hex-uuid': { ...UUID, hasDashes: false },
    cuid: { type: 'cuid', version: 1 },
    plain: null,
  } satisfies Record<FormatName, Format | null>),
);

/** The format that the option `formats` names, or shows by an example. */
export function formatFrom(where: string, column: Column, option: unknown): Format | null {
  const refuse = (problem: string): never => {
    throw new BatonError(`${where}: the format ${describe(option)} of "${column.name}" ${problem}`);
  };
  const name = typeof option === 'string' ? option : '';
  const format = NAMED.has(name)
    ? (NAMED.get(name) ?? null)
    : (momentFormatOf(name) ??
      refuse(
        `is not known.${didYouMean(name, NAMED.keys())} Give an example of a stored moment, or one of: ${[...NAMED.keys()].join(', ')}.`,
      ));
  const { kind, base } = column;
  const isNumber =
    format?.type === 'number' ||
    format?.type === 'boolean' ||
    (format?.type === 'moment' && typeof format.storage === 'string');
  const holdsNumbers = kind === 'integer' || kind === 'real';
  const fits =
    format === null
      ? name === 'plain' || kind === 'datetime' || kind === 'text' || (base === null && kind === 'other')
      : isNumber
        ? holdsNumbers || (base === null && kind !== 'text')
        : kind === 'text' || (base === null && !holdsNumbers);
  return fits ? format : refuse(`does not suit its type, ${column.type}.`);
}
