import type { Expression, ExpressionBuilder, Kysely, SqlBool } from 'kysely';
import type { MaybePromise } from '../async/maybe-promise.js';
import type { FormField, GridColumn, GridFilter, GridTool } from '../forms/index.js';
import type { Guard, HandlerClass, Html, HTTPRequest, RequestHandler } from '../index.js';
import type { NewValue, Value } from './database/values.js';

/** A row's values by the names of their columns. It has no secret column that the options do not list. */
export type Row = Readonly<Record<string, Value>>;

export type Changes = Readonly<Record<string, NewValue | Date>>;

/** Kysely's expression builder, for a table whose columns are not known to the compiler. */
export type Builder = ExpressionBuilder<Record<string, Record<string, unknown>>, string>;

/** All rows or none, the value (or list of values) that some columns must have, or a Kysely expression. */
export type Condition =
  | boolean
  | Readonly<Record<string, NewValue | readonly NewValue[]>>
  | Expression<SqlBool>
  | Expression<unknown>;

/** What a tool may do to its table. Each call keeps to the guards and the row filter, and reaches `onWrite`. */
export interface TableWriter {
  create(values: Changes): Promise<Row>;
  update(row: Row, changes: Changes): Promise<Row>;
  delete(rows: readonly Row[]): Promise<void>;
  /** Makes all writes of `work` one transaction. If it throws, none of them is kept. */
  transaction<T>(work: (transaction: TableWriter & Transaction) => MaybePromise<T>): Promise<T>;
}

/** Writes that are not yet committed. */
export interface Transaction {
  /** The transaction's connection, which sees those writes. What is written through it is not checked or reported. */
  db: Kysely<Record<string, Record<string, unknown>>>;
  writes: readonly Write[];
  request: HTTPRequest;
  /** Writes to any table within the transaction, under that table's guards and row filter. */
  table(name: string): TableWriter;
}

/** A column's field. Options other than `name` and `type` go to the field. */
export interface ColumnField {
  name: string;
  /** The field's class, in place of the one that suits the column. */
  type?: new (name: string, options: never) => FormField;
  [option: string]: unknown;
}

export type OwnFilter = GridFilter & { where: (value: never, builder: Builder) => Condition };

/** As a method, so that an app may give its parameters narrower types. */
interface RowFilter {
  where(request: HTTPRequest, builder: Builder): MaybePromise<Condition>;
}

export type FormatName =
  | 'seconds'
  | 'milliseconds'
  | 'microseconds'
  | 'nanoseconds'
  | 'iso'
  | 'utc'
  | 'local'
  | 'date'
  | 'time'
  | 'boolean'
  | 'number'
  | 'uuid'
  | 'hex-uuid'
  | 'cuid'
  | 'plain';

/** A new row's value, or a function that gives it when the row is saved. */
export type Default = NewValue | Date | ((request: HTTPRequest) => MaybePromise<NewValue | Date>);

export interface TableOptions {
  /** The table's name in the menu and in headings. */
  label?: string;
  /** What a row is called: a column, several columns, or a function. */
  title?: string | readonly string[] | ((row: Row) => string);
  /** The columns of the list and of its export. One with `render` need not be in the table. */
  columns?: readonly (string | GridColumn<Row>)[];
  /** The fields of a row's page. */
  fields?: readonly (string | ColumnField)[];
  filters?: readonly (string | OwnFilter)[];
  /** The columns that a search looks in. */
  search?: readonly string[];
  order?: { sort: string; direction?: 'asc' | 'desc' };
  pageSize?: number;
  /** Makes further tools, for a request that may write to the table. */
  tools?(table: TableWriter, request: HTTPRequest): readonly (GridTool<Row> | false | null | undefined)[];
  /** How columns store their values, where the rows do not show it: a name, or an example of a stored moment. */
  formats?: Readonly<Record<string, FormatName | `${number}-${string}`>>;
  /** Values for the columns that a new row is not given. */
  defaults?: Readonly<Record<string, Default>>;
  /** Overrules the admin's option of this name. */
  newKeys?: boolean;
  /** Overrules the admin's option of this name. */
  timestamps?: boolean;
  /** The tables that have a grid on a row's page. */
  children?: readonly string[];
  /** The columns that tell the rows of a view apart, so that each has a page. */
  key?: string | readonly string[];
  /** False leaves the table out of the menu only. */
  menu?: boolean;
  hidden?: boolean;
  readonly?: boolean;
  /** Who may see the table. */
  read?: Guard;
  /** Who may change it. */
  write?: Guard;
  /**
   * The row filter: which rows exist for a request. `'parent'` is those whose parent the person may see.
   * `'all'` says that the table is open on purpose.
   */
  where?: RowFilter['where'] | 'parent' | 'all';
  /** Further columns to treat as secrets. */
  secret?: readonly string[];
}

/** A row that was added, changed or deleted. */
export interface Write {
  action: 'create' | 'update' | 'delete';
  table: string;
  /** The values of the key's columns, as they were before an update. */
  key: Row;
  before: Row | null;
  after: Row | null;
  /** The columns that were written, with their new values. */
  changes: Row;
  /** What the database did to other rows for this write, or for all the deletes of its batch. */
  cascades: readonly { table: string; action: 'delete' | 'update'; count: number }[];
  request: HTTPRequest;
}

/** A handler's class that says where it belongs. */
export type SectionClass = HandlerClass & { url_segment: string; menu_title?: string };

export type Section =
  | (SectionClass & (new () => RequestHandler))
  | { class: SectionClass; create?(request: HTTPRequest): MaybePromise<RequestHandler>; guard?: Guard };

/** The person who is signed in. */
export interface User {
  name: string;
}

export interface AdminOptions {
  /** Who may enter. It covers every URL of the admin. */
  guard: Guard;
  /** Who may change anything. By default, all who may enter. */
  write?: Guard;
  readonly?: boolean;
  /** The admin's name. By default, the database's. */
  title?: string;
  /** Options by the name of their table. False hides a table. */
  tables?: Readonly<Record<string, TableOptions | false>>;
  /** Hides every table but these, and gives the menu its order. */
  only?: readonly string[];
  /** On PostgreSQL, the schemas to show besides the search path. True shows all. */
  schemas?: boolean | readonly string[];
  /** False gives a new row no UUID or cuid as its key. */
  newKeys?: boolean;
  /** False leaves columns such as `created_at` and `updated_at` alone. */
  timestamps?: boolean;
  /** Sections of your own, each at its `url_segment`. */
  sections?: readonly Section[];
  /** Records each write in the table `baton_history`, for each row's History and Undo. */
  history?: boolean;
  /** Is called once for each transaction, after its writes. A message that it gives refuses them all. */
  beforeCommit?(transaction: Transaction): unknown;
  /** Hears of each write, once it is committed. */
  onWrite?(write: Write): unknown;
  /** The zone in which times that have one are shown and typed. UTC by default. */
  timeZone?: string;
  /** Baton's own texts, from English to yours. `koa-baton/admin` exports `german`. */
  translations?: Readonly<Record<string, string>>;
  /** A language tag such as `de-CH`, for numbers and dates. By default, what `translations` has for `en`. */
  locale?: string;
  /** How many milliseconds a statement may take. 15,000 by default. */
  timeout?: number;
  /** Who is signed in, or null for nobody. The menu and the history show the name. */
  user?(request: HTTPRequest): MaybePromise<User | null | undefined>;
  /** The URL of the sign-in page. It gets the page to come back to as `BackURL`. */
  signIn?: string;
  /** Where the menu's link "Sign out" leads. */
  signOut?: string;
  /** Markup below the menu. */
  footer?(admin: RequestHandler): MaybePromise<Html>;
}
