import { ValidationError } from '../../forms/index.js';
import { tidy, type CSVRecord } from '../../text/csv-records.js';
import type { Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import { textOf, type NewValue, type Value } from '../database/values.js';
import { fillerOf } from '../model/defaults.js';
import { messageOf } from '../model/language.js';

import type { Table } from '../model/table.js';
import type { Row } from '../options.js';
import { idOf } from '../rows/ids.js';
import type { UnitOfWork } from '../writes/unit-of-work.js';
import { AmbiguousCell, isExportOf, type CellReader } from './cells.js';
import type { Source, Translate } from './headers.js';
import { findRows, foldName, keysIn, Targets, type Target } from './lookups.js';

/** What a file is read with, and into. */
export interface Reading {
  table: Table;
  header: readonly string[];
  sources: readonly Source[];
  /** What the row filter and the row above set. */
  fixed: ReadonlyMap<Column, NewValue>;
  /** The rows below the row above. */
  within: Sql | undefined;
  cells: CellReader;
  translate: Translate;
}

export interface Change {
  source: Source;
  value: Value;
  /** As the preview shows them. */
  before: string;
  after: string;
}

/** What a line of the file asks for. */
export interface Line extends CSVRecord {
  /** The row that has its key. Null for a new one. */
  row: Row | null;
  /** Its key as one text, if it has one. */
  id: string | null;
  changes: Change[];
  problems: string[];
  ambiguous: AmbiguousCell[];
  /** It refers to a row of its own table that another line may yet add. */
  isEarly?: boolean;
}

const isBlank = (cell: string): boolean => tidy(cell) === '';
const cellAt = ({ cells }: CSVRecord, place: number | undefined): string => cells[place ?? -1] ?? '';

/** Compares lines with the rows that have their keys. */
export class LineReader {
  readonly #targets = new Map<Source, Targets>();

  constructor(
    private readonly unit: UnitOfWork,
    private readonly reading: Reading,
    /** Ends the `select` of the rows, to lock them. */
    private readonly ending: Sql | undefined,
    /** The line that each key was first seen in. */
    private readonly seen: Map<string, number>,
  ) {
    for (const source of reading.sources)
      if (source.reference)
        this.#targets.set(source, new Targets(unit, source.reference, reading.cells, reading.translate));
  }

  /** A line that `isNew` does not take over a row that an earlier line added under a number from the database. */
  async read(records: readonly CSVRecord[], isNew: (line: number) => boolean): Promise<Line[]> {
    const { table, within, sources, translate } = this.reading;
    const lines = records.map((record): Line => {
      return { ...record, row: null, id: null, changes: [], ambiguous: [], problems: this.#faultsOf(record) };
    });
    const whole = lines.filter(({ problems }) => problems.length === 0);
    await this.#loadTargets(whole, ({ column }) => table.key.includes(column));
    const keys = new Map<Line, Value[][]>();
    for (const line of whole) keys.set(line, await this.#keysOf(line));
    const place = { table, columns: table.key, within, ending: this.ending };
    const rows = await findRows(this.unit, place, [...keys.values()].flat());
    for (const [line, candidates] of keys) {
      const ids = candidates.map((values) => idOf(table.key, values));
      const row = isNew(line.line) ? undefined : ids.map((id) => rows.get(id)).find(Boolean);
      line.row = row ?? null;
      line.id = row
        ? idOf(
            table.key,
            table.key.map(({ name }) => row[name] ?? null),
          )
        : (ids.at(-1) ?? null);
    }

    await this.#loadTargets(whole, () => true);
    for (const line of whole) {
      const first = line.id === null ? line.line : (this.seen.get(line.id) ?? line.line);
      if (first !== line.line)
        line.problems.push(translate('Line {line} has the same key.', { line: first }));
      else for (const source of sources) await this.#compare(line, source);
      if (line.id !== null) this.seen.set(line.id, first);
    }
    return lines;
  }

  #faultsOf({ cells, hasStrayQuote }: CSVRecord): string[] {
    const { header, translate } = this.reading;
    if (hasStrayQuote)
      return [
        translate('A quote (") is out of place. Put the whole cell in quotes, and double those inside it.'),
      ];
    const text = cells.find((cell, place) => !header[place] && !isBlank(cell));
    if (text !== undefined)
      return [
        translate(
          '“{text}” is in no column. Give it a header, or put quotes around a cell that has a comma.',
          { text },
        ),
      ];
    const missing = header.slice(cells.length).find(Boolean);
    return missing ? [translate('The line ends before the column “{header}”.', { header: missing })] : [];
  }

  async #loadTargets(lines: readonly Line[], isWanted: (source: Source) => boolean): Promise<void> {
    for (const [source, targets] of this.#targets)
      if (isWanted(source))
        await targets.load(
          lines.map((line) => cellAt(line, source.at ?? source.nameAt)),
          lines.map(({ row }) => row?.[source.column.name] ?? null),
        );
  }

  /** Each key that the line may mean. What is wrong with a cell is reported later, with the other cells. */
  async #keysOf(line: Line): Promise<Value[][]> {
    const { table, sources, fixed, cells } = this.reading;
    let keys: Value[][] = [[]];
    for (const column of table.key) {
      const source = sources.find((each) => each.column === column);
      const cell = cellAt(line, source?.at);
      let values = keysIn(cells, column, cell);
      if (source && this.#targets.has(source)) {
        const target = await this.#targetOf(line, source).catch((error: unknown) => {
          if (!(error instanceof ValidationError)) throw error;
        });
        if (target) values = [target.key];
      }
      if (values.length === 0 && isBlank(cell) && fixed.has(column)) values = [fixed.get(column) as Value];
      keys = keys.flatMap((start) => values.map((value) => [...start, value]));
    }
    return keys;
  }

  async #compare(line: Line, source: Source): Promise<void> {
    const { table, fixed, translate } = this.reading;
    const { column, label } = source;
    if (line.row && table.key.includes(column)) return;
    try {
      const change = await this.#changeOf(line, source);
      if (change === null) return;
      const { value } = change;
      if (fixed.has(column)) {
        const wanted = fixed.get(column) as Value;
        if (
          textOf(value) === textOf(wanted) ||
          this.reading.cells.read(column, textOf(value), wanted) === wanted
        )
          return;
        throw new ValidationError(translate('Only {value} is allowed here.', { value: textOf(wanted) }));
      }
      if (!source.isWritable(line.row)) this.#refuseWrite();
      if (textOf(value) === '' && !column.nullable && !column.mayBeEmpty && !(value === '' && column.default))
        line.problems.push(translate('{label} is required.', { label }));
      else line.changes.push(change);
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      if (error instanceof AmbiguousCell) line.ambiguous.push(error);
      line.problems.push(translate('{label}: {message}', { label, message: messageOf(error, translate) }));
    }
  }

  #refuseWrite(): never {
    throw new ValidationError(this.reading.translate('An import cannot change this column.'));
  }

  /** Null if the column stays as it is, or gets its default. */
  async #changeOf(line: Line, source: Source): Promise<Change | null> {
    const { table, cells, fixed } = this.reading;
    const { row } = line;
    const { column } = source;
    const [cell, old] = [cellAt(line, source.at), row?.[column.name] ?? null];
    const shown = (value: Value, target?: Target | null): string =>
      target ? `${target.title} (${textOf(value)})` : table.show(column, value);
    const isEmpty = isBlank(cell) && isBlank(cellAt(line, source.nameAt));
    if (row === null && isEmpty) {
      const isFilled = column.nullable || fixed.has(column) || fillerOf(table, column) !== null;
      return isFilled ? null : { source, value: null, before: '', after: '' };
    }
    const isKept = row !== null && source.at !== undefined && isExportOf(cell, source.exported(row));
    if (isKept && isBlank(cellAt(line, source.nameAt))) return null;
    // Comparing any further would tell a guess of a masked value from a wrong one.
    if (!isKept && table.masked.includes(column) && !source.isWritable(row)) this.#refuseWrite();

    const targets = this.#targets.get(source);
    if (targets === undefined) {
      const value = cells.read(column, cell, old);
      const [before, after] = [shown(old), shown(value)];
      if (value === old) return null;
      return before === after
        ? { source, value, before: textOf(old), after: textOf(value) }
        : { source, value, before, after };
    }
    const current = targets.withKey(old);
    // Where no name can be shown for a key, an empty name does not say to remove it.
    if (isEmpty && source.at === undefined && current === undefined) return null;
    const target = await this.#targetOf(line, source, current, isKept);
    const value = target?.key ?? null;
    return value === old || (target && target.key === current?.key)
      ? null
      : { source, value, before: shown(old, current), after: shown(value, target) };
  }

  /** An export has both the key and the name. The one that was edited counts, and if both were, they must agree. */
  async #targetOf(line: Line, source: Source, current?: Target, isKept = false): Promise<Target | null> {
    const { table, translate } = this.reading;
    const targets = this.#targets.get(source) as Targets;
    const other = source.reference?.target;
    const [key, name] = [cellAt(line, source.at), cellAt(line, source.nameAt)];
    const isNamed = (target: Target | undefined): boolean =>
      target !== undefined && foldName(target.title) === foldName(name);
    const missing = (text: string): never => {
      line.isEarly ||= other === table;
      throw new ValidationError(
        translate('No row of {table} has the key or the name “{text}”.', { table: other?.label ?? '', text }),
      );
    };
    if (source.at === undefined || isKept || (isBlank(key) && !isNamed(current))) {
      if (isBlank(name)) return null;
      if (current && isNamed(current)) return current;
      return (
        (await targets.withName(name, source.at === undefined ? targets.withCell(name) : undefined)) ??
        missing(name)
      );
    }
    if (isBlank(key)) return null;
    const target =
      targets.withCell(key) ??
      this.#addedAbove(source, key, name) ??
      (await targets.withName(key)) ??
      missing(key);
    if (isBlank(name) || isNamed(target) || isNamed(current)) return target;
    throw new ValidationError(
      translate('The key {key} belongs to “{title}”, not to “{name}”.', { key, title: target.title, name }),
    );
  }

  /** A row of the table itself, which an earlier line of the same batch adds. */
  #addedAbove({ reference }: Source, cell: string, name: string): Target | undefined {
    const { table, cells } = this.reading;
    const [column] = table.key;
    if (
      reference?.target !== table ||
      table.key.length > 1 ||
      column !== reference.targetColumns[0] ||
      !column
    )
      return undefined;
    const key = keysIn(cells, column, cell).find((each) => this.seen.has(idOf(table.key, [each])));
    return key === undefined ? undefined : { key, title: name || table.label };
  }
}
