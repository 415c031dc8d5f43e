import type { Database } from '../database/database.js';
import { UNITS, type Format, type MomentFormat, type Unit } from '../database/format.js';
import { sampleOf } from '../database/sample.js';
import type { Column, TableSchema } from '../database/schema.js';
import type { AdminOptions, TableOptions } from '../options.js';
import { named, placeOf } from './check-options.js';
import { NOW, stampOf } from './defaults.js';
import { formatFrom, UUID } from './format-option.js';
import { wordsOf } from './names.js';
import { agreed, counted, MOMENT_NAME, momentFormatOf, sampledFormat, UNTOLD } from './sampled-format.js';
import { findSecrets } from './secrets.js';

/** The tables by which ORMs are known. All of them store moments in UTC. */
const ORM_TABLES = /(?:^|\.)_?(django|prisma)_migrations$|(?:^|\.)(ar)_internal_metadata$/;
/** Options that mean the same to every field. */
const COMMON_OPTION =
  /^(name|type|label|description|required|readonly|disabled|attributes|template|timeZone)$/;

const isForeignIn = ({ foreignKeys }: TableSchema, { name }: Column): boolean =>
  foreignKeys.some(({ columns }) => columns.includes(name));

const isYear = (value: unknown): boolean => typeof value === 'number' && value >= 1600 && value <= 2200;

const SQL_TEXT = momentFormatOf('2000-01-01 00:00:00') ?? UNTOLD;

/**
 * Decides how each column stores its values: by the option `formats`, or else by the column's rows, its default,
 * the columns like it, and its declared type. It sets the `Usage` of the columns.
 */
export class Formats {
  /** What the option or a column's own rows say. Null for values that have no format. */
  readonly #told = new Map<Column, Format | null>();
  readonly #chosen = new Map<Column, string>();
  /** Columns whose field has options that were chosen for the field of their declared type. */
  readonly #customised = new Set<Column>();
  /** Tables that had too few values to tell by. */
  readonly #doubtful = new Set<TableSchema>();
  readonly #secrets: ReadonlySet<Column>;
  readonly #orms: ReadonlySet<string | undefined>;
  readonly #agreed = new Map<string, Format | undefined>();

  private constructor(
    private readonly database: Database,
    private readonly schemas: readonly TableSchema[],
    private readonly options: AdminOptions,
  ) {
    const marks = schemas.map(({ name, isByPrisma }) =>
      isByPrisma ? 'prisma' : ORM_TABLES.exec(name)?.slice(1).join(''),
    );
    const byName = new Map(schemas.map((table) => [table.name, table]));
    this.#secrets = findSecrets(byName, (name) => this.#optionsOf({ name }).secret ?? []);
    this.#orms = new Set(marks.filter(Boolean));
  }

  static async decide(
    database: Database,
    schemas: readonly TableSchema[],
    options: AdminOptions,
  ): Promise<Formats> {
    const formats = new Formats(database, schemas, options);
    for (const table of schemas) {
      formats.#readOption(table);
      await formats.#sample(table);
    }
    formats.#assign();
    return formats;
  }

  /** An app may write its first rows while the admin runs beside it. */
  async review(table: TableSchema): Promise<void> {
    if (this.#doubtful.has(table) && (await this.#sample(table))) this.#assign();
  }

  #optionsOf({ name }: { name: string }): TableOptions {
    const { tables = {} } = this.options;
    return (Object.hasOwn(tables, name) && tables[name]) || {};
  }

  #readOption(table: TableSchema): void {
    const { formats = {}, fields = [] } = this.#optionsOf(table);
    const columns = new Map(table.columns.map((column) => [column.name, column]));
    for (const field of fields) {
      const column = columns.get((Object(field) as { name: string }).name);
      if (column === undefined || typeof field === 'string') continue;
      if (field.timeZone !== undefined && column.kind === 'datetime') this.#chosen.set(column, 'utc');
      if (!field.type && Object.keys(field).some((option) => !COMMON_OPTION.test(option)))
        this.#customised.add(column);
    }
    for (const [name, option] of Object.entries(formats)) {
      const column = named(placeOf(table.name), 'column', name, columns);
      const format = formatFrom(placeOf(table.name), column, option);
      this.#chosen.set(column, option);
      if (format) this.#told.set(column, format);
    }
  }

  /** Says whether there were rows. A view, or a table on another server, could take any time to give some. */
  async #sample(table: TableSchema): Promise<boolean> {
    const columns = table.columns.filter((column) => !this.#secrets.has(column));
    if (table.isView || (table.address === null && table.key.length === 0) || columns.length === 0)
      return false;
    // A table that is locked, or whose policy fails, must not keep the others from being served.
    const samples = await sampleOf(this.database, table, columns).catch(() => null);
    if (samples?.size) this.#doubtful.delete(table);
    else this.#doubtful.add(table);
    for (const column of columns) {
      const sample = samples?.get(column);
      const isForeign = isForeignIn(table, column);
      const isUnique = table.constraints.some(
        ({ type, columns }) => type === 'unique' && columns.includes(column.name),
      );
      // Django stores optional text as `not null`, so before there are rows any text may be optional.
      const isOptional =
        this.#orms.has('django') && /^text$|var/i.test(column.type) && !isUnique && !isForeign;
      column.mayBeEmpty = column.kind === 'text' && (sample?.values.includes('') ?? isOptional);
      column.filled = sample?.filled ?? null;
      column.holdsYears =
        column.kind === 'integer' &&
        sample?.values.some(isYear) &&
        sample.values.every((each) => !each || isYear(each));
      if (
        !/^(utc|local|)$/.test(this.#chosen.get(column) ?? '') ||
        (column.base && !/text|integer|real/.test(column.kind))
      )
        continue;
      const values = sample?.values.filter((value) => value !== '') ?? [];
      const format = sampledFormat(column, values, isForeign || table.key.includes(column.name));
      if (format) this.#told.set(column, format);
      else if (values.some((value) => value !== 0 && value !== -1) && !column.kind.startsWith('date'))
        this.#told.set(column, null);
      else if (samples === null && column.kind === 'datetime') this.#told.set(column, UNTOLD);
      else this.#told.delete(column);
    }
    return Boolean(samples?.size);
  }

  #assign(): void {
    this.#agreed.clear();
    for (const table of this.schemas)
      for (const column of table.columns) {
        const told = this.#told.get(column);
        const found = told ?? this.#assume(table, column, told === undefined);
        const format = found && this.#applies(found, table, column) ? found : null;
        column.format = format?.type === 'moment' ? this.#withZone(table, column, format) : format;
      }
  }

  #applies({ type }: Format, table: TableSchema, column: Column): boolean {
    if (this.#chosen.has(column)) return this.#chosen.get(column) !== 'plain';
    // A foreign key must take the other table's values as they are.
    if (type === 'uuid' || type === 'number') return column.base === 'uuid' || !isForeignIn(table, column);
    const hasOtherField = /moment|date|boolean/.test(type) && !/date|instant|boolean/.test(column.kind);
    return !(hasOtherField && this.#customised.has(column));
  }

  /** For a column whose values show no format, or that has none. */
  #assume(table: TableSchema, column: Column, isEmpty: boolean): Format | null {
    const { kind, type, base, default: fallback } = column;
    const declared = base ?? type.toLowerCase();
    const digits = Number(/\((\d)\)/.exec(declared)?.[1] ?? 6);
    if (kind === 'boolean' || (kind === 'integer' && /^\(?(true|false)\)?$/i.test(fallback ?? '')))
      return { type: 'boolean' };
    if (kind === 'integer' && declared === 'tinyint(1)' && isEmpty) return { type: 'boolean' };
    if (kind === 'date') return { type: 'date' };
    if (base === 'money') return { type: 'money' };
    if (/^time( ?\(\d\))?( without time zone)?$/.test(declared))
      return { type: 'time', hasSeconds: true, digits: base ? digits : 0 };
    if (base && (kind === 'datetime' || kind === 'instant'))
      return { type: 'moment', storage: 'native', digits, isInstant: kind === 'instant', isUniform: true };
    if (base === 'uuid') return UUID;
    const isZoned = this.#chosen.has(column);
    if (!isEmpty) return isZoned ? SQL_TEXT : null;
    if (/^(uuid|guid|uniqueidentifier)$/.test(declared)) return this.#keyLike(column) ?? UUID;
    if (declared === 'char(32)' && this.#orms.has('django')) return { ...UUID, hasDashes: false };
    if (declared === 'number') return { type: 'number' };
    if (kind === 'text' && table.key.length === 1 && table.key[0] === column.name)
      return this.#keyLike(column);

    const isNow = NOW.test(fallback ?? '');
    const isNamed = MOMENT_NAME.test(wordsOf(column.name)) && (kind === 'integer' || kind === 'text');
    const format =
      formatOfDefault(column) ?? (kind === 'datetime' || isNamed ? this.#momentLike(table, column) : null);
    if (format) return { ...format, isUniform: format.isUniform && !table.isView };
    if (kind !== 'datetime' && !isNamed && !isZoned && !(isNow && base === null)) return null;
    if (!table.isView) this.#doubtful.add(table);
    // Prisma stores either milliseconds or text, and its schema is the same for both.
    if (kind === 'integer' || (kind === 'datetime' && this.#orms.has('prisma') && !isZoned)) return UNTOLD;
    return kind === 'datetime' || isZoned || (isNow && base === null)
      ? { ...SQL_TEXT, isUniform: !table.isView }
      : null;
  }

  /** The formats of the columns that pass a test. Migrations are recorded by another program than the app. */
  #formatsOf(
    tables: readonly TableSchema[],
    test: (column: Column, table: TableSchema) => boolean,
  ): (Format | null)[] {
    return tables
      .filter(({ name }) => !name.includes('migration'))
      .flatMap((table) => table.columns.filter((column) => this.#told.has(column) && test(column, table)))
      .map((column) => this.#told.get(column) ?? null);
  }

  #remembered<T extends Format>(key: string, find: () => T | undefined): T | undefined {
    if (!this.#agreed.has(key)) this.#agreed.set(key, find());
    return this.#agreed.get(key) as T | undefined;
  }

  #momentLike(table: TableSchema, { kind }: Column): MomentFormat | undefined {
    const among = (tables: readonly TableSchema[]): MomentFormat | undefined => {
      const moments = this.#formatsOf(tables, (other) => other.kind === kind).filter(
        (each) => each?.type === 'moment',
      );
      return moments.length > 0 ? agreed(moments) : undefined;
    };
    return among([table]) ?? this.#remembered(kind, () => among(this.schemas));
  }

  #keyLike({ name, type }: Column): Format | null {
    const format = this.#remembered(`${name} ${type}`, () => {
      const keys = this.#formatsOf(
        this.schemas,
        (other, { key }) => other.name === name && other.type === type && key.includes(name),
      );
      const ids = keys.filter((each) => each?.type === 'uuid' || each?.type === 'cuid');
      const [first] = ids;
      return first && ids.filter((each) => each.type === first.type).length > keys.length / 2
        ? first
        : undefined;
    });
    return format?.type === 'uuid' ? { ...format, isCertain: false } : (format ?? null);
  }

  /** Whether moments that name no zone are in UTC, or are the readings of some clock. */
  #withZone(table: TableSchema, column: Column, own: MomentFormat): MomentFormat {
    const chosen = this.#chosen.get(column);
    const isPrecise =
      typeof own.storage === 'object' && own.digits === 0 && !own.isInstant && this.#orms.has('django');
    const format = isPrecise ? { ...own, digits: 6 } : own;
    if (format.isInstant) return format;
    if (chosen === 'local') return { ...format, clock: this.options.timeZone };
    if (chosen === 'utc' || this.#orms.size > 0) return { ...format, isInstant: true };
    const isNow = (each: Column): boolean => NOW.test(each.default ?? '');
    if (!isNow(column) && stampOf(column) === null) return format;
    const isLocal = table.columns.some((each) =>
      each.base ? each.kind === 'datetime' && isNow(each) : /localtime/i.test(each.default ?? ''),
    );
    const clock = isLocal ? this.database.localZone : 'UTC';
    return clock === 'UTC'
      ? { ...format, isInstant: true }
      : { ...format, clock: clock ?? this.options.timeZone };
  }
}

/** What a default such as `unixepoch() * 1000` or `strftime('%Y-%m-%dT%H:%M:%fZ', 'now')` stores. */
function formatOfDefault({ kind, base, default: fallback }: Column): MomentFormat | null {
  if (fallback === null || (base !== null && kind !== 'integer')) return null;
  if (/unixepoch\s*\(|'%s'|\bepoch\b|2440587\.5/i.test(fallback)) {
    const zeros = /\*[\s(]*(?:1|86400)((?:000)+)/.exec(fallback)?.[1]?.length ?? 0;
    const unit = (Object.keys(UNITS) as Unit[]).find((each) => UNITS[each] === zeros);
    return unit ? counted(unit, kind === 'real') : null;
  }
  const [, pattern] = /strftime\s*\(\s*'(%Y-%m-%d[^']*)'/i.exec(fallback) ?? [];
  const example = pattern
    ?.replace('%Y-%m-%d', '2000-01-01')
    .replace('%f', '00.000')
    .replace(/%[HMS]/g, '00');
  return momentFormatOf(example ?? null);
}
