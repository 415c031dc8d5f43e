import { expressionBuilder, isExpression, sql } from 'kysely';
import { BatonError, describe } from '../../errors/baton-error.js';
import { passes, type HTTPRequest, type RequestHandler } from '../../index.js';
import { all, any, type Database, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import type { NewValue } from '../database/values.js';
import { placeOf } from '../model/check-options.js';
import type { Office } from '../model/office.js';
import type { Reference, Table } from '../model/table.js';
import { isOpen } from '../model/tables.js';
import type { Builder, Condition } from '../options.js';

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

  constructor(
    readonly office: Office,
    readonly handler: RequestHandler,
  ) {
    this.database = office.database;
    this.request = handler.getRequest();
  }

  readonly canRead = remembering(
    async ({ options }) => options.hidden !== true && (await passes(options.read ?? true, this.handler)),
  );

  /** Whether the options let the request change a table, even one that is hidden or has no key. */
  readonly mayWrite = remembering(async ({ options }) => {
    if (this.office.options.readonly === true || options.readonly === true) return false;
    for (const guard of [this.office.options.write, options.read, options.write])
      if (!(await passes(guard ?? true, this.handler))) return false;
    return true;
  });

  async canWrite(table: Table): Promise<boolean> {
    return !table.isReadonly && (await this.canRead(table)) && this.mayWrite(table);
  }

  /** The rows that the table's row filter lets through. */
  readonly scopeOf = remembering(async (table) => {
    const { options } = table;
    return this.scope(table, options.where ? await options.where(this.request, builder) : true);
  });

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
