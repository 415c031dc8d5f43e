import { expressionBuilder, isExpression, sql } from 'kysely';
import { BatonError, describe } from '../../errors/baton-error.js';
import { passes, type HTTPRequest, type RequestHandler } from '../../index.js';
import { all, any, type Database, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import type { NewValue } from '../database/values.js';
import { placeOf } from '../model/check-options.js';
import type { AdminContext } from '../model/context.js';
import type { Reference, Table } from '../model/table.js';
import { isOpen } from '../model/tables.js';
import type { Builder, Condition, User } from '../options.js';
import { parentKeys } from './parents.js';
import { nameOf } from './row.js';

/** Some of a table's rows. */
export interface Scope {
  condition: Sql;
  /** The values that all those rows have, and that a new one is given. */
  fixed: ReadonlyMap<Column, NewValue>;
}

export const builder: Builder = expressionBuilder();

/** What one request may see and change. Each guard and row filter is asked once. */
export class Access {
  readonly database: Database;
  readonly request: HTTPRequest;
  #user: Promise<User | null> | undefined;
  #mayWriteAny: Promise<boolean> | undefined;

  constructor(
    readonly admin: AdminContext,
    readonly handler: RequestHandler,
  ) {
    this.database = admin.database;
    this.request = handler.getRequest();
  }

  readonly #passesRead = remembering(async ({ options }) => passes(options.read ?? true, this.handler));

  /** The person who is signed in. It is null for nobody, and without the option `user`. */
  user(): Promise<User | null> {
    return (this.#user ??= this.#askForUser());
  }

  async #askForUser(): Promise<User | null> {
    const user: unknown = await this.admin.options.user?.(this.request);
    if (!user) return null;
    const { name } = user as { name?: unknown };
    if (typeof name === 'string') return { name };
    // As from `({ name: session?.name })`.
    if ((name ?? null) === null && 'name' in Object(user)) return null;
    throw new BatonError(
      `admin(): "user" gave ${describe(user)}, which has no name. Give { name }, or null if nobody is signed in.`,
    );
  }

  readonly canRead = async (table: Table): Promise<boolean> =>
    table.options.hidden !== true && this.#passesRead(table);

  /** Whether the options let the request change a table, even one that is hidden or has no key. */
  readonly mayWrite = remembering(async (table) => {
    const { readonly, write = true } = this.admin.options;
    if (readonly === true || table.options.readonly === true) return false;
    this.#mayWriteAny ??= Promise.resolve(passes(write, this.handler));
    return (
      (await this.#mayWriteAny) &&
      (await this.#passesRead(table)) &&
      passes(table.options.write ?? true, this.handler)
    );
  });

  /** Whether rows may be added to and removed from a link table. One with no key has the database's own addresses. */
  async canLink(table: Table): Promise<boolean> {
    const { key, address } = table.schema;
    return key.length === 0 && address !== null
      ? (await this.canRead(table)) && this.mayWrite(table)
      : this.canWrite(table);
  }

  async canWrite(table: Table): Promise<boolean> {
    return !table.isReadonly && (await this.canRead(table)) && this.mayWrite(table);
  }

  /** The rows that the table's row filter lets through. */
  readonly scopeOf = remembering(async (table): Promise<Scope> => {
    const { where } = table.options;
    if (where === 'parent')
      return { condition: (await this.#belowParents(table, [table])) ?? any([]), fixed: new Map() };
    return this.scope(
      table,
      typeof where === 'function' ? await where.call(table.options, this.request, builder) : true,
    );
  });

  /**
   * Guards and row filters are the app's code, which may need the very connection that a transaction holds.
   * So all are asked before one starts. One that fails does so where its answer is needed.
   */
  async askAll(): Promise<void> {
    if (this.admin.history) await this.user();
    for (const table of this.admin.tables.values())
      await Promise.allSettled([
        this.#passesRead(table),
        this.mayWrite(table),
        table.isFiltered && this.scopeOf(table),
      ]);
  }

  /**
   * The rows that have a parent, and no parent that the request may not see. `path` has the tables on the way here,
   * to which no key is followed back. Null if that leaves none to follow.
   */
  async #belowParents(table: Table, path: readonly Table[]): Promise<Sql | null> {
    const visibleIn = async (parent: Table): Promise<Sql | null> => {
      if (path.includes(parent) || !parent.isRestricted) return null;
      if (!(await this.#passesRead(parent))) return any([]);
      if (parent.options.where === 'parent') return this.#belowParents(parent, [...path, parent]);
      return (await this.scopeOf(parent)).condition;
    };
    const links: { isSeen: Sql; isAbsent: Sql }[] = [];
    for (const reference of table.references) {
      const visible = await visibleIn(reference.target);
      if (visible === null) continue;
      const { keys, matches } = parentKeys(reference, visible, 'parent');
      const isAbsent = any(reference.columns.map(({ name }) => sql`${sql.id(name)} is null`));
      links.push({ isSeen: sql`exists (select 1 from ${keys} where ${matches})`, isAbsent });
    }
    for (const parent of table.schema.parents.flatMap((name) => this.admin.tables.get(name) ?? [])) {
      const visible = await visibleIn(parent);
      const isSeen = sql`exists (select 1 from (select tableoid as baton_oid, ctid as baton_tid from ${nameOf(parent)}
        where ${visible}) as baton_parent where baton_oid = tableoid and baton_tid = ctid)`;
      if (visible !== null) links.push({ isSeen, isAbsent: any([]) });
    }
    if (links.length < 2) return links[0]?.isSeen ?? null;
    const areAllAbsent = all(links.map(({ isAbsent }) => isAbsent));
    return all([sql`not (${areAllAbsent})`, ...links.map(({ isSeen, isAbsent }) => any([isSeen, isAbsent]))]);
  }

  /** The foreign keys of a table whose other row may be shown. */
  readonly referencesOf = remembering(async (table) => {
    const shown: Reference[] = [];
    for (const reference of table.references)
      if (isOpen(reference) && (await this.canRead(reference.target))) shown.push(reference);
    return shown;
  });

  /** Anything but a clear answer is an error, since a filter that forgot its `return` must not show every row. */
  scope(table: Table, condition: Condition): Scope {
    const fixed = new Map<Column, NewValue>();
    if (typeof condition === 'boolean') return { condition: condition ? all([]) : any([]), fixed };
    if (isExpression(condition)) return { condition: sql`(${condition})`, fixed };
    const entries =
      Object.getPrototypeOf((condition as unknown) ?? 0) === Object.prototype
        ? Object.entries(condition)
        : [];
    const refuse = (what: string): never => {
      throw new BatonError(
        `${placeOf(table.name)}: "where" gave ${what}. Give true, false, values by column or a Kysely expression.`,
      );
    };
    if (entries.length === 0) refuse(describe(condition));
    const conditions = entries.map(([name, wanted]) => {
      const column = table.column(name);
      const values = (Array.isArray(wanted) ? wanted : [wanted]) as unknown[];
      if (!Array.isArray(wanted)) fixed.set(column, wanted as NewValue);
      return any(
        values.map((value) =>
          isValue(value) ? this.equal([column], [value]) : refuse(`${describe(value)} for "${name}"`),
        ),
      );
    });
    return { condition: all(conditions), fixed };
  }

  equal(columns: readonly Column[], values: readonly NewValue[]): Sql {
    return all(
      columns.map((column, at) => {
        const value = values[at] ?? null;
        const name = sql.id(column.name);
        return value === null ? sql`${name} is null` : sql`${name} = ${this.database.bind(value, column)}`;
      }),
    );
  }
}

export const isValue = (value: unknown): value is NewValue =>
  value === null || value instanceof Uint8Array || /string|number|bigint|boolean/.test(typeof value);

function remembering<T>(find: (table: Table) => Promise<T>): (table: Table) => Promise<T> {
  const known = new Map<Table, Promise<T>>();
  return (table) => {
    const found = known.get(table) ?? find(table);
    known.set(table, found);
    return found;
  };
}
