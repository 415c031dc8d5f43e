import {
  CheckboxField,
  DateField,
  DateTimeField,
  DecimalField,
  DropdownField,
  EmailField,
  exportedText,
  NumericField,
  PasswordField,
  TextareaField,
  TextField,
  ValidationError,
  type Form,
  type GridColumn,
} from '../../forms/index.js';
import type { Column } from '../database/schema.js';
import { textOf } from '../database/values.js';
import { labelOf, referenceLabel } from '../model/names.js';
import { exportedValue } from '../model/shown.js';
import type { Reference, Table } from '../model/table.js';
import type { Row } from '../options.js';
import { exportColumns } from '../pages/list-columns.js';
import type { RowContext } from '../pages/row-form.js';
import { labelIn } from '../writes/refusals.js';

export type Translate = Form['translate'];

/** Any other field may change what is typed before it is stored, as one that hashes a password does. */
const STORING_AS_TYPED: readonly unknown[] = [
  TextField,
  TextareaField,
  EmailField,
  DecimalField,
  NumericField,
  DropdownField,
  CheckboxField,
  DateField,
  DateTimeField,
];

/** What a header may stand for: a column, the name of the row that it refers to, or what only the export has. */
interface Heading {
  column: Column | undefined;
  isName: boolean;
  names: string[];
  exported?: GridColumn<Row>;
}

/** A column that the file has. */
export interface Source {
  column: Column;
  label: string;
  /** The place of its cell in a line. */
  at: number | undefined;
  /** The place of the cell that names the row that it refers to. */
  nameAt: number | undefined;
  reference: Reference | undefined;
  /** What the export writes for a row. */
  exported(row: Row): string;
  /** Null stands for a new row. */
  isWritable(row: Row | null): boolean;
}

export interface Layout {
  sources: Source[];
  /** The headers whose cells are not imported. */
  ignored: string[];
  /** The columns of the export, if the file has its header, and that lacks the key as it is stored. */
  keylessExport: GridColumn<Row>[] | null;
}

const fold = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]/gu, '') || name;

const isMasked = ({ options }: Table, { name }: Column): boolean =>
  options.columns?.some(
    (each) =>
      typeof each === 'object' &&
      each.name === name &&
      (each.render !== undefined || each.export !== undefined),
  ) ?? false;

/** Reads the headers of a file for one table. A column that is neither exported nor a field does not exist for it. */
export class Headers {
  readonly #headings: Heading[] = [];
  readonly #folded: Set<string>;

  constructor(
    private readonly context: RowContext,
    private readonly translate: Translate,
  ) {
    const { table } = context.reader;
    const find = (column: Column | undefined, isName: boolean): Heading | undefined =>
      this.#headings.find((each) => column && each.column === column && each.isName === isName);
    for (const exported of exportColumns(context).filter((each) => each.export !== false)) {
      const column = table.columns.find(({ name }) => name === exported.name);
      const names = [exported.label ?? labelOf(exported.name)];
      this.#headings.push({ column, isName: find(column, false) !== undefined, names, exported });
    }
    const fields = table.fields.filter(({ own }) => own.type !== PasswordField).map(({ column }) => column);
    for (const column of new Set([...table.key, ...table.listed, ...fields])) {
      const add = (isName: boolean, names: string[]): unknown =>
        find(column, isName)?.names.push(...names) ?? this.#headings.push({ column, isName, names });
      const own = [column.name, labelOf(column.name)];
      const shown = [labelIn(table, column), referenceLabel(column.name)].filter(
        (name) => !own.includes(name),
      );
      if (this.#referenceOf(column)) add(true, [...shown, `${referenceLabel(column.name)} name`]);
      else own.push(labelIn(table, column));
      add(false, own);
    }
    this.#folded = new Set(this.#headings.flatMap(({ names }) => names.map(fold)));
  }

  /** The export's header. */
  get usual(): string[] {
    return this.#headings.flatMap(({ exported, names }) => (exported ? names.slice(0, 1) : []));
  }

  readonly isKnown = (name: string): boolean => name !== '' && this.#folded.has(fold(name));

  layoutOf(header: readonly string[]): Layout {
    const { table } = this.context.reader;
    const { usual } = this;
    // Labels may repeat in an export, so its own header is read by position.
    const isExport = usual.every((name, at) => fold(name) === fold(header[at] ?? ''));
    const found = header.map((name, at) =>
      isExport && at < usual.length ? this.#headings[at] : this.#headingOf(name),
    );
    const twice = found.findIndex((each, at) => each?.column && found.indexOf(each) < at);
    if (twice >= 0)
      throw new ValidationError(
        this.translate('The headers “{first}” and “{second}” mean the same column. Remove one of them.', {
          first: header[found.indexOf(found[twice])] ?? '',
          second: header[twice] ?? '',
        }),
      );

    const sources = [...new Set(found.flatMap((each) => each?.column ?? []))].flatMap((column): Source[] => {
      const reference = this.#referenceOf(column);
      const [at, nameAt] = [false, true].map((isName) => {
        const place = found.findIndex((each) => each?.column === column && each.isName === isName);
        return place < 0 || (isName && !reference) ? undefined : place;
      });
      const isKey = table.key.includes(column);
      const isBytes = column.kind === 'binary' && !reference && column.format === null;
      if ((at ?? nameAt) === undefined || (!isKey && (column.generated === 'computed' || isBytes))) return [];
      const entry = found[at ?? -1]?.exported;
      const plain = (row: Row): string =>
        textOf(exportedValue(column, row[column.name] ?? null, table.timeZone));
      const exported = entry ? (row: Row): string => exportedText(entry, row) : plain;
      const own = table.fields.find((field) => field.column === column)?.own;
      const isOpen =
        own && !own.readonly && !own.disabled && (!own.type || STORING_AS_TYPED.includes(own.type));
      const isDisguised = isExport && isMasked(table, column);
      // What `render` made of a value, such as ****1234, must not take that value's place.
      const isWritable = (row: Row | null): boolean =>
        isOpen === true && !(row && isDisguised && exported(row) !== plain(row));
      return [{ column, label: labelIn(table, column), at, nameAt, reference, exported, isWritable }];
    });
    const isKeyed = table.key.every(
      (column) => !isMasked(table, column) && sources.some((each) => each.column === column),
    );
    return {
      sources,
      ignored: header.filter(
        (name, place) => name !== '' && !sources.some(({ at, nameAt }) => place === at || place === nameAt),
      ),
      keylessExport:
        isExport && !isKeyed && header.length === usual.length
          ? this.#headings.flatMap(({ exported }) => exported ?? [])
          : null,
    };
  }

  #headingOf(name: string): Heading | undefined {
    if (name === '') return undefined;
    const exact = this.#headings.find(({ column, isName }) => !isName && column?.name === name);
    const alike = this.#headings.filter(({ names }) => names.some((each) => fold(each) === fold(name)));
    const columns = [...new Set(alike.flatMap(({ column }) => column?.name ?? []))];
    if (exact || columns.length < 2) return exact ?? alike.find(({ column }) => column);
    throw new ValidationError(
      this.translate('The header “{header}” could mean several columns. Use one of these names: {names}.', {
        header: name,
        names: columns.join(', '),
      }),
    );
  }

  #referenceOf(column: Column): Reference | undefined {
    return this.context.references.find(({ columns }) => columns.length === 1 && columns[0] === column);
  }
}
