import type { Word } from '../database/database.js';

const MARKS = /[\u0300-\u036f]/g;
/** Unicode does not take these letters apart into a plain one and an accent. */
const STROKED: Readonly<Record<string, string>> = { đ: 'd', ħ: 'h', ł: 'l', ø: 'o', ŧ: 't', ґ: 'г' };
/** Latin, Greek and Cyrillic. */
const BLOCKS = [
  [0xc0, 0x24f],
  [0x370, 0x52f],
  [0x1e00, 0x1fff],
] as const;

const isSingle = (text: string): boolean => /^.$/su.test(text);

/** Going by way of the capital joins ς with σ, and ı with i. */
function fold(letter: string): string {
  const bare = letter.normalize('NFD').replace(MARKS, '');
  const lower = [bare.toUpperCase().toLowerCase(), bare.toLowerCase()].find(isSingle) ?? letter;
  return STROKED[lower] ?? lower;
}

const FORMS = new Map<string, string[]>();
for (const [first, last] of BLOCKS)
  for (let code = first; code <= last; code++) {
    const letter = String.fromCodePoint(code);
    if (/\p{L}/u.test(letter)) FORMS.set(fold(letter), [...(FORMS.get(fold(letter)) ?? []), letter]);
  }

function formsOf(letter: string): string[] {
  const plain = fold(letter);
  return [...new Set([plain, plain.toUpperCase(), letter, ...(FORMS.get(plain) ?? [])])].filter(isSingle);
}

/**
 * The ways in which a word may be stored. Neither database ignores accents, nor case beyond ASCII in every locale,
 * so each form of each letter is spelled out.
 */
export function spellingsOf(typed: string): Word[] {
  const word = typed.normalize('NFD').replace(MARKS, '').normalize('NFC') || typed;
  // Korean and Japanese, too, may be stored taken apart.
  const spellings = [word, word.normalize('NFD'), word.replace(/ß/giu, 'ss'), word.replace(/ss/gi, 'ß')];
  return [...new Set(spellings)].map((spelling) => {
    const plain = Array.from(spelling, fold).join('');
    return { ascii: /^[ -~]+$/.test(plain) ? plain : null, letters: Array.from(spelling, formsOf) };
  });
}
