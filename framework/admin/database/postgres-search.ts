import { sql } from 'kysely';
import { likePattern, type Sql, type Word } from './database.js';

/** A regular expression takes four times as long as `like`, so it is kept for text that is not ASCII. */
export function postgresContains(value: Sql, { ascii, letters }: Word, encoding: string): Sql {
  const text = sql`(${value}::text collate "C")`;
  const plain = ascii === null ? sql`false` : sql`lower(${text}) like ${likePattern(ascii)}`;
  if (encoding === 'UTF8') {
    const sets = letters.map((forms) => `[${forms.join('').replace(/[\\\][^-]/g, '\\$&')}]`);
    // Not as a `case`, which the planner expects half of all rows to pass, so that it reads them in one process.
    return sql`${plain} or (octet_length(${text}) > length(${text}) and ${text} ~ ${sets.join('[\\u0300-\\u036f]*')})`;
  }
  // The server refuses a pattern with a letter that its encoding lacks. So both sides become UTF-8, in hexadecimal.
  const sets = letters.map(
    (forms) => `(?:${forms.map((form) => Buffer.from(form).toString('hex')).join('|')})`,
  );
  const bytes = sql`convert_to(${text}, ${encoding === 'SQL_ASCII' ? encoding : 'UTF8'})`;
  return sql`case when ${text} !~ '[^\\x01-\\x7f]' then ${plain}
    else encode(${bytes}, 'hex') ~ ${`^(?:..)*${sets.join('(?:cc..|cd[89a].)*')}`} end`;
}
