import { basename } from 'node:path';
import { BatonError, describe } from '../../errors/baton-error.js';
import { checkOptionNames } from '../../errors/options.js';
import { tidy } from '../../text/csv-records.js';
import { MAX_ROW_BYTES, TextFileError } from '../../text/decoder.js';
import { invalid } from '../errors.js';
import { hostKey, splitAtHost } from '../paths.js';
import { nameOf, statusOf } from '../row.js';
import type { CSVSource, ListFormat, ListOptions } from '../store.js';
import type { Directive, LineReader } from './directive.js';
import { entriesOf, type Entry, type Scopes } from './entries.js';
import { TextFile } from './file.js';
import { apacheReader } from './formats/apache.js';
import { detectFormat, FORMATS, hasContent, SAMPLE_LINES } from './formats/detect.js';
import { netlifyReader, netlifyTomlReader } from './formats/netlify.js';
import { nginxReader } from './formats/nginx/nginx.js';
import { vercelReader } from './formats/vercel.js';
import { Order } from './order.js';
import type { Rule } from './patterns/rule.js';
import { atLine, Report } from './report.js';
import { TableReader, type TableReading } from './table/cells.js';
import { COLUMNS } from './table/columns.js';
import { readRecords } from './table/records.js';

export const LIST_OPTIONS = ['scope', 'redirect', 'blankStatus', 'encoding', 'format', 'columns', 'hosts'];

const LINE_READERS = {
  netlify: netlifyReader,
  'netlify-toml': netlifyTomlReader,
  vercel: vercelReader,
  apache: apacheReader,
  nginx: nginxReader,
};
/** How many lines of a file that is read as a whole are handed on at once. */
const BATCH = 2000;
const SHOWN_NAMES = 10;

/** A redirect list that is being read: bytes to text, to what each line says, to rows and rules. */
export class RedirectList {
  readonly file: TextFile;
  readonly report = new Report();
  ignoredColumns: string[] = [];
  /** The hosts that the sources name. `''` stands for a source that names none. */
  readonly hosts = new Set<string>();
  readonly scopes: Scopes;

  readonly #format: ListFormat | undefined;
  readonly #reading: TableReading;
  readonly #order: Order;
  readonly #hasRules: boolean;

  /** Unless it `hasRules`, a line that needs one is bad. */
  constructor(source: CSVSource, options: ListOptions, hasRules: boolean) {
    const { scope, redirect = 301, blankStatus, encoding, format, columns = {}, hosts = {} } = options;
    if (format !== undefined && !FORMATS.includes(format))
      throw new BatonError(`the format is one of ${FORMATS.join(', ')}, not ${describe(format)}.`);
    checkOptionNames('"columns"', columns, COLUMNS);
    const unnamed = Object.entries<unknown>(columns).find(([, name]) => typeof name !== 'string');
    if (unnamed)
      throw new BatonError(`the column "${unnamed[0]}" takes a header's name, not ${describe(unnamed[1])}.`);
    this.file = new TextFile(source, encoding);
    this.#format = format;
    this.#hasRules = hasRules;
    this.#order = new Order(this.report, hasRules);
    this.#reading = {
      report: this.report,
      fileName: basename(this.file.name ?? ''),
      redirect: statusOf(redirect),
      blankStatus: blankStatus === undefined ? undefined : statusOf(blankStatus),
      mapping: columns,
      isPlainTabs: false,
    };
    this.scopes = {
      scope: nameOf('scope', scope),
      hosts: new Map(
        Object.entries(hosts).map(([host, name]) => [
          splitAtHost(host)?.host ?? hostKey(host),
          nameOf('scope', name),
        ]),
      ),
    };
  }

  /** The rules for the patterns that have been read. */
  get rules(): readonly Rule[] {
    return this.#order.rules;
  }

  /** What becomes of a line. It must be given each of `directives()` in turn. A bad line goes to the report. */
  entriesOf(directive: Directive): Entry[] {
    const { report, scopes } = this;
    const entries = report.trying(directive.line, () =>
      entriesOf(directive, { scopes, report, order: this.#order, hasRules: this.#hasRules }),
    );
    for (const entry of entries) if ('row' in entry || !entry.rule.options.host) this.hosts.add(entry.host);
    return entries;
  }

  /** What the lines say, in batches, in the order in which they win. Only a fault that hides the rest of the file is thrown. */
  async *directives(): AsyncGenerator<Directive[]> {
    try {
      yield* this.#read();
    } catch (error) {
      if (!(error instanceof TextFileError)) throw error;
      throw error.line === null ? invalid('bad-file', error.message) : atLine(error.line, error.message);
    }
  }

  async *#read(): AsyncGenerator<Directive[]> {
    const rest = this.file.texts();
    let sample = '';
    while (sample.length < MAX_ROW_BYTES && sample.split('\n').filter(hasContent).length <= SAMPLE_LINES) {
      const next = await rest.next();
      if (next.done) break;
      sample += next.value;
    }
    const isMapped = Object.keys(this.#reading.mapping).length > 0;
    const format =
      this.#format ?? (isMapped ? 'csv' : detectFormat(this.file.name, sample.split('\n').map(tidy)));
    async function* texts(): AsyncGenerator<string> {
      try {
        yield sample;
        yield* rest;
      } finally {
        await rest.return(undefined);
      }
    }
    if (format === 'csv' || format === 'tsv') yield* this.#table(texts(), format === 'tsv');
    else yield* this.#lines(texts(), LINE_READERS[format](this.#reading), format);
    this.#noteGuesses();
  }

  async *#table(texts: AsyncIterable<string>, isPlainTabs: boolean): AsyncGenerator<Directive[]> {
    const reading = { ...this.#reading, isPlainTabs };
    let table: TableReader | undefined;
    for await (const { layout, records } of readRecords(texts, reading)) {
      const reader = (table ??= new TableReader(layout, reading));
      this.ignoredColumns = layout.ignored;
      yield records.flatMap((record) => this.report.trying(record.line, () => reader.read(record)));
    }
    if (table && table.languages.size > 0) {
      const advice = 'To keep them apart as scopes, use --column scope=Language.';
      this.report.note(
        'languages',
        `Rows for ${some(table.languages)} now answer in every language. ${advice}`,
      );
    }
  }

  async *#lines(
    texts: AsyncIterable<string>,
    read: LineReader,
    format: ListFormat,
  ): AsyncGenerator<Directive[]> {
    let [held, line, count] = ['', 0, 0];
    const take = (text: string | null): Directive[] => {
      const directives = this.report.trying(++line, () => read(text && tidy(text), line));
      count += directives.length;
      return directives;
    };
    for await (const text of texts) {
      const lines = (held + text).split('\n');
      held = lines.pop() ?? '';
      yield lines.flatMap(take);
      if (held.length > MAX_ROW_BYTES) throw atLine(line + 1, 'this line never ends. Is the file a list?');
    }
    const last = take(null);
    for (let at = 0; at < last.length; at += BATCH) yield last.slice(at, at + BATCH);
    if (count === 0 && this.report.problems.length === 0)
      this.report.note('no-redirects', `Read in the format "${format}", the file has no redirects.`);
  }

  #noteGuesses(): void {
    const { guessed } = this.file.decoder;
    if (guessed !== null) {
      const advice = 'If those letters are wrong, name the right one with --encoding.';
      this.report.note(
        'encoding',
        `The encoding was guessed to be Windows-1252, which gives ${describe(guessed)}. ${advice}`,
      );
    }
    const unmapped = [...this.hosts].filter((host) => host !== '' && !this.scopes.hosts.has(host));
    if (this.hosts.size > 1 && unmapped.length > 0) {
      const advice = 'To keep hosts apart, give each a scope with --host HOST=SCOPE.';
      this.report.note(
        'hosts',
        `The sources are on several hosts, and the rows for ${some(unmapped)} now answer on all. ${advice}`,
      );
    }
  }
}

function some(names: Iterable<string>): string {
  const all = [...names];
  return (
    all.slice(0, SHOWN_NAMES).join(', ') +
    (all.length > SHOWN_NAMES ? ` and ${all.length - SHOWN_NAMES} more` : '')
  );
}
