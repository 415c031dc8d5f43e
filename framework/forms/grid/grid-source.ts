import type { MaybePromise } from '../../async/maybe-promise.js';

/** Which rows a grid is showing, and in what order. */
export interface GridCriteria {
  /** The name of a sortable column or of the default order, or null. It is never other text from the client. */
  sort: string | null;
  direction: 'asc' | 'desc';
  /** As the user typed it, trimmed. Empty for all rows. */
  search: string;
  /** The checked value of each filter that is set, by its name. Only a grid that has filters gives this. */
  filters?: Readonly<Record<string, unknown>>;
}

export interface GridQuery extends GridCriteria {
  offset: number;
  limit: number;
}

export interface GridList<Row> {
  items: readonly Row[];
  /** The number of rows that match the search and the filters. */
  total: number;
  /** For a table that is too large to count. Paging then goes on for as long as there are rows. */
  totalIs?: 'exact' | 'estimate' | 'minimum';
  /** Why there are no rows to show, such as a search that took too long. The grid says this in their place. */
  problem?: string | null;
}

/** The key of a source's quicker way to what `find` would give for each row that matches. */
export const FIND_MATCHING = Symbol('find matching');

/** A grid offers Add, Save and Delete only where its source has the method. */
export interface GridSource<Row, Data = Record<string, unknown>> {
  /** One page. */
  list(query: GridQuery): MaybePromise<GridList<Row>>;
  /**
   * The row for an ID from the URL. It must find only rows that belong in this grid.
   * Where the grid's `key` is a list, `key` has the ID's parts by name.
   */
  find(id: string, key?: Readonly<Record<string, string>>): MaybePromise<Row | null | undefined>;
  /** Gives the new row, so that the browser can go on to it. */
  create?(data: Data): unknown;
  /** `changes` has only the fields that the person edited. It may give the row as it is now. */
  update?(row: Row, data: Data, changes: Partial<Data>): unknown;
  delete?(row: Row): unknown;
  /** Deletes all or none. Without it, `DeleteTool` calls `delete` for each row. */
  deleteMany?(rows: Row[]): unknown;
  /** What deleting the rows would take along, such as `['3 albums']`. The person is asked about that first. */
  previewDelete?(rows: Row[]): MaybePromise<readonly string[]>;
  /** All matching rows, for an export. Without it, `list` is called for one batch after another. */
  stream?(criteria: GridCriteria): AsyncIterable<Row> | Iterable<Row>;
  /** @internal */
  [FIND_MATCHING]?(criteria: GridCriteria): AsyncIterable<Row>;
}

export const memberValue = (row: unknown, name: string): unknown => Reflect.get(Object(row) as object, name);
