import { sql } from 'kysely';
import { BatonError, describe } from '../../errors/baton-error.js';
import { ConflictError, ValidationError } from '../../forms/index.js';
import { HTTPError } from '../../index.js';
import { all, any, rowsOf, type Connection, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import { Binary, type NewValue, type Value } from '../database/values.js';
import { placeOf } from '../model/check-options.js';
import type { Table } from '../model/table.js';
import type { Changes, Row, TableWriter, Write } from '../options.js';
import { isValue, type Access } from './access.js';
import { cascadesOf } from './cascade.js';
import { identityOf } from './reader.js';
import { brokenReference, explain, refuse, type Attempt, type Values } from './refusals.js';
import { cellAt, nameOf, namesOf, originOf, rowOf, selectionOf } from './row.js';

/**
 * Writes to a table for one request. Guards and row filters are the app's code, which may use the same
 * connection, so each is asked before a transaction starts.
 */
export class Writer implements TableWriter {
  constructor(
    private readonly access: Access,
    private readonly table: Table,
    /** What a new row is given, such as the key of the row whose grid it is added to. */
    private readonly fixed: Values = new Map(),
  ) {}

  async create(given: Changes): Promise<Row> {
    const { access, table } = this;
    const values = new Map([...this.#valuesIn(given), ...this.fixed, ...(await access.scopeOf(table)).fixed]);
    const bound = [...values].map(([column, value]) => access.database.bind(value, column));
    const content =
      values.size > 0
        ? sql`(${namesOf([...values.keys()])}) values (${sql.join(bound)})`
        : sql`default values`;
    const after = await this.#store(
      null,
      values,
      sql`insert ${this.#strictly} into ${nameOf(table)} ${content}`,
    );
    await this.#report('create', null, after, [...values.keys()]);
    return after;
  }

  /** One statement sets the columns that differ, if each still has the value that `row` was read with. */
  async update(row: Row, changes: Changes): Promise<Row> {
    const { access, table } = this;
    const { database } = access;
    const values = new Map([...this.#valuesIn(changes)].filter(([{ name }, value]) => value !== row[name]));
    if (values.size === 0) return row;
    const settings = [...values].map(
      ([column, value]) => sql`${sql.id(column.name)} = ${database.bind(value, column)}`,
    );
    const unchanged = table.columns.flatMap((column, at) =>
      values.has(column) ? database.isStill(column, cellAt(originOf(row).cells, at)) : [],
    );
    const where = all([
      identityOf(access, table, row),
      (await access.scopeOf(table)).condition,
      ...unchanged,
    ]);
    const after = await this.#store(
      row,
      values,
      sql`update ${this.#strictly} ${nameOf(table)} set ${sql.join(settings)} where ${where}`,
    );
    await this.#report('update', row, after, [...values.keys()]);
    return after;
  }

  /** All of them or none. */
  async delete(rows: readonly Row[]): Promise<void> {
    const { access, table } = this;
    await this.#checkGuards();
    const cascades = await cascadesOf(access, table, rows);
    const where = all([
      any(rows.map((row) => identityOf(access, table, row))),
      (await access.scopeOf(table)).condition,
    ]);
    const gone = await this.#transaction({ access, table, row: null, values: new Map() }, async (db) => {
      const found = await rowsOf(
        db,
        sql`select ${this.#selection} from ${nameOf(table)} where ${where} ${access.database.lock}`,
      );
      await sql`delete from ${nameOf(table)} where ${where}`.execute(db);
      // A trigger or a policy may keep a row without a word.
      if ((await rowsOf(db, sql`select 1 from ${nameOf(table)} where ${where} limit 1`)).length > 0)
        throw new ValidationError('Nothing was deleted, because the database keeps that row.');
      return found.map((cells) => rowOf(access.database, table, cells));
    });
    const reached = cascades.map(({ table: { name }, action, count }) => ({ table: name, action, count }));
    for (const row of gone) await this.#report('delete', row, null, [], reached);
  }

  get #selection(): Sql {
    return selectionOf(this.access.database, this.table);
  }

  get #strictly(): Sql {
    return this.table.schema.hidesConflicts ? sql`or abort` : sql``;
  }

  #valuesIn(changes: Changes): [Column, NewValue][] {
    return Object.entries(changes).map(([name, value]) => {
      if (value instanceof Binary ? value.size === value.head.length : isValue(value))
        return [this.table.column(name), value];
      throw new BatonError(
        `${placeOf(this.table.name)}: "${name}" takes text, a number, a boolean, bytes or null, not ${describe(value)}.`,
      );
    });
  }

  async #checkGuards(): Promise<void> {
    if (!(await this.access.canWrite(this.table)))
      throw new HTTPError(403, `${this.table.label} cannot be changed.`);
  }

  /** Runs an insert or update, and keeps it only if the row is then within the row filter. */
  async #store(row: Row | null, values: Values, statement: Sql): Promise<Row> {
    const { access, table } = this;
    await this.#checkGuards();
    const attempt = { access, table, row, values };
    const { condition } = await access.scopeOf(table);
    const filtered = table.references.filter(({ target }) => target.options.where !== undefined);
    const outside = await this.#explaining(attempt, () => brokenReference(attempt, filtered));
    if (outside) throw outside;
    return this.#transaction(attempt, async (db) => {
      const [written] = await rowsOf(db, sql`${statement} returning ${this.#selection}`);
      if (written === undefined)
        throw row ? new ConflictError() : new ValidationError('The database did not keep the new row.');
      const stored = rowOf(access.database, table, written);
      for (const [column, value] of values)
        if (isAltered(column, value, stored[column.name]))
          throw refuse(attempt, [column], `The database would store this as ${String(stored[column.name])}.`);
      const identity = identityOf(access, table, stored);
      // Read again, since triggers may have gone on to change it.
      const [kept] = await rowsOf(
        db,
        sql`select ${this.#selection} from ${nameOf(table)} where ${all([identity, condition])}`,
      );
      if (kept) return rowOf(access.database, table, kept);
      throw refuse(
        attempt,
        values.size === 1 ? [...values.keys()] : [],
        'With these values, the row would not be one that you may see.',
      );
    });
  }

  #transaction<T>(attempt: Attempt, work: (db: Connection) => Promise<T>): Promise<T> {
    return this.#explaining(attempt, () => this.access.database.transaction(work));
  }

  async #explaining<T>(attempt: Attempt, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      const refusal = this.access.database.refusalIn(error, this.table.schema);
      throw refusal ? await explain(attempt, refusal) : error;
    }
  }

  async #report(
    action: Write['action'],
    before: Row | null,
    after: Row | null,
    written: readonly Column[],
    cascades: Write['cascades'] = [],
  ): Promise<void> {
    const { table, access } = this;
    const pick = (row: Row | null, columns: readonly Column[]): Row =>
      Object.fromEntries(
        Object.entries(row ?? {}).filter(([name]) => columns.some((column) => column.name === name)),
      );
    const [key, changes] = [pick(before ?? after, table.key), pick(after, written)];
    await access.office.options.onWrite?.({
      action,
      table: table.name,
      key,
      before,
      after,
      changes,
      cascades,
      request: access.request,
    });
  }
}

/** SQLite turns text that looks like a number into one, which drops leading zeros and digits beyond the 15th. */
function isAltered({ kind }: Column, given: NewValue, stored: Value | undefined): boolean {
  if (typeof given !== 'string' || (typeof stored !== 'number' && typeof stored !== 'bigint')) return false;
  const digits = (text: string): string => text.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
  return ['integer', 'real', 'decimal'].includes(kind)
    ? digits(given) !== digits(String(stored))
    : given !== String(stored);
}
