const DIGIT = /\p{Nd}/u;
const SIGNS: Readonly<Record<string, string>> = {
  '−': '-',
  '－': '-',
  '＋': '+',
  '．': '.',
  '，': ',',
  '٫': '.',
  '٬': ' ',
};

/** Text with the digits and signs of any script as ASCII, and without outer spaces or marks of direction. */
export function inAscii(text: string): string {
  return text
    .replace(/\p{Bidi_Control}/gu, '')
    .trim()
    .replace(/[^ -~]/gu, (character) =>
      DIGIT.test(character) ? asciiDigit(character) : (SIGNS[character] ?? character),
    );
}

/** Unicode lays out every set of digits as a run from 0 to 9, and some sets follow each other. */
function asciiDigit(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  let first = code;
  while (DIGIT.test(String.fromCodePoint(first - 1))) first--;
  return String((code - first) % 10);
}

/** Each way to write a number: its whole part, with any separators, and its fraction. */
const SPELLINGS = [
  /^(\d*)(?:[.,](\d*))?$/,
  /^([1-9]\d{0,2}(?:[\s'’]\d{3})+)(?:[.,](\d+))?$/,
  /^([1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.(\d+))?$/,
  /^([1-9]\d{0,2}(?:\.\d{3})+)(?:,(\d+))?$/,
];

export const REFUSALS = {
  ambiguous: 'The comma could mark thousands or decimals. Leave it out, or use a point for decimals.',
  malformed: 'Enter a number.',
  inexact: 'That number is too large.',
};

export interface Decimal {
  /** The shortest way to write it, such as `-12.5`. */
  text: string;
  /** The digits before and after the point in `text`. */
  whole: string;
  fraction: string;
  /** How many digits were written after the point, with any zeros at the end. */
  places: number;
}

/** A number as a person wrote it. A lone point is always the decimal point, since that is how a field shows one. */
export function readDecimal(typed: string): Decimal | 'ambiguous' | 'malformed' {
  if (typed.length > 400) return 'malformed';
  const [, sign = '', digits = ''] = /^([+-]?)(.*)$/s.exec(inAscii(typed)) ?? [];
  if (/^[1-9]\d*,\d{3}$/.test(digits)) return 'ambiguous';
  const match = SPELLINGS.map((spelling) => spelling.exec(digits)).find((each) => each !== null);
  if (!match || !/\d/.test(digits)) return 'malformed';
  const [, before = '', after = ''] = match;
  const whole = before.replace(/\D/g, '').replace(/^0+/, '') || '0';
  const fraction = after.replace(/0+$/, '');
  const size = fraction === '' ? whole : `${whole}.${fraction}`;
  return { text: sign === '-' && size !== '0' ? `-${size}` : size, whole, fraction, places: after.length };
}

/** Half the world writes a thousand as 1.000, which is no way to write the number 1. */
export const looksLikeThousands = (text: string): boolean => /^[+-]?[1-9]\d{0,2}\.\d{3}$/.test(inAscii(text));

/** Making one for each number took a third of an import's time. */
let plainFormat: Intl.NumberFormat | undefined;

/** Never with an exponent, which `readDecimal` would refuse. */
export function plainText(number: number): string {
  const text = String(number);
  if (number !== 0 && /^[-\d.]+$/.test(text)) return text;
  plainFormat ??= new Intl.NumberFormat('en', { useGrouping: false, maximumSignificantDigits: 21 });
  return plainFormat.format(number);
}
