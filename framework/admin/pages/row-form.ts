import {
  CheckboxField,
  DateField,
  DateTimeField,
  FileField,
  HiddenField,
  ImageField,
  RelationField,
  TextField,
  ValidationError,
  type FieldOptions,
  type FormField,
} from '../../forms/index.js';
import { plainNumber } from '../../text/locale.js';
import type { Column } from '../database/schema.js';
import { Binary, textOf, type NewValue, type Value } from '../database/values.js';
import { fillerOf, fixedDefault } from '../model/defaults.js';
import { messageOf } from '../model/language.js';
import { labelOf, referenceLabel } from '../model/names.js';
import type { Reference, Table } from '../model/table.js';
import type { Changes, Row } from '../options.js';
import type { Access, Scope } from '../rows/access.js';
import { idOf, valuesIn } from '../rows/ids.js';
import type { Reader } from '../rows/reader.js';
import { valuesOf } from '../rows/row.js';
import { controlFor, fallbackField, momentIn, type Control, type FieldClass } from './column-field.js';
import { valueFor } from './conversion.js';
import { isCopied } from './duplicate.js';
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
  /** The values that a duplicate starts with. */
  copied?: readonly Exclude<Value, Binary>[];
}

const HINTS = {
  option: 'Leave it empty for the default.',
  database: 'Leave it empty for the default.',
  key: 'Leave it empty for a new one.',
  stamp: 'Leave it empty for the current time.',
};

/** Between a row, or null for a new one, and its form. */
export class RowForm {
  /** The labels of the values that a duplicate does not get from its original. */
  readonly omitted: string[] = [];
  readonly #inputs: Input[];

  /** With no `row`, `basis` is the row to duplicate, or `many` for values to set on many rows. */
  constructor(
    private readonly context: RowContext,
    private readonly row: Row | null,
    private readonly basis: Row | 'many' | null = null,
  ) {
    this.#inputs = context.reader.table.fields.flatMap((field) => {
      const input = this.#inputFor(field);
      if (input === null || basis === null) return input ?? [];
      return basis === 'many'
        ? (this.#inputForMany(input, field) ?? [])
        : this.#inputForCopy(input, field, basis);
    });
  }

  get hasFields(): boolean {
    return this.#inputs.length > 0;
  }

  /** By the names of the fields. */
  get data(): Record<string, unknown> {
    const stored = this.#inputs.filter(({ copied }) => this.row !== null || copied);
    return Object.fromEntries(stored.map(({ name, shown }) => [name, shown]));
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
        // An untouched field may give less than is stored, such as null for empty text.
        const isUntouched =
          input.copied && textOf(given[input.name] as Value) === textOf(input.shown as Value);
        const copied = isUntouched ? input.copied : undefined;
        const values = copied ?? (await this.#valuesOf(input, given[input.name]));
        for (const [at, value] of values.entries()) {
          const column = input.columns[at];
          const isLeft =
            this.row === null &&
            this.basis !== 'many' &&
            !copied &&
            (value === null || value === '') &&
            column !== undefined &&
            fillerOf(this.context.reader.table, column) !== null &&
            !this.#isCleared(input);
          if (column && !isLeft) changes.push([column.name, value]);
        }
      } catch (error) {
        if (!(error instanceof ValidationError)) throw error;
        problems.set(input.name, messageOf(error, this.context.reader.table.translate));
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

  async #valuesOf({ columns, reference, type, isLocal }: Input, input: unknown): Promise<NewValue[]> {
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
    const { admin, request } = this.context.access;
    const isJson = request.getHeader('content-type')?.includes('json');
    const given =
      isLocal && typeof input === 'string' ? plainNumber(input, admin.language.locale, isJson) : input;
    return Promise.all(
      columns.map((column) => valueFor(column, given, this.row?.[column.name] ?? null, zone)),
    );
  }

  /** Null for what would be wrong to give to many rows alike, or may not be edited. */
  #inputForMany(input: Input, { column, own }: Table['fields'][number]): Input | null {
    const { table } = this.context.reader;
    const { type, columns, options } = input;
    const isPrivate = columns.some((each) => table.key.includes(each) || table.isSecret(each));
    if (isPrivate || !isEditable(input) || isKind(type, HiddenField)) return null;
    const { description = column.comment ?? undefined, required } = own as FieldOptions;
    // An empty box beside the box that chooses the field would not look like "No".
    const asList = isKind(type, CheckboxField) && { nullable: true, required: !column.nullable };
    const isNeeded = required ?? needsValue(column);
    return { ...input, shown: null, options: { ...options, description, required: isNeeded, ...asList } };
  }

  #inputForCopy(blank: Input, field: Table['fields'][number], original: Row): Input {
    const { table } = this.context.reader;
    const values = valuesOf(original, blank.columns);
    const copied = values.flatMap((value) => (value instanceof Binary ? [] : [value]));
    const isAllowed = copied.length === values.length && blank.columns.every((each) => isCopied(table, each));
    const input = isAllowed ? this.#inputFor(field, original) : null;
    if (input && isEditable(input)) return { ...input, copied };
    if (values.some((value) => value !== null)) this.omitted.push(String(blank.options?.label));
    return blank;
  }

  #inputFor(
    { column, name, own: { type, ...own } }: Table['fields'][number],
    source = this.row,
  ): Input | null {
    const { row, context } = this;
    const { access, reader, locked, inherited } = context;
    const reference = type === undefined ? this.#pickedBy(column) : undefined;
    const columns = reference?.columns ?? [column];
    const isGiven =
      (column.generated !== null && !(reference && column.generated === 'serial')) || locked.has(column);
    if (column !== columns[0] || (row === null && (isGiven || inherited.has(column)))) return null;

    const values = source
      ? valuesOf(source, columns)
      : columns.map((each) => fixedDefault(reader.table, each));
    const [value = null] = values;
    const { timeZone, language, translate } = access.admin;
    const filler = fillerOf(reader.table, column);
    const bytes = row && ((): AsyncIterable<Buffer> => reader.bytes(row, column));
    const misfit =
      value instanceof Binary && reader.table.key.includes(column)
        ? { type: TextField, options: { readonly: true }, shown: textOf(value) }
        : fallbackField(column, value, { timeZone, bytes }, translate);
    const control: Control = reference
      ? this.#picker(reference, values)
      : (misfit ??
        (type
          ? ownControl(type as FieldClass, column, value, timeZone)
          : controlFor(column, value, {
              timeZone,
              locale: language.locale,
              bytes,
              hasDefault: filler !== null,
            })));
    const options = {
      label: columns.map((each) => (reference ? referenceLabel : labelOf)(each.name)).join(', '),
      description:
        column.comment ??
        (row && describeFollowers(context, column)) ??
        (source === null && value === null && filler !== null && filler !== 'empty'
          ? translate(HINTS[filler])
          : undefined),
      required: isRequired(column, source, value, filler !== null),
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
      isLocal: control.isLocal,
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

/** Whether a person can type or choose the value, which a file is not. */
const isEditable = ({ type, options = {} }: Input): boolean =>
  !options.readonly && !options.disabled && !isKind(type, FileField);

/** Says which tables the database changes along with a key, if any. */
function describeFollowers({ reader: { table }, readable }: RowContext, column: Column): string | null {
  const followers = table.dependents.filter(
    ({ onUpdate, targetColumns }) => onUpdate === 'cascade' && targetColumns.includes(column),
  );
  if (followers.length === 0 || column.generated === 'serial') return null;
  const labels = new Set(followers.map(({ table: child }) => (readable.has(child) ? child.label : null)));
  const [only] = labels;
  return only && labels.size === 1
    ? table.translate('Rows of {table} follow a change of this.', { table: only })
    : table.translate('Rows of other tables follow a change of this.');
}

const isForDates = (type: FieldClass): boolean => isKind(type, DateTimeField) || isKind(type, DateField);

/** A field whose class the options chose. */
const ownControl = (type: FieldClass, { format }: Column, value: Value, timeZone: string): Control => ({
  type,
  ...(format?.type === 'moment' && isForDates(type) && momentIn(format, value, timeZone)),
});

const needsValue = ({ nullable, kind, default: fallback, mayBeEmpty }: Column): boolean =>
  !nullable && !mayBeEmpty && (kind !== 'text' || fallback === null);

/** A stored value that is empty already must not keep the rest of its row from being saved. */
function isRequired(column: Column, row: Row | null, value: Value, isFilled: boolean): boolean {
  return row === null ? !column.nullable && !isFilled : textOf(value).trim() !== '' && needsValue(column);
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
