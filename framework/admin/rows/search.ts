import { sql } from 'kysely';
import { any, type Database, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';

const MOST_CHARACTERS = 200;

const plain = (letter: string): string => letter.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

/** The accented forms of each Latin letter. */
const ACCENTED = new Map<string, string[]>();
for (const [first, last] of [
  [0xc0, 0x21b],
  [0x1ea0, 0x1ef9],
] as const)
  for (let code = first; code <= last; code++) {
    const letter = String.fromCodePoint(code);
    ACCENTED.set(plain(letter), [...(ACCENTED.get(plain(letter)) ?? []), letter]);
  }

/** Neither database ignores accents, nor case beyond ASCII in every locale, so the pattern spells out each form. */
function formsOf(letter: string): string[] {
  const forms = [letter, plain(letter)].flatMap((each) => [each, each.toLowerCase(), each.toUpperCase()]);
  return [...new Set([...forms, ...(ACCENTED.get(plain(letter)) ?? [])])].filter((form) =>
    /^.$/su.test(form),
  );
}

export const wordsIn = (search: string): string[] =>
  Array.from(search)
    .slice(0, MOST_CHARACTERS)
    .join('')
    .split(/[\s\0]+/)
    .filter(Boolean);

/** Whether one of the columns holds a word. A number must be the whole value. */
export function holds(database: Database, columns: readonly Column[], word: string): Sql {
  const groups = Array.from(word, formsOf);
  return any(
    columns.flatMap((column) => {
      if (column.kind === 'binary' || column.kind === 'boolean') return [];
      if (!['integer', 'real', 'decimal'].includes(column.kind)) return database.contains(column, groups);
      return sql`cast(${sql.id(column.name)} as text) = ${word}`;
    }),
  );
}
