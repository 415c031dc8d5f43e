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
      DIGIT.test(character) ? digitOf(character) : (SIGNS[character] ?? character),
    );
}

/** Unicode lays out every set of digits as a run from 0 to 9, and some sets follow each other. */
function digitOf(character: string): string {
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

/** A number as a person wrote it. A lone point is always the decimal point, since that is how a field shows one. */
export function readNumber(typed: string): number | 'ambiguous' | 'malformed' | 'inexact' {
  if (typed.length > 400) return 'malformed';
  const [, sign = '', digits = ''] = /^([+-]?)(.*)$/s.exec(inAscii(typed)) ?? [];
  if (/^[1-9]\d*,\d{3}$/.test(digits)) return 'ambiguous';
  const match = SPELLINGS.map((spelling) => spelling.exec(digits)).find((each) => each !== null);
  if (!match || !/\d/.test(digits)) return 'malformed';
  const number = Number(`${sign}${match[1]?.replace(/\D/g, '') ?? ''}.${match[2] ?? ''}`);
  return Math.abs(number) > Number.MAX_SAFE_INTEGER ? 'inexact' : number || 0;
}
