import { BatonError } from '../../errors/baton-error.js';
import { translator, type Language, type Translate } from '../../text/language.js';
import type { ForeignKey } from '../database/keys.js';
import type { Column, TableSchema } from '../database/schema.js';
import { textOf, type Value } from '../database/values.js';
import type { ColumnField, Row, TableOptions } from '../options.js';
import { named, placeOf } from './check-options.js';
import { fieldName, guessSpareTitles, guessTitle, isNamedAsCode, labelOf } from './names.js';
import { shownText } from './shown.js';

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
  readonly translate: Translate;
  /** What is read of a row: all but the secret columns that the options do not list. */
  readonly columns: readonly Column[];
  /** Empty where no key may be shown. Such a table is read-only. */
  readonly key: readonly Column[];
  readonly titleColumns: readonly Column[];
  /** The first of these that has a value names a row whose `titleColumns` have none. */
  readonly spareTitles: readonly Column[];
  /** What `titleOf` needs of a row. */
  readonly namingColumns: readonly Column[];
  /** Those that `render` stands in for. Their values name, find and order no row, unless an option lists them. */
  readonly masked: readonly Column[];
  /** Those that are left out as secrets. */
  readonly secrets: readonly Column[];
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
  #codes: ReadonlySet<Column> | undefined;

  constructor(
    readonly schema: TableSchema,
    readonly options: TableOptions,
    private readonly everySecret: ReadonlySet<Column>,
    readonly timeZone: string,
    readonly language: Language,
  ) {
    this.translate = translator(language);
    this.name = schema.name;
    this.label = options.label ?? labelOf(schema.name);
    this.#byName = new Map(schema.columns.map((column) => [column.name, column]));
    const find = (entries: readonly (string | { name: string })[] | undefined): Column[] | undefined =>
      entries?.map((entry) => this.column(nameIn(entry)));
    const open = schema.columns.filter((column) => !everySecret.has(column));
    find(options.secret);
    const isMasked = (entry: unknown): boolean => Boolean((Object(entry) as { render?: unknown }).render);
    this.masked =
      find(options.columns?.filter((each) => isMasked(each) && this.#byName.has(nameIn(each)))) ?? [];
    const unmasked = (columns: readonly Column[]): Column[] =>
      columns.filter((column) => !this.masked.includes(column));

    const listed = find(options.columns?.filter((each) => !isMasked(each) || this.#byName.has(nameIn(each))));
    const fields = find(options.fields);
    const title = typeof options.title === 'function' ? undefined : options.title;
    const titled = find(typeof title === 'string' ? [title] : title);
    const searched = find(options.search);
    const filtered = find(options.filters?.filter((filter) => typeof filter === 'string'));
    const asked = [listed, fields, titled, searched, filtered].flat();
    this.columns = schema.columns.filter((column) => open.includes(column) || asked.includes(column));
    this.secrets = schema.columns.filter((column) => !this.columns.includes(column));

    if (options.key !== undefined && !schema.isView)
      throw new BatonError(
        `${placeOf(this.name)}: "key" is for a view. A table needs a primary key of its own.`,
      );
    const key = find([options.key ?? schema.key].flat()) ?? [];
    this.key = key.every((column) => this.columns.includes(column)) ? key : [];
    const foreign = schema.foreignKeys.flatMap(({ columns }) => columns);
    // A name shows wherever the row is referred to, so it is never guessed from a column that was left out.
    const offered = unmasked(
      listed && fields ? open.filter((column) => [...listed, ...fields].includes(column)) : open,
    );
    const candidates = offered.filter(({ name }) => !foreign.includes(name));
    this.titleColumns = titled ?? guessTitle(candidates, this.key);
    this.spareTitles = options.title === undefined ? guessSpareTitles(candidates, this.titleColumns) : [];
    const naming =
      typeof options.title === 'function' ? this.columns : [...this.titleColumns, ...this.spareTitles];
    this.namingColumns = [...new Set([...this.key, ...naming])];
    const leading = this.key.length > 0 ? [...this.titleColumns, ...this.key] : [];
    this.listed = listed ?? [...new Set([...leading, ...open])];
    this.searched = searched ?? [...new Set([...this.titleColumns, ...unmasked(this.listed)])];

    if (options.order) this.column(options.order.sort);
    for (const name of Object.keys(options.defaults ?? {})) this.column(name);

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

  get isFiltered(): boolean {
    return this.options.where !== undefined && this.options.where !== 'all';
  }

  /** Whether some people may not see some of its rows. */
  get isRestricted(): boolean {
    return this.isFiltered || this.options.read !== undefined;
  }

  /** Also where an option shows it. */
  isSecret(column: Column): boolean {
    return this.everySecret.has(column);
  }

  column(name: string): Column {
    return named(placeOf(this.name), 'column', name, this.#byName);
  }

  /** A value as a page shows it. */
  show(column: Column, value: Value, language = this.language): string {
    const isAmount = language.locale !== undefined && this.#isAmount(column);
    return shownText(column, value, this.timeZone, language, isAmount);
  }

  /** Whether digits are grouped. Those of a key, a year or a code are not. */
  #isAmount(column: Column): boolean {
    this.#codes ??= new Set(
      this.schema.columns.filter(
        (each) =>
          this.key.includes(each) ||
          this.schema.foreignKeys.some(({ columns }) => columns.includes(each.name)) ||
          isNamedAsCode(each),
      ),
    );
    return !this.#codes.has(column) && column.holdsYears !== true;
  }

  /** An export and an import give `{}` as the language, so that a file is the same in all. */
  titleOf(row: Row, language = this.language): string {
    const { title } = this.options;
    const texts = (columns: readonly Column[]): string[] =>
      columns.map((column) => this.show(column, row[column.name] ?? null, language).trim());
    const own = (
      typeof title === 'function' ? textOf(title(row)) : texts(this.titleColumns).join(' ')
    ).trim();
    if (own) return shorten(own, 120);
    const key = this.key.filter((column) => !this.masked.includes(column));
    const spare = texts(this.spareTitles).find(Boolean) ?? '';
    return shorten(spare || `${this.label} ${texts(key).join(', ')}`.trim(), 120);
  }
}

/** A text as one line of at most `length` characters. */
export function shorten(text: string, length: number): string {
  if (text.length <= length && !/\0|[^\S ]| {2}/.test(text)) return text;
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
