import {
  looksLikeThousands,
  plainText,
  readDecimal,
  REFUSALS,
  type Decimal,
} from '../../text/typed-numbers.js';
import { integerOf, isInteger, type Value } from '../database/values.js';
import { refuse, type Entry } from './convert-moment.js';
import { amountOf } from './shown.js';

const EXPONENT = /^[+-]?\d+(\.\d+)?e[+-]?\d{1,3}$/i;
/** A currency's sign before or after an amount. */
const CURRENCY = /(?<=^-?)\p{Sc}\s*|\s*\p{Sc}$/u;

/** The number that stands for exactly this decimal, or null. */
export function exactly(decimal: string): number | bigint | null {
  if (isInteger(decimal)) return integerOf(decimal);
  return plainText(Number(decimal)) === decimal ? Number(decimal) : null;
}

/** A list and an export write very large and very small numbers with an exponent. */
export const readNumber = (text: string): ReturnType<typeof readDecimal> =>
  readDecimal(EXPONENT.test(text) ? plainText(Number(text)) : text);

function decimalIn(text: string): Decimal {
  const read = readNumber(text);
  return typeof read === 'string' ? refuse(REFUSALS[read]) : read;
}

/** What PostgreSQL's `real` gives back: the shortest decimal that has the same 32 bits. */
function inFourBytes(number: number): number {
  const stored = Math.fround(number);
  const shortened = [1, 2, 3, 4, 5, 6, 7, 8].map((digits) => Number(stored.toPrecision(digits)));
  return shortened.find((each) => Math.fround(each) === stored) ?? Number(stored.toPrecision(9));
}

export function toNumber(given: string, { column, isTyped }: Entry): Value {
  const { kind, base, size, scale, format } = column;
  const text = given.trim();
  if (kind !== 'integer' && (base === null ? /^-?Infinity$/ : /^(-?Infinity|NaN)$/).test(text))
    return base !== null && kind === 'decimal' ? text : Number(text);
  const isMoney = format?.type === 'money';
  // A row holds money as the server writes it, with a sign and the separators of its locale.
  const isHeld =
    isMoney && !isTyped && /[^\d\s.,-]/.test(text) && /[.,](\d*)\D*$/.exec(text)?.[1]?.length === scale;
  const amount =
    isHeld || (isMoney && !isTyped && scale === 0 && /\p{Sc}/u.test(text)) ? amountOf(column, text) : text;
  const { text: decimal, whole, fraction, places } = decimalIn(isMoney ? amount.replace(CURRENCY, '') : text);

  const most = kind === 'integer' ? 0 : scale;
  if (most !== null) {
    if (fraction.length > Math.max(0, most) || (isTyped && most < 3 && looksLikeThousands(text)))
      refuse(most > 0 ? 'Use at most {scale} decimal places.' : 'Enter a whole number.', { scale: most });
    if (most < 0 && whole !== '0' && !whole.endsWith('0'.repeat(-most)))
      refuse('Enter a multiple of {step}.', { step: `1${'0'.repeat(-most)}` });
    if (size !== null && whole.replace(/^0$/, '').length + most > size) refuse(REFUSALS.inexact);
  }
  if (kind === 'integer') return isInteger(decimal) ? integerOf(decimal) : refuse(REFUSALS.inexact);
  if (base !== null && kind !== 'real') {
    const padded = fraction.padEnd(scale ?? places, '0');
    return `${decimal.split('.')[0] ?? ''}${padded && `.${padded}`}`;
  }
  const stored = base === 'real' ? inFourBytes(Number(decimal)) : Number(decimal);
  const exact = kind === 'real' ? (plainText(stored) === decimal ? stored : null) : exactly(decimal);
  return exact ?? refuse('The database would store this as {value}.', { value: stored });
}
