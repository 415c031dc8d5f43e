import { sql } from 'kysely';
import { groupsWithSpaces, plainDay, plainNumber } from '../../text/locale.js';
import { all, any, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import { spelledUuid, toFlag } from '../model/convert.js';
import { readNumber } from '../model/convert-number.js';
import { transitionsOf } from '../model/moments.js';
import type { AdminContext } from '../model/context.js';
import type { Table } from '../model/table.js';
import { spellingsOf } from './folding.js';

const MOST_CHARACTERS = 200;
/** Each word takes several parameters for each column, and a statement can have only so many. */
const MOST_WORDS = 20;
/** With zeros for digits, what a list shows of a moment. */
const MOMENT_SHAPE = '0000-00-00 00:00:00.000000000';

const WORD = /[^\s\0]+/g;
const SPACED_NUMBER_OR_WORD = /-?[1-9]\d{0,2}(\s\d{3})+(,\d+)?(?!\S)|[^\s\0]+/g;

/** Where a list shows 1 234,5, that is one word. */
export const wordsIn = (search: string, locale?: string): string[] =>
  [
    ...new Set(
      Array.from(search.toWellFormed())
        .slice(0, MOST_CHARACTERS)
        .join('')
        .match(groupsWithSpaces(locale) ? SPACED_NUMBER_OR_WORD : WORD),
    ),
  ].slice(0, MOST_WORDS);

/** Whether one of the columns holds a word, as a list shows it. A number, a Yes or a No must be the whole value. */
export function holds(admin: AdminContext, columns: readonly Column[], word: string): Sql {
  const {
    database,
    language: { locale },
    translate,
  } = admin;
  const [spellings, number] = [spellingsOf(word), readNumber(plainNumber(word, locale))];
  const inText = (text: Sql, words = spellings): Sql =>
    any(words.map((each) => database.contains(text, each)));
  // An export writes a moment with a T and an offset, which a list leaves out.
  const time =
    plainDay(word, locale) ??
    word.replace(/(?<=\d)T(?=\d)/, ' ').replace(/(?<=:\d\d)(\.\d+)?(Z|[+-]\d\d:\d\d)$/, '');
  const shape = time.replace(/\d/g, '0');
  const isTime = MOMENT_SHAPE.slice(0, shape.includes('.') ? undefined : 19).includes(shape);

  function conditionsFor(column: Column): Sql[] {
    const { kind, format, base } = column;
    const field = sql.id(column.name);
    const equal = typeof number === 'string' ? [] : [database.compare(column, '=', number.text)];
    // SQLite lets a column of numbers hold text, which sorts after them. The plus keeps it from reading '' as a number.
    const stray =
      base === null && column.generated !== 'serial' ? [sql`+${field} >= '' and ${inText(field)}`] : [];
    const isNative = base !== null && kind !== 'text';
    switch (format?.type) {
      case 'boolean': {
        const is = (truth: boolean): Sql => sql`${field} = ${database.bind(toFlag(truth, column), column)}`;
        const answer = ['Yes', 'No']
          .filter((text) => translate(text).toLowerCase() === word.toLowerCase())
          .map((text) => is(text === 'Yes'));
        const other = sql`not (${any([is(true), is(false)])}) and ${inText(field)}`;
        return kind === 'boolean' && isNative ? answer : [...answer, other];
      }
      case 'date':
      case 'moment': {
        if (isTime && format.type === 'moment' && (format.isInstant || !format.isUniform)) {
          const shown = shownMoment(admin, column, format.isInstant);
          // A year before 1 is shown as it is read, with its Z.
          const asRead = isNative && word.endsWith('Z') ? [inText(database.read(column))] : [];
          return [sql`${shown} like ${`%${time.replace(/\.\d*$/, '')}%`}`, ...asRead];
        }
        if (kind === 'integer' || kind === 'real') return [...equal, ...stray];
        if (isNative)
          return isTime || /^bc$|infinity/i.test(word)
            ? [inText(database.read(column), spellingsOf(time))]
            : [];
        const asDay = plainDay(word, locale) === null ? [] : [inText(field, spellingsOf(time))];
        return [...asDay, ...(base === null ? [...equal, ...stray] : [inText(field)])];
      }
      case 'money':
        return [...equal, inText(field)];
      case 'uuid':
        return [inText(field, spellingsOf(spelledUuid(word, format) ?? word))];
      case 'number':
        return [...equal, ...stray];
      case 'cuid':
      case 'time':
      case undefined:
        if (kind === 'integer' || kind === 'real' || kind === 'decimal')
          // SQLite writes infinity as "Inf".
          return /^(nan|-?infinity)$/i.test(word)
            ? [inText(field, spellingsOf(word.replace(/inity$/i, '')))]
            : [...equal, ...stray];
        return kind === 'binary' || kind === 'boolean' ? [] : [inText(field)];
    }
  }
  return any(columns.flatMap(conditionsFor));
}

/** Whether the name by which a row is shown holds a word. */
export function titleHolds(admin: AdminContext, { titleColumns, spareTitles }: Table, word: string): Sql {
  const isUnnamed = all(titleColumns.map(({ name }) => sql`trim(coalesce(${sql.id(name)}, '')) = ''`));
  const spare = spareTitles.length > 0 ? [all([isUnnamed, holds(admin, spareTitles, word)])] : [];
  return any([holds(admin, titleColumns, word), ...spare]);
}

/** A row with no name is shown as its table's label and its key, as in "Order 7". */
export const isInLabel = ({ label }: Table, word: string): boolean =>
  wordsIn(label.toLowerCase()).includes(word.toLowerCase());

/** The text of a moment in the admin's zone. The subquery makes the database read the moment only once. */
function shownMoment({ database, timeZone }: AdminContext, column: Column, isInstant: boolean): Sql {
  const seconds = database.seconds(column);
  if (!isInstant || timeZone === 'UTC') return database.clock(seconds);
  const cases = transitionsOf(timeZone).map(
    ([from, ahead]) => `when baton_utc >= ${Math.max(from, -1e15)} then ${ahead}`,
  );
  return sql`(select ${database.clock(sql`baton_local`)} from
    (select baton_utc + case ${sql.raw(cases.join(' '))} end as baton_local from
      (select ${seconds} as baton_utc limit 1) as baton_stored limit 1) as baton_shifted)`;
}
