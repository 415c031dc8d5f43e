import { BatonError, describe } from '../../errors/baton-error.js';
import { ConflictError, ValidationError } from '../../forms/index.js';
import { HTTPError } from '../../index.js';
import type { Column } from '../database/schema.js';
import { Binary, type NewValue } from '../database/values.js';
import { named, placeOf } from '../model/check-options.js';
import { convert } from '../model/convert.js';
import { defaultsFor } from '../model/defaults.js';
import { messageOf } from '../model/language.js';
import type { Table } from '../model/table.js';
import type { Changes, Row, TableWriter, Transaction } from '../options.js';
import type { Access } from '../rows/access.js';
import type { Confirm } from './cascade.js';
import { checkWithField } from './field-checks.js';
import { writeAtOnce, type Prepared } from './many-rows.js';
import { labelIn, refuse, type Values } from './refusals.js';
import { deleteRows, insertRow, updateRow, type InsertOptions } from './row-writes.js';
import { UnitOfWork } from './unit-of-work.js';

/** A row to change, or null for a new one. `name` is what a message calls it, in place of its title. */
export interface Operation {
  row: Row | null;
  changes: Changes;
  name?: string;
}

/** Few enough that a batch is garbage before the collector moves it to the old generation. */
const OPERATIONS_AT_ONCE = 100;

export interface WriterOptions extends InsertOptions {
  /** The values are as the database once had them, so they are neither converted nor checked. */
  isExact?: boolean;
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

  create(changes: Changes): Promise<Row> {
    return this.#writeOne({ row: null, changes });
  }

  update(row: Row, changes: Changes, confirm?: Confirm): Promise<Row> {
    return this.#writeOne({ row, changes }, confirm);
  }

  /**
   * Adds and changes any number of rows in one transaction, with flat memory. A refusal ends it with an error that
   * names the row, unless `onRefusal` takes it. None may take a reference away from other rows.
   */
  async writeMany<Each extends Operation>(
    operations: Iterable<Each> | AsyncIterable<Each>,
    onRefusal?: (operation: Each, error: ValidationError | ConflictError) => void,
  ): Promise<void> {
    const { table, options } = this;
    await this.#checkGuards();
    await this.#write(async (unit) => {
      const attempt = async (
        operation: Each,
        number: number,
        work: () => Promise<unknown>,
      ): Promise<void> => {
        try {
          await work();
        } catch (error) {
          if (onRefusal && unit.isOpen && isRefusal(error)) onRefusal(operation, error);
          else throw this.#named(error, () => this.#nameOf(operation, number));
        }
      };
      const writeBatch = async (
        batch: readonly (Prepared & { operation: Each; number: number })[],
      ): Promise<void> => {
        if (batch.length === 0) return;
        try {
          await writeAtOnce(unit, table, batch, options);
        } catch (error) {
          if (!unit.isOpen || !isRefusal(error)) throw error;
          for (const each of batch)
            await attempt(each.operation, each.number, () => this.#store(unit, each, refuseLosses));
        }
      };
      let batch: Parameters<typeof writeBatch>[0][number][] = [];
      for await (const operation of operations) {
        const number = operation.row ? 0 : ++this.#added;
        await attempt(operation, number, async () => {
          const { row, values } = await this.#prepare(operation);
          if (row === null || values.size > 0) batch.push({ row, values, operation, number });
        });
        if (batch.length < OPERATIONS_AT_ONCE) continue;
        await writeBatch(batch);
        batch = [];
      }
      await writeBatch(batch);
    });
  }

  /** All of them or none. */
  async delete(rows: readonly Row[], confirm?: Confirm): Promise<void> {
    const { table } = this;
    await this.#checkGuards();
    const [only] = rows.length === 1 ? rows : [];
    await this.#write((unit) => deleteRows(unit, table, rows, confirm)).catch((error: unknown) => {
      throw only && !this.options.isForm
        ? this.#named(error, () => this.#nameOf({ row: only, changes: {} }, 0))
        : error;
    });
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
        unit.keepsWrites = true;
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

  async #writeOne(operation: Operation, confirm?: Confirm): Promise<Row> {
    const number = operation.row ? 0 : ++this.#added;
    await this.#checkGuards();
    try {
      const prepared = await this.#prepare(operation);
      if (prepared.row && prepared.values.size === 0) return prepared.row;
      return await this.#write((unit) => this.#store(unit, prepared, confirm));
    } catch (error) {
      throw this.options.isForm ? error : this.#named(error, () => this.#nameOf(operation, number));
    }
  }

  async #prepare({ row, changes }: Operation): Promise<Prepared> {
    const { access, table, options } = this;
    const given = await this.#convert(changes, row);
    if (row) return { row, values: given };
    const values = new Map([
      ...given,
      ...(options.parent?.fixed ?? []),
      ...(await access.scopeOf(table)).fixed,
    ]);
    return { row, values: new Map([...values, ...(await defaultsFor(table, values, access.request))]) };
  }

  #store(unit: UnitOfWork, { row, values }: Prepared, confirm: Confirm | undefined): Promise<Row> {
    return row
      ? updateRow(unit, this.table, row, values, confirm)
      : insertRow(unit, this.table, values, this.options);
  }

  #write<T>(work: (unit: UnitOfWork) => Promise<T>): Promise<T> {
    const unit = this.options.unit ?? open.get(this.access);
    return unit ? work(unit) : transact(this.access, this.table, work);
  }

  async #checkGuards(): Promise<void> {
    const { access, table, options } = this;
    if (!(await (options.isLink ? access.canLink(table) : access.canWrite(table))))
      throw new HTTPError(403, table.translate('{title} cannot be changed.', { title: table.label }));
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
      if (this.options.isExact) {
        values.set(column, input as NewValue);
        continue;
      }
      try {
        const value = convert(column, input, old ?? null, table.timeZone);
        if (value === old) continue;
        if (!this.options.isForm) await checkWithField(access, table, column, value);
        values.set(column, value);
      } catch (error) {
        if (!(error instanceof ValidationError)) throw error;
        throw refuse({ table, values }, [column], messageOf(error, table.translate));
      }
    }
    return values;
  }

  #nameOf({ row, changes, name }: Operation, number: number): string {
    const { translate } = this.table;
    if (name !== undefined || row)
      return name ?? translate('“{title}”', { title: this.table.titleOf(row ?? {}) });
    const title = this.table.titleColumns
      .map((column) => changes[column.name])
      .filter((each) => typeof each === 'string');
    return translate(title.join('') === '' ? 'New row {number}' : 'New row {number} (“{title}”)', {
      number,
      title: title.join(' '),
    });
  }

  /** A tool's page shows neither the row nor its fields, so a message must name them. */
  #named(error: unknown, name: () => string): unknown {
    if (!isRefusal(error)) return error;
    const row = name();
    if (error.message.startsWith(row)) return error;
    const { translate } = this.table;
    if (error instanceof ConflictError)
      return Object.assign(error, {
        message: translate('{label}: {message}', { label: row, message: translate(error.message) }),
      });
    const [[field, message] = [null, error.message]] = Object.entries(error.fields);
    const column = this.table.fields.find((each) => each.name === field)?.column;
    const label = column ? `${row}, ${labelIn(this.table, column)}` : row;
    const text = translate('{label}: {message}', { label, message });
    return new ValidationError(field === null ? text : { [field]: text });
  }
}

const isRefusal = (error: unknown): error is ValidationError | ConflictError =>
  error instanceof ValidationError || error instanceof ConflictError;

/** Nobody is there to be asked about each row. */
const refuseLosses: Confirm = (cascades) => {
  const lost = cascades.filter(({ fate }) => fate !== 'follow');
  const effects = lost.map(({ text }) => text).join(' ');
  if (lost[0])
    throw new ValidationError(
      lost[0].table.translate('Change this on the row’s own page. {effects}', { effects }),
    );
};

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
    forApp(new Writer(access, named('admin(): the database', 'table', name, access.admin.tables), { unit }));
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
      unit.writes.length > 0 && (await access.admin.options.beforeCommit?.(transactionOf(unit)));
    if (typeof verdict === 'string' && verdict !== '') throw new ValidationError(verdict);
    // A hook that answers "is this allowed?" would let everything through, since false is no refusal.
    if (verdict === true)
      throw new BatonError(
        `admin(): "beforeCommit" must give a message or nothing, not ${describe(verdict)}.`,
      );
    return result;
  });
}
