import { sql } from 'kysely';
import type { RelationSource } from '../../forms/index.js';
import { all } from '../database/database.js';
import type { Reference } from '../model/table.js';
import type { Row } from '../options.js';
import type { Access } from '../rows/access.js';
import { extentOf, LINE } from '../rows/extent.js';
import { idOf, valuesIn } from '../rows/ids.js';
import { MOST_COUNTED, Reader } from '../rows/reader.js';
import { valuesOf } from '../rows/row.js';

/** The rows that a foreign key may lead to. An ID holds the values that the key would have. */
export function pickerSource(access: Access, { target, targetColumns }: Reference): RelationSource {
  const present = all(targetColumns.map(({ name }) => sql`${sql.id(name)} is not null`));
  const open = (): Promise<Reader> => Reader.open(access, target, present);
  const extent = extentOf(target, targetColumns, LINE);
  const choiceOf = (row: Row): { id: string; title: string } => ({
    id: idOf(targetColumns, valuesOf(row, targetColumns)),
    title: target.titleOf(row),
  });
  const byKey = (reader: Reader, ids: readonly string[]): Promise<Row[]> =>
    reader.having(
      targetColumns,
      ids.map((id) => valuesIn(id, targetColumns)).filter((values) => values !== null),
      extent,
    );

  return {
    find: async (ids) => (await byKey(await open(), ids)).map(choiceOf),
    /** The row whose key was typed comes first. A large table is not sorted by name, nor searched further. */
    async search({ search, offset, limit }) {
      const reader = await open();
      const isLarge = (await reader.count({}, MOST_COUNTED)) >= MOST_COUNTED;
      const exact = search === '' ? [] : await byKey(reader, [search]);
      const first = exact.slice(offset, offset + limit);
      if (isLarge && exact.length > 0) return first.map(choiceOf);
      const conditions = exact.map(
        (row) => sql`not (${access.equal(targetColumns, valuesOf(row, targetColumns))})`,
      );
      const { titleColumns, spareTitles, searched, options } = target;
      const within =
        options.search || titleColumns.length === 0 ? searched : [...titleColumns, ...spareTitles];
      const query = { search, within, conditions, sort: isLarge ? [] : titleColumns };
      const rest = await reader.page(query, Math.max(0, offset - exact.length), limit - first.length, extent);
      return [...first, ...rest].map(choiceOf);
    },
  };
}
