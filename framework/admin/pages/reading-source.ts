import {
  FIND_MATCHING,
  type GridCriteria,
  type GridList,
  type GridQuery,
  type GridSource,
} from '../../forms/index.js';
import type { Column } from '../database/schema.js';
import { TookTooLongError } from '../database/took-too-long.js';
import type { Row } from '../options.js';
import { gridExtentOf, LINE, wholeOf } from '../rows/extent.js';
import { isReading, MOST_COUNTED, type Query, type Reader } from '../rows/reader.js';
import { LONGEST_SHOWN } from './column-field.js';
import type { Filter } from './filters.js';

type Named = readonly { name: string }[];

/** What a grid shows, and so what is read for it. */
export interface Shown {
  columns: Named;
  exported: Named;
  filters: readonly Filter[];
  /** The grid is all that its page is about. */
  isAlone: boolean;
}

export function readingSource(
  reader: Reader,
  { columns, exported, filters, isAlone }: Shown,
): GridSource<Row> {
  const { access, table } = reader;
  // A column with no name is shown under another.
  const columnsIn = (entries: Named): Column[] =>
    table.columns.filter((column) => column.name === '' || entries.some(({ name }) => name === column.name));
  const queryOf = ({ search, sort, direction, filters: chosen = {} }: GridCriteria): Query => ({
    search,
    sort: sort === null ? [] : [table.column(sort)],
    direction,
    conditions: filters.flatMap((filter) => {
      const { name } = filter.shown;
      return Object.hasOwn(chosen, name) ? filter.condition(chosen[name] as never) : [];
    }),
  });

  async function list(asked: GridQuery): Promise<GridList<Row>> {
    const { offset, limit } = asked;
    const query = queryOf(asked);
    const most = Math.ceil((offset + 2 * limit) / MOST_COUNTED) * MOST_COUNTED;
    // Counting needs no order, so it is the quicker way to learn that nothing matches. It also tells where to stop.
    const counted = await reader.count(query, most + 1);
    const extent = gridExtentOf(table, columnsIn(columns), LINE);
    const items =
      counted > offset ? await reader.page(query, offset, Math.min(limit, counted - offset), extent) : [];
    return counted > most ? { items, total: most, totalIs: 'minimum' } : { items, total: counted };
  }

  /** The grid stays, with the search and the filters that can make the next try quicker. */
  function explain(error: unknown): GridList<Row> {
    if (!(error instanceof TookTooLongError)) throw error;
    if (isAlone && !access.request.isAjax()) access.handler.getResponse().setStatusCode(error.status);
    return { items: [], total: 0, problem: table.translate(error.message) };
  }

  return {
    list: (asked) => list(asked).catch(explain),
    find(id) {
      const edited = table.fields.map(({ column }) => column);
      // A write checks, and reports, the whole row.
      return reader.find(
        id,
        isReading(access) ? gridExtentOf(table, edited, LONGEST_SHOWN + 1) : wholeOf(table),
      );
    },
    stream: (asked) => reader.stream(queryOf(asked), gridExtentOf(table, columnsIn(exported), null)),
    [FIND_MATCHING]: (asked) =>
      reader.stream(queryOf(asked), isReading(access) ? gridExtentOf(table, [], LINE) : wholeOf(table)),
  };
}
