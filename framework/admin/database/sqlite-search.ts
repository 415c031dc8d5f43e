import { sql } from 'kysely';
import { any, likePattern, rowsOf, type Connection, type Database, type Sql, type Word } from './database.js';

interface Settings {
  isUtf8: boolean;
  /** From SQLite 3.43 on. It saves a copy of each text. */
  hasOctetLength: boolean;
}

export async function sqliteSearch(db: Connection): Promise<Database['contains']> {
  const [found] = await rowsOf<Record<'encoding' | 'version' | 'ignoresCase', string>>(
    db,
    sql`select encoding, sqlite_version() as version, cast('a' like 'A' as text) as "ignoresCase" from pragma_encoding`,
  );
  const settings = {
    isUtf8: found?.encoding === 'UTF-8',
    hasOctetLength: Number(found?.version.split('.')[1]) >= 43,
  };
  // The app may have set `case_sensitive_like` on its connection.
  return (text, word) => contains(found?.ignoresCase === '1' ? text : sql`lower(${text})`, word, settings);
}

/** The accents of the Latin, Greek and Cyrillic letters, where text has them apart from their letter. */
const MARKS =
  '\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0309\u030a\u030b\u030c\u030f\u0311\u0313\u0314\u031b' +
  '\u0323\u0324\u0325\u0326\u0327\u0328\u032d\u032e\u0330\u0331\u0342\u0345';

/** A loop, since as many calls of `replace` inside each other would overflow SQLite's parser. */
const withoutMarks = (text: Sql): Sql =>
  sql`(with recursive baton_bare(baton_text, baton_step) as (select ${text}, 1
    union all select replace(baton_text, substr(${sql.lit(MARKS)}, baton_step, 1), ''), baton_step + 1
      from baton_bare where baton_step <= ${sql.lit(MARKS.length)})
    select baton_text from baton_bare where baton_step > ${sql.lit(MARKS.length)})`;

function globPattern({ letters }: Word): string {
  const sets = letters.map((forms) => (/^[\]^]$/.test(forms.join('')) ? forms[0] : `[${forms.join('')}]`));
  return `*${sets.join('')}*`;
}

/**
 * `glob` with the forms of each letter takes 25 times as long as `like`, so it is kept for text that needs it. Each
 * byte beyond one for a character can spoil at most one third of the word, so with two or fewer, `like` finds a third.
 */
function contains(text: Sql, word: Word, { isUtf8, hasOctetLength }: Settings): Sql {
  const like = (part: string): Sql =>
    /[\\%_]/.test(part)
      ? sql`${text} like ${likePattern(part)} escape '\\'`
      : sql`${text} like ${likePattern(part)}`;
  const bytes = sql`cast(${text} as blob)`;
  const hasMarks = isUtf8
    ? sql`instr(${bytes}, x'cc') or instr(${bytes}, x'cd')`
    : sql`${text} glob ${sql.lit(`*[${MARKS}]*`)}`;
  const exact = sql`(case when ${hasMarks} then ${withoutMarks(text)} else ${text} end) glob ${globPattern(word)}`;
  const surplus = sql`${hasOctetLength ? sql`octet_length(${text})` : sql`length(${bytes})`} - length(${text})`;
  const { ascii } = word;
  if (ascii === null) return sql`${surplus} > 0 and ${exact}`;
  const thirds = [0, 1, 2].map((at) => ascii.slice((at * ascii.length) / 3, ((at + 1) * ascii.length) / 3));
  return sql`case ${surplus} when 0 then ${like(ascii)} else ${any([sql`${surplus} > 2`, ...thirds.map(like)])} and ${exact} end`;
}
