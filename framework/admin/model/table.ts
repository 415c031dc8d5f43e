import { BatonError } from '../../errors/baton-error.js';
import type { ForeignKey } from '../database/keys.js';
import type { Column, TableSchema } from '../database/schema.js';
import { textOf } from '../database/values.js';
import type { ColumnField, Row, TableOptions } from '../options.js';
import { named, placeOf } from './check-options.js';
import { fieldName, guessTitle, labelOf } from './names.js';

/** A foreign key, with both of its ends. */
export interface Reference extends Omit<ForeignKey, 'columns' | 'target' | 'targetColumns'> {
  table: Table;
  columns: readonly Column[];
  target: Table;
  targetColumns: readonly Column[];
}

/** A grid on a row's page: the rows that refer to it or, with `onward`, the rows that those link it to. */
export interface Relation {
  label: string;
  segment: string;
  reference: Reference;
  onward: Reference | null;
}

const nameIn = (entry: string | { name: string }): string =>
  typeof entry === 'string' ? entry : (Object(entry) as { name: string }).name;

/** A table of the database together with its options: what the admin shows of it, to anyone. */
export class Table {
  readonly name: string;
  readonly label: string;
  /** What is read of a row: all but the secret columns that the options do not list. */
  readonly columns: readonly Column[];
  /** Empty where no key may be shown. Such a table is read-only. */
  readonly key: readonly Column[];
  readonly titleColumns: readonly Column[];
  /** What `titleOf` needs of a row. */
  readonly namingColumns: readonly Column[];
  /** What the list may show, and its export holds. */
  readonly listed: readonly Column[];
  readonly searched: readonly Column[];
  readonly fields: readonly { column: Column; name: string; own: Omit<ColumnField, 'name'> }[];
  readonly references: Reference[] = [];
  readonly incoming: Reference[] = [];
  /** `incoming`, and the keys of single partitions: all that a write must follow. */
  readonly dependents: Reference[] = [];
  readonly relations: Relation[] = [];
  readonly #byName: ReadonlyMap<string, Column>;

  constructor(
    readonly schema: TableSchema,
    readonly options: TableOptions,
    secrets: ReadonlySet<Column>,
  ) {
    this.name = schema.name;
    this.label = options.label ?? labelOf(schema.name);
    this.#byName = new Map(schema.columns.map((column) => [column.name, column]));
    const find = (entries: readonly (string | { name: string })[] | undefined): Column[] | undefined =>
      entries?.map((entry) => this.column(nameIn(entry)));
    const open = schema.columns.filter((column) => !secrets.has(column));

    const listed = find(
      options.columns?.filter(
        (each) => !(Object(each) as { render?: unknown }).render || this.#byName.has(nameIn(each)),
      ),
    );
    const fields = find(options.fields);
    const title = typeof options.title === 'function' ? undefined : options.title;
    const titled = find(typeof title === 'string' ? [title] : title);
    const searched = find(options.search);
    const filtered = find(options.filters?.filter((filter) => typeof filter === 'string'));
    const asked = [listed, fields, titled, searched, filtered].flat();
    this.columns = schema.columns.filter((column) => open.includes(column) || asked.includes(column));

    if (options.key !== undefined && !schema.isView)
      throw new BatonError(
        `${placeOf(this.name)}: "key" is for a view. A table needs a primary key of its own.`,
      );
    const key = find([options.key ?? schema.key].flat()) ?? [];
    this.key = key.every((column) => this.columns.includes(column)) ? key : [];
    const foreign = schema.foreignKeys.flatMap(({ columns }) => columns);
    // A name shows wherever the row is referred to, so it is never guessed from a column that was left out.
    const offered = listed && fields ? open.filter((column) => asked.includes(column)) : open;
    this.titleColumns =
      titled ??
      guessTitle(
        offered.filter(({ name }) => !foreign.includes(name)),
        this.key,
      );
    const naming = typeof options.title === 'function' ? this.columns : this.titleColumns;
    this.namingColumns = [...new Set([...this.key, ...naming])];
    const leading = this.key.length > 0 ? [...this.titleColumns, ...this.key] : [];
    this.listed = listed ?? [...new Set([...leading, ...open])];
    this.searched = searched ?? [...new Set([...this.titleColumns, ...this.listed])];

    if (options.order) this.column(options.order.sort);

    const taken = new Set<string>();
    this.fields = (fields ?? open).map((column, at) => {
      const entry = options.fields?.[at];
      const own = typeof entry === 'object' ? Object.entries(entry).filter(([name]) => name !== 'name') : [];
      return { column, name: fieldName(column.name, taken), own: Object.fromEntries(own) };
    });
  }

  get isReadonly(): boolean {
    return this.options.readonly === true || this.schema.isView || this.key.length === 0;
  }

  column(name: string): Column {
    return named(placeOf(this.name), 'column', name, this.#byName);
  }

  titleOf(row: Row): string {
    const { title } = this.options;
    const texts = (columns: readonly Column[]): string[] => columns.map(({ name }) => textOf(row[name]));
    const own = (
      typeof title === 'function' ? textOf(title(row)) : texts(this.titleColumns).join(' ')
    ).trim();
    return shorten(own || `${this.label} ${texts(this.key).join(', ')}`.trim(), 120);
  }
}

/** A text as one line of at most `length` characters. */
export function shorten(text: string, length: number): string {
  const line = text
    .slice(0, length + 1)
    .replaceAll('\0', '␀')
    .replace(/\s+/g, ' ');
  return text.length > length
    ? `${line
        .slice(0, length - 1)
        .toWellFormed()
        .replace(/\uFFFD$/, '')}…`
    : line;
}
