import {
  DateField,
  DateTimeField,
  FileField,
  ImageField,
  RelationField,
  TextField,
  ValidationError,
  type FormField,
} from '../../forms/index.js';
import type { Column } from '../database/schema.js';
import { Binary, textOf, type NewValue, type Value } from '../database/values.js';
import { fillerOf, fixedDefault } from '../model/defaults.js';
import { labelOf, referenceLabel } from '../model/names.js';
import type { Reference, Table } from '../model/table.js';
import type { Changes, Row } from '../options.js';
import type { Access, Scope } from '../rows/access.js';
import { idOf, valuesIn } from '../rows/ids.js';
import type { Reader } from '../rows/reader.js';
import { valuesOf } from '../rows/row.js';
import { controlFor, misfitControl, momentIn, type Control, type FieldClass } from './column-field.js';
import { valueFor } from './conversion.js';
import { pickerSource } from './picker-source.js';
import { withVersion } from './upload-version.js';

export interface RowContext {
  access: Access;
  reader: Reader;
  /** The foreign keys whose other row may be shown. */
  references: readonly Reference[];
  /** The tables that refer to this one, and may be named. */
  readable: ReadonlySet<Table>;
  /** What the row filter sets, and nobody may change. */
  locked: Scope['fixed'];
  /** What a new row is given by the row whose grid it is in. */
  inherited: Scope['fixed'];
  linkTo(table: Table, id: string): string;
}

/** One field of a row's form, and the columns that it writes. A picker may write several. */
interface Input extends Control {
  name: string;
  columns: readonly Column[];
  reference: Reference | undefined;
}

const HINTS = {
  option: 'Leave it empty for the default.',
  database: 'Leave it empty for the default.',
  key: 'Leave it empty for a new one.',
  stamp: 'Leave it empty for the current time.',
  empty: undefined,
};

/** Between a row, or null for a new one, and its form. */
export class RowForm {
  readonly #inputs: Input[];

  constructor(
    private readonly context: RowContext,
    private readonly row: Row | null,
  ) {
    this.#inputs = context.reader.table.fields.flatMap((field) => this.#inputFor(field) ?? []);
  }

  /** By the names of the fields. */
  get data(): Record<string, unknown> {
    return Object.fromEntries(this.#inputs.map(({ name, shown }) => [name, shown]));
  }

  fields(): FormField[] {
    return this.#inputs.map(
      ({ type, name, options, shown }) =>
        new type(name, (this.row ? options : { value: shown, ...options }) as never),
    );
  }

  /** What the fields gave, by column. A new row's empty field leaves its column to the default. */
  async changesIn(given: Readonly<Record<string, unknown>>): Promise<Changes> {
    const changes: [string, NewValue][] = [];
    const problems = new Map<string, string>();
    for (const input of this.#inputs.filter(({ name }) => Object.hasOwn(given, name))) {
      try {
        const values = await this.#valuesOf(input, given[input.name]);
        for (const [at, value] of values.entries()) {
          const column = input.columns[at];
          const isLeft =
            this.row === null &&
            (value === null || value === '') &&
            column !== undefined &&
            fillerOf(this.context.reader.table, column) !== null &&
            !this.#isCleared(input);
          if (column && !isLeft) changes.push([column.name, value]);
        }
      } catch (error) {
        if (!(error instanceof ValidationError)) throw error;
        problems.set(input.name, error.message);
      }
    }
    if (problems.size > 0) throw new ValidationError(Object.fromEntries(problems));
    return Object.fromEntries(changes);
  }

  /** Whether someone emptied a field that showed its column's default, and the column can be empty. */
  #isCleared({ name, shown, columns }: Input): boolean {
    const wasSent = this.context.access.request.postVar(name) !== null;
    return wasSent && shown !== null && columns.every(({ nullable, kind }) => nullable || kind === 'text');
  }

  async #valuesOf({ columns, reference, type }: Input, input: unknown): Promise<NewValue[]> {
    if (reference)
      return (
        (typeof input === 'string' ? valuesIn(input, reference.targetColumns) : null) ??
        columns.map(() => null)
      );
    const isFile = (kind: FieldClass): boolean => isKind(type, kind);
    // No file means "keep it". Only an image's field says "remove it" in that way.
    if (isFile(FileField) && !isFile(ImageField) && input === null) return [];
    if (isFile(FileField) && input === false) return [null];
    // Any other field shows a moment as it is stored.
    const zone = isForDates(type) ? this.context.reader.table.timeZone : 'UTC';
    return Promise.all(
      columns.map((column) => valueFor(column, input, this.row?.[column.name] ?? null, zone)),
    );
  }

  #inputFor({ column, name, own: { type, ...own } }: Table['fields'][number]): Input | null {
    const { row, context } = this;
    const { access, reader, locked, inherited } = context;
    const reference = type === undefined ? this.#pickedBy(column) : undefined;
    const columns = reference?.columns ?? [column];
    const isGiven =
      (column.generated !== null && !(reference && column.generated === 'serial')) || locked.has(column);
    if (column !== columns[0] || (row === null && (isGiven || inherited.has(column)))) return null;

    const values = row ? valuesOf(row, columns) : columns.map((each) => fixedDefault(reader.table, each));
    const [value = null] = values;
    const { timeZone } = access.office;
    const filler = fillerOf(reader.table, column);
    const bytes = row && ((): AsyncIterable<Buffer> => reader.bytes(row, column));
    const misfit =
      value instanceof Binary && reader.table.key.includes(column)
        ? { type: TextField, options: { readonly: true }, shown: textOf(value) }
        : misfitControl(column, value, { timeZone, bytes });
    const control: Control = reference
      ? this.#picker(reference, values)
      : (misfit ??
        (type
          ? ownControl(type as FieldClass, column, value, timeZone)
          : controlFor(column, value, { timeZone, bytes, hasDefault: filler !== null })));
    const options = {
      label: columns.map((each) => (reference ? referenceLabel : labelOf)(each.name)).join(', '),
      description:
        column.comment ??
        (row && describeFollowers(context, column)) ??
        (row === null && value === null && filler !== null ? HINTS[filler] : undefined),
      required: isRequired(column, row, value, filler !== null),
      ...control.options,
      ...(row &&
        isKind(control.type, FileField) && { template: withVersion(value, () => reader.bytes(row, column)) }),
      // The options of the column's own field may mean nothing to another.
      ...Object.fromEntries(
        Object.entries(own).filter(
          ([option, is]) =>
            control !== misfit || option === 'label' || (/^(readonly|disabled)$/.test(option) && is),
        ),
      ),
      ...(isGiven && { readonly: true }),
    };
    return {
      name,
      columns,
      reference,
      type: control.type,
      options,
      shown: 'shown' in control ? control.shown : value,
    };
  }

  /** A composite foreign key has a picker only if all of its columns are free for it to set. */
  #pickedBy(column: Column): Reference | undefined {
    const { references, reader, locked, inherited } = this.context;
    const { table } = reader;
    const isFree = (each: Column): boolean =>
      table.references.filter(({ columns }) => columns.includes(each)).length === 1 &&
      table.fields.some((field) => field.column === each && Object.keys(field.own).length === 0) &&
      !locked.has(each) &&
      each.generated === null &&
      (this.row !== null ||
        !inherited.has(each) ||
        table.references.some(({ columns }) => columns.every((one) => inherited.has(one))));
    return references.find(
      ({ columns }) => columns.includes(column) && (columns.length === 1 || columns.every(isFree)),
    );
  }

  #picker(reference: Reference, values: readonly Value[]): Control {
    const { access } = this.context;
    const { target, targetColumns } = reference;
    const isByKey =
      target.key.length === targetColumns.length &&
      target.key.every((each, at) => each === targetColumns[at]);
    const link = (id: string): string | null => (isByKey ? this.context.linkTo(target, id) : null);
    const shown = values.includes(null) ? null : idOf(targetColumns, values);
    return { type: RelationField, options: { source: pickerSource(access, reference), link }, shown };
  }
}

const isKind = (type: FieldClass, kind: FieldClass): boolean =>
  type === kind || type.prototype instanceof kind;

/** Says which tables the database changes along with a key, if any. */
function describeFollowers({ reader: { table }, readable }: RowContext, column: Column): string | null {
  const followers = table.dependents.filter(
    ({ onUpdate, targetColumns }) => onUpdate === 'cascade' && targetColumns.includes(column),
  );
  if (followers.length === 0 || column.generated === 'serial') return null;
  const labels = new Set(followers.map(({ table: child }) => (readable.has(child) ? child.label : null)));
  const [only] = labels;
  return only && labels.size === 1
    ? `Rows of ${only} follow a change of this.`
    : 'Rows of other tables follow a change of this.';
}

const isForDates = (type: FieldClass): boolean => isKind(type, DateTimeField) || isKind(type, DateField);

/** A field whose class the options chose. */
const ownControl = (type: FieldClass, { format }: Column, value: Value, timeZone: string): Control => ({
  type,
  ...(format?.type === 'moment' && isForDates(type) && momentIn(format, value, timeZone)),
});

/** A stored value that is empty already must not keep the rest of its row from being saved. */
function isRequired(
  { nullable, kind, default: fallback, mayBeEmpty }: Column,
  row: Row | null,
  value: Value,
  isFilled: boolean,
): boolean {
  if (nullable) return false;
  if (row === null) return !isFilled;
  return textOf(value).trim() !== '' && !mayBeEmpty && (kind !== 'text' || fallback === null);
}

/** Whether a form can make a row: it has a field for each column that needs a value. */
export const canFillIn = ({ reader: { table }, locked, inherited }: RowContext): boolean =>
  table.schema.columns.every(
    (column) =>
      column.nullable ||
      fillerOf(table, column) !== null ||
      locked.has(column) ||
      inherited.has(column) ||
      table.fields.some((field) => field.column === column && field.own.readonly !== true),
  );
