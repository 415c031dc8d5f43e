import { isFormula, ValidationError } from '../../forms/index.js';
import { tidy } from '../../text/csv-records.js';
import { readNumber } from '../model/convert-number.js';
import type { Column } from '../database/schema.js';
import { Binary, textOf, type Value } from '../database/values.js';
import { convertTyped } from '../model/convert.js';
import { exportedValue } from '../model/shown.js';
import type { Translate } from './headers.js';
import { respell, spellingShownBy, topicOf, type Spelling, type Topic } from './spellings.js';

/** How the person says that the file spells dates and numbers. */
export type Answers = Partial<Record<Topic, Spelling>>;

/** A cell that can be read in two ways. */
export class AmbiguousCell extends ValidationError {
  constructor(
    readonly topic: Topic,
    readonly text: string,
    message: string,
  ) {
    super(message);
  }
}

/** As a spreadsheet writes a number of twelve digits or more. */
const SHORTENED_NUMBER = /^\d([.,]\d+)?E\+(1[1-9]|[2-9]\d)$/;

/** Without what keeps a spreadsheet from running a text or taking it for a number: `'=1+1`, `'007`, `="007"`. */
export function unguard(cell: string): string {
  if (cell.startsWith("'") && (isFormula(cell.slice(1)) || /^'\d+$/.test(cell))) return cell.slice(1);
  return /^="(\d+)"$/.exec(cell)?.[1] ?? cell;
}

/** Whether a cell is what the export writes for a text. The reader makes every line end `\n`. */
export function isExportOf(cell: string, text: string): boolean {
  const read = text.replace(/\r\r?\n|\r/g, '\n');
  return cell === read || (cell === `'${read}` && isFormula(text));
}

/** Turns the cells of one file into values. */
export class CellReader {
  readonly #shown = new Map<Column, Set<Spelling>>();

  constructor(
    private readonly timeZone: string,
    private readonly answers: Answers,
    private readonly translate: Translate,
  ) {}

  /** Is shown every cell before any is read, since a later one may tell how its column is spelled. */
  survey(column: Column, cell: string): void {
    const topic = topicOf(column);
    const spelling = topic && spellingShownBy(cell, topic);
    if (spelling) this.#shown.set(column, (this.#shown.get(column) ?? new Set()).add(spelling));
  }

  /** Gives `old` itself for another way to write it. Throws a `ValidationError` for what the column cannot hold. */
  read(column: Column, cell: string, old: Value): Value {
    const trimmed = cell.includes('\n') ? cell : tidy(cell);
    if (trimmed === '' && textOf(old) === '') return old;
    if (cell.includes('\0')) throw new ValidationError(this.translate('Remove the NUL character.'));
    this.#checkIntact(column, trimmed, old);
    const converted = convertTyped(column, this.#respell(column, unguard(trimmed)), old, this.timeZone);
    const value =
      converted instanceof Uint8Array ? new Binary(converted.length, Buffer.from(converted)) : converted;
    return value !== null && old !== null && this.#meaningOf(column, value) === this.#meaningOf(column, old)
      ? old
      : value;
  }

  #respell(column: Column, text: string): string {
    const topic = topicOf(column);
    if (column.format?.type === 'boolean')
      return ['Yes', 'No'].find((word) => this.translate(word).toLowerCase() === text.toLowerCase()) ?? text;
    if (topic === null) return text;
    const [shown, other] = this.#shown.get(column) ?? [];
    const respelled = respell(text, topic, shown && !other ? shown : this.answers[topic]);
    if (respelled !== null) return respelled;
    throw new AmbiguousCell(topic, text, this.translate('“{text}” can be read in two ways.', { text }));
  }

  /** A spreadsheet takes a code or a phone number for a number, and saves it without its first zeros or last digits. */
  #checkIntact({ kind }: Column, text: string, old: Value): void {
    const hasLostZeros =
      kind === 'text' &&
      /^0+\d+$/.test(textOf(old)) &&
      text !== old &&
      text === textOf(old).replace(/^0+/, '');
    if (hasLostZeros || (kind !== 'real' && text !== old && SHORTENED_NUMBER.test(text)))
      throw new ValidationError(
        this.translate(
          'A spreadsheet seems to have dropped digits from “{text}”. Format the column as text, and enter the value again.',
          { text },
        ),
      );
  }

  #meaningOf(column: Column, value: Value): string {
    const text = textOf(exportedValue(column, value, this.timeZone));
    const number = topicOf(column) === 'numbers' ? readNumber(text) : 'malformed';
    return typeof number === 'string' || text.includes(',') ? text : number.text;
  }
}
