// Whether a row is switched on, and within its dates.
import { describe } from '../../../errors/baton-error.js';
import { InvalidRewriteError } from '../../errors.js';
import type { Report } from '../report.js';
import type { Cells } from './columns.js';

/** ISO 8601, and Neos's `2026-03-14-09-30-00`. */
const DATE =
  /^(\d{4})[-/](\d\d)[-/](\d\d)(?:[T -](\d\d)[:-](\d\d)(?:[:-](\d\d)(?:\.\d+)?)?\s*(Z|UTC|[+-]\d\d:?\d\d)?)?$/i;

export function isLive(cell: Cells, line: number, report: Report): boolean {
  const isOff =
    /^(disabled|inactive)$/i.test(cell('redirect')) ||
    (cell('enabled') !== '' && !readFlag('enabled', cell('enabled')));
  const now = Date.now();
  const fault = isOff
    ? 'disabled'
    : readDate(cell('end'), '23:59:59') < now
      ? 'expired'
      : readDate(cell('start'), '00:00:00') > now
        ? 'not-started'
        : null;
  if (fault !== null || cell('end') !== '') report.warn(fault ?? 'will-not-expire', line);
  return fault === null;
}

export function readFlag(column: string, text: string): boolean {
  const number = Number(text.normalize('NFKC').replace(',', '.'));
  if (number === 1 || /^(true|yes|y|on|active|enabled)$/i.test(text)) return true;
  if (number === 0 || /^(false|no|n|off|inactive|disabled)$/i.test(text)) return false;
  throw new InvalidRewriteError(`"${column}" is yes or no, or 1 or 0, not ${describe(text)}.`);
}

/** In UTC unless it says otherwise. A blank is NaN, which is neither before nor after anything. */
function readDate(text: string, usualTime: string): number {
  if (text === '') return NaN;
  const [, year, month, day, hour, minute, second = '00', zone = 'Z'] = DATE.exec(text) ?? [];
  const time = hour === undefined ? usualTime : [hour, minute, second].join(':');
  const date = Date.parse(`${[year, month, day].join('-')}T${time}${zone.replace(/utc|z/i, 'Z')}`);
  if (!Number.isNaN(date)) return date;
  throw new InvalidRewriteError(
    `the date ${describe(text)} is not in the form 2026-03-14 or 2026-03-14 09:30.`,
  );
}
