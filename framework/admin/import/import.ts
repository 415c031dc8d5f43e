import { createHash, createHmac } from 'node:crypto';
import { sql } from 'kysely';
import { exportedText, ValidationError, type GridColumn } from '../../forms/index.js';
import { formatCount } from '../../text/locale.js';
import { rowsOf } from '../database/database.js';
import type { Column } from '../database/schema.js';
import { integerOf, textOf } from '../database/values.js';
import type { Changes, Row } from '../options.js';
import type { RowContext } from '../pages/row-form.js';
import type { Scope } from '../rows/access.js';
import { wholeOf } from '../rows/extent.js';
import { nameOf, originOf } from '../rows/row.js';
import { lockOf } from '../writes/chosen.js';
import { labelIn } from '../writes/refusals.js';
import type { UnitOfWork } from '../writes/unit-of-work.js';
import { transact, Writer } from '../writes/writer.js';
import { CellReader, unguard, type Answers } from './cells.js';
import { Headers, type Translate } from './headers.js';
import { LineReader, type Line, type Reading } from './lines.js';
import type { Report } from './report.js';
import { openSheet, type Sheet } from './sheet.js';

export const MOST_LINES = 200_000;
/** How often the file is read for lines that refer to rows which later lines add. */
const MOST_PASSES = 20;

export interface ImportOptions {
  context: RowContext;
  parent: Scope | undefined;
  path: string;
  answers: Answers;
  /** The digest of the preview that the person agreed to. Null asks for a preview. */
  agreed: string | null;
  report: Report;
  translate: Translate;
}

/** Ends a transaction that must not be committed. */
class TakenBack extends Error {}

/**
 * A preview makes the same writes as the import and takes them back, so the database's own rules have their say.
 * Gives whether the writes were kept. Everything else is in the report.
 */
export async function importFile(options: ImportOptions): Promise<boolean> {
  const { context, parent, path, answers, agreed, report, translate } = options;
  const { access, reader, inherited, locked } = context;
  const { table } = reader;
  await access.admin.formats.review(table.schema);
  const headers = new Headers(context, translate);
  const sheet = await openSheet(path, headers.isKnown);
  const layout = sheet && headers.layoutOf(sheet.header);
  if (!sheet || !layout?.sources.length)
    throw new ValidationError(
      translate('The file has no header that names a column. Start it with a line such as: {header}', {
        header: headers.usual.join(','),
      }),
    );
  const { sources, ignored, keylessExport } = layout;
  const cells = new CellReader(table.timeZone, answers, translate);
  const fixed = new Map([...inherited, ...locked]);
  const reading = {
    table,
    header: sheet.header,
    sources,
    fixed,
    within: parent?.condition,
    cells,
    translate,
  };
  await survey(sheet, reading);

  const warn = (...message: Parameters<Translate>): unknown => report.warnings.push(translate(...message));
  if (ignored.length > 0) warn('These columns are not imported: {headers}.', { headers: ignored.join(', ') });
  const absent = table.key.filter((key) => !fixed.has(key) && !sources.some(({ column }) => column === key));
  if (absent[0]) warn('The file has no column {name}, so it can only add rows.', { name: absent[0].name });
  if (sheet.hasTitle)
    warn('What stands above the header in line {line} is not imported.', { line: sheet.headerLine });
  if (sheet.isGuessed)
    warn('The file was read as Windows-1252. If letters look wrong, save it as “CSV UTF-8”.');

  const copies = keylessExport && (await exportedLines(context, keylessExport, sheet));
  try {
    await transact(access, table, async (unit) => {
      await new Import(unit, reading, options).run(sheet, copies);
      if (report.counts.bad > 0 || report.digest !== agreed) throw new TakenBack();
    });
    return true;
  } catch (error) {
    if (error instanceof TakenBack) return false;
    throw error;
  }
}

/** Reads the file once before the transaction, which a file that cannot be read then never starts. */
async function survey(sheet: Sheet, { table, sources, cells, translate }: Reading): Promise<void> {
  let count = 0;
  for await (const records of sheet.batches()) {
    if ((count += records.length) > MOST_LINES)
      throw new ValidationError(
        translate('The file has more than {most} rows. Split it.', {
          most: formatCount(MOST_LINES, table.language.locale),
        }),
      );
    for (const record of records)
      for (const { column, at = -1 } of sources) cells.survey(column, record.cells[at] ?? '');
  }
  if (count === 0) throw new ValidationError(translate('The file has no rows below its header.'));
}

/** The lines that are what the export writes for some row. With no key, nothing else tells them from new rows. */
async function exportedLines(
  { reader }: RowContext,
  columns: readonly GridColumn<Row>[],
  sheet: Sheet,
): Promise<Set<number>> {
  const digestOf = (texts: readonly string[]): string =>
    createHash('sha1')
      .update(JSON.stringify(texts.map((text) => unguard(text.replace(/\r\r?\n|\r/g, '\n')).trim())))
      .digest('base64');
  const lines = new Map<string, number[]>();
  for await (const records of sheet.batches())
    for (const { line, cells } of records) {
      const digest = digestOf(cells);
      if (!lines.get(digest)?.push(line)) lines.set(digest, [line]);
    }
  const copies = new Set<number>();
  for await (const row of reader.stream({}, wholeOf(reader.table))) {
    const line = lines.get(digestOf(columns.map((column) => exportedText(column, row))))?.pop();
    if (line !== undefined) copies.add(line);
  }
  return copies;
}

/** The writes of one file, in one transaction. */
class Import {
  readonly #writer: Writer;
  /** Keyed, since it covers values that the person may not see. */
  readonly #digest: ReturnType<typeof createHmac>;
  /** The key that the database numbers, if the file has it. */
  readonly #serial: Column | undefined;
  #hasOwnNumbers = false;
  /** In a preview, the last number that was given to a line with no key. */
  #number: bigint | null = null;

  constructor(
    private readonly unit: UnitOfWork,
    private readonly reading: Reading,
    private readonly options: ImportOptions,
  ) {
    const { access } = unit;
    const { table, sources } = reading;
    this.#writer = new Writer(access, table, { parent: options.parent, unit, setsSerial: true });
    this.#digest = createHmac('sha256', `import ${access.request.settings.secrets[0] ?? ''}`);
    this.#serial = sources.find(
      ({ column }) => column.generated === 'serial' && table.key.includes(column),
    )?.column;
  }

  /**
   * A line waits for a later pass if it refers to a row that is not there yet. So does one that the database is
   * to number, which could otherwise take the key of a line below it.
   */
  async run(sheet: Sheet, copies: ReadonlySet<number> | null): Promise<void> {
    const { unit, reading } = this;
    const { report, agreed } = this.options;
    const lock = agreed === null ? undefined : lockOf(unit, reading.table);
    const seen = new Map<string, number>();
    report.counts.unchanged = copies?.size ?? 0;
    /** Whether each waiting line is a new row. */
    let due: Map<number, boolean> | null = null;
    for (let pass = 1, isLast = false; due === null || due.size > 0; pass++) {
      const waiting = new Map<number, boolean>();
      const reader = new LineReader(unit, reading, lock, seen);
      for await (const records of sheet.batches()) {
        const own = records.filter(({ line }) => (due ? due.has(line) : !copies?.has(line)));
        const lines = await reader.read(own, (line) => due?.get(line) === true);
        for (const { line, id, row, isEarly } of lines)
          if ((isEarly && !isLast) || (pass === 1 && this.#serial && id === null))
            waiting.set(line, row === null);
        await this.#write(lines.filter(({ line }) => !waiting.has(line)));
      }
      await this.#passOwnNumbers();
      isLast = waiting.size === due?.size || pass + 1 === MOST_PASSES;
      due = waiting;
    }
    report.digest = this.#digest.digest('base64url');
  }

  async #write(lines: readonly Line[]): Promise<void> {
    const { table, translate } = this.reading;
    const operations = [];
    for (const line of lines) {
      const { row, cells, changes, problems } = line;
      // A row that this file adds has another number each time.
      const values = changes.map(({ source, value }) => source.reference?.target === table || textOf(value));
      this.#digest.update(JSON.stringify([cells, values, row && originOf(row).cells]));
      if (problems.length === 0 && (row === null || changes.length > 0))
        operations.push({ row, changes: this.#changesOf(line), problems });
    }
    await this.#writer.writeMany(operations, ({ problems }, error) => {
      const [[name, message] = [null, error.message]] = Object.entries(
        error instanceof ValidationError ? error.fields : {},
      );
      const column = table.fields.find((field) => field.name === name)?.column;
      const cause = translate(message);
      problems.push(
        column ? translate('{label}: {message}', { label: labelIn(table, column), message: cause }) : cause,
      );
    });
    await this.options.report.add(lines);
  }

  #changesOf({ row, id, changes }: Line): Changes {
    const entries = changes.map(({ source, value }) => [source.column.name, value] as const);
    if (this.#serial && row === null) {
      if (id !== null) this.#hasOwnNumbers = true;
      else if (this.#number !== null) entries.push([this.#serial.name, integerOf(String(++this.#number))]);
    }
    return Object.fromEntries(entries);
  }

  /**
   * PostgreSQL would later give out the numbers that new rows brought along, so its sequence is moved past them.
   * That cannot be taken back, so a preview counts on by itself.
   */
  async #passOwnNumbers(): Promise<void> {
    const { table } = this.reading;
    const { agreed, report } = this.options;
    if (!this.#serial || !this.#hasOwnNumbers || table.schema.oid === null) return;
    const { name } = this.#serial;
    const highest = sql`select max(${sql.id(name)})::bigint as highest,
      pg_get_serial_sequence(${table.schema.oid}::oid::regclass::text, ${name})::regclass as counter from ${nameOf(table)}`;
    if (agreed === null || report.counts.bad > 0) {
      const [found] = await rowsOf(this.unit.db, sql`select highest::text from (${highest}) as found`);
      this.#number = BigInt(found?.highest ?? 0);
    } else
      await sql`select setval(counter, highest) from (${highest}) as found
        where highest > coalesce(pg_sequence_last_value(counter), 0)`.execute(this.unit.db);
  }
}
