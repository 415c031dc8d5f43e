import { BatonError, describe } from '../../errors/baton-error.js';
import { ConflictError, ValidationError } from '../../forms/index.js';
import { HTTPError } from '../../index.js';
import type { Column } from '../database/schema.js';
import { Binary, textOf, type NewValue } from '../database/values.js';
import { named, placeOf } from '../model/check-options.js';
import { convert } from '../model/convert.js';
import { defaultsFor } from '../model/defaults.js';
import type { Table } from '../model/table.js';
import type { Changes, Row, TableWriter, Transaction } from '../options.js';
import type { Access, Scope } from '../rows/access.js';
import { checkWithField } from './field-checks.js';
import { labelIn, refuse, type Values } from './refusals.js';
import { deleteRows, insertRow, updateRow, type Confirm } from './row-writes.js';
import { UnitOfWork } from './unit-of-work.js';

export interface WriterOptions {
  /** The rows below the one whose grid this is. A new row is given its key. */
  parent?: Scope | undefined;
  /** The values come from the row's own fields, which have checked them and will show any message. */
  isForm?: boolean;
  /** It attaches and removes, which a link table needs no key for. */
  isLink?: boolean;
  /** The transaction to write in. Without one, each write is its own. */
  unit?: UnitOfWork;
}

/** The transaction that a request's tool has asked for, which all writes of the request join. Null while it starts. */
const open = new WeakMap<Access, UnitOfWork | null>();

/** Writes to a table for one request. Every form and tool of the admin writes through one. */
export class Writer implements TableWriter {
  #added = 0;

  constructor(
    private readonly access: Access,
    private readonly table: Table,
    private readonly options: WriterOptions = {},
  ) {}

  create(given: Changes): Promise<Row> {
    const { access, table } = this;
    const { parent } = this.options;
    const number = ++this.#added;
    const name = (): string => {
      const title = table.titleColumns
        .map((column) => given[column.name])
        .filter((each) => typeof each === 'string');
      return title.join('') === '' ? `New row ${number}` : `New row ${number} (“${title.join(' ')}”)`;
    };
    return this.#naming(name, async () => {
      await this.#checkGuards();
      const { fixed } = await access.scopeOf(table);
      const values = new Map([...(await this.#convert(given, null)), ...(parent?.fixed ?? []), ...fixed]);
      const filled = new Map([...values, ...(await defaultsFor(table, values, access.request))]);
      return this.#write((unit) => insertRow(unit, table, filled, parent));
    });
  }

  update(row: Row, changes: Changes, confirm?: Confirm): Promise<Row> {
    const { table } = this;
    return this.#naming(
      () => `“${table.titleOf(row)}”`,
      async () => {
        await this.#checkGuards();
        const values = await this.#convert(changes, row);
        return values.size === 0 ? row : this.#write((unit) => updateRow(unit, table, row, values, confirm));
      },
    );
  }

  /** All of them or none. */
  async delete(rows: readonly Row[], confirm?: Confirm): Promise<void> {
    const { table } = this;
    await this.#checkGuards();
    const [only] = rows.length === 1 ? rows : [];
    const work = (): Promise<void> => this.#write((unit) => deleteRows(unit, table, rows, confirm));
    await (only ? this.#naming(() => `“${table.titleOf(only)}”`, work) : work());
  }

  async transaction<T>(work: (transaction: TableWriter & Transaction) => T | Promise<T>): Promise<T> {
    const { access, table, options } = this;
    await this.#checkGuards();
    if (options.unit || open.has(access))
      throw new BatonError(`${placeOf(table.name)}: a transaction is open already, and cannot hold another.`);
    open.set(access, null);
    let isOpen = true;
    const close = (): void => void (isOpen &&= !open.delete(access));
    try {
      return await transact(access, table, async (unit) => {
        open.set(access, unit);
        const writer = new Writer(access, table, { ...options, unit });
        try {
          return await work({ ...forApp(writer), ...transactionOf(unit) });
        } finally {
          close();
        }
      });
    } finally {
      close();
    }
  }

  #write<T>(work: (unit: UnitOfWork) => Promise<T>): Promise<T> {
    const unit = this.options.unit ?? open.get(this.access);
    return unit ? work(unit) : transact(this.access, this.table, work);
  }

  async #checkGuards(): Promise<void> {
    const { access, table, options } = this;
    if (!(await (options.isLink ? access.canLink(table) : access.canWrite(table))))
      throw new HTTPError(403, `${table.label} cannot be changed.`);
  }

  /** The values that differ from the row's, each in its column's format. */
  async #convert(changes: Changes, row: Row | null): Promise<Values> {
    const { access, table } = this;
    const values = new Map<Column, NewValue>();
    for (const [name, input] of Object.entries(changes)) {
      const column = table.column(name);
      const old = row?.[name];
      if (input === old) continue;
      if (input instanceof Binary && input.size > input.head.length)
        throw new BatonError(`${placeOf(table.name)}: "${name}" was given only the start of a binary value.`);
      try {
        const value = convert(column, input, old ?? null, table.timeZone);
        if (value === old) continue;
        if (!this.options.isForm) await checkWithField(access, table, column, value);
        values.set(column, value);
      } catch (error) {
        if (!(error instanceof ValidationError)) throw error;
        throw refuse({ table, values }, [column], error.message);
      }
    }
    return values;
  }

  /** A tool's page shows neither the row nor its fields, so a message must name them. */
  async #naming<T>(name: () => string, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (this.options.isForm || !(error instanceof ConflictError || error instanceof ValidationError))
        throw error;
      const row = name();
      if (error.message.startsWith(row)) throw error;
      if (error instanceof ConflictError) throw Object.assign(error, { message: `${row}: ${error.message}` });
      const [[field, message] = [null, error.message]] = Object.entries(error.fields);
      const column = this.table.fields.find((each) => each.name === field)?.column;
      const text = `${row}${column ? `, ${labelIn(this.table, column)}` : ''}: ${textOf(message)}`;
      throw new ValidationError(field === null ? text : { [field]: text });
    }
  }
}

/** Only what the manual promises, so that `rows.map(table.create)` passes on no index. */
export const forApp = (writer: Writer): TableWriter => ({
  create: (values) => writer.create(values),
  update: (row, changes) => writer.update(row, changes),
  delete: (rows) => writer.delete(rows),
  transaction: (work) => writer.transaction(work),
});

function transactionOf(unit: UnitOfWork): Transaction {
  const { access, db, writes } = unit;
  const table = (name: string): TableWriter =>
    forApp(new Writer(access, named('admin(): the database', 'table', name, access.office.tables), { unit }));
  return { db, writes, request: access.request, table };
}

/** One unit of work, which the app's `beforeCommit` may refuse. */
export function transact<T>(
  access: Access,
  table: Table,
  work: (unit: UnitOfWork) => Promise<T>,
): Promise<T> {
  return UnitOfWork.run(access, table, async (unit) => {
    const result = await work(unit);
    await unit.idle();
    const verdict: unknown =
      unit.writes.length > 0 && (await access.office.options.beforeCommit?.(transactionOf(unit)));
    if (typeof verdict === 'string' && verdict !== '') throw new ValidationError(verdict);
    // A hook that answers "is this allowed?" would let everything through, since false is no refusal.
    if (verdict === true)
      throw new BatonError(
        `admin(): "beforeCommit" must give a message or nothing, not ${describe(verdict)}.`,
      );
    return result;
  });
}
