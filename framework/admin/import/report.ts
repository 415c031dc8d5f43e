import { appendFile, writeFile } from 'node:fs/promises';
import { stringify } from 'csv-stringify/sync';
import { escapeFormula } from '../../forms/index.js';
import { html, type Html } from '../../index.js';
import { formatCount } from '../../text/locale.js';
import { shorten, type Table } from '../model/table.js';
import type { Translate } from './headers.js';
import type { Line } from './lines.js';
import type { Topic } from './spellings.js';

type Outcome = 'bad' | 'changed' | 'new';

/** How many lines the page lists. The download has all. */
const MOST_SHOWN = { bad: 1000, changed: 200, new: 200 };
const LONGEST_VALUE = 300;

/** What an import does, or would do: in numbers, as the start of each list, and whole in a CSV file. */
export class Report {
  readonly counts = { new: 0, changed: 0, unchanged: 0, bad: 0 };
  readonly warnings: string[] = [];
  /** For each topic, the first cell that can be read in two ways. */
  readonly questions = new Map<Topic, { line: number; text: string }>();
  /** Stands for the file, the rows that it matched, and what it does to them. */
  digest = '';
  readonly #shown: Record<Outcome, { line: number; markup: Html }[]> = { bad: [], changed: [], new: [] };

  constructor(
    private readonly table: Table,
    private readonly path: string,
    private readonly translate: Translate,
  ) {}

  async start(): Promise<void> {
    const header = ['Line', 'Result', 'Row', 'Column', 'Old value', 'New value'].map((each) =>
      this.translate(each),
    );
    await writeFile(this.path, stringify([header], { bom: true, record_delimiter: 'windows' }), {
      flag: 'wx',
      mode: 0o600,
    });
  }

  async add(lines: readonly Line[]): Promise<void> {
    const records: string[][] = [];
    for (const each of lines) {
      const { line, row, changes, problems, ambiguous } = each;
      const outcome =
        problems.length > 0 ? 'bad' : row === null ? 'new' : changes.length > 0 ? 'changed' : 'unchanged';
      this.counts[outcome]++;
      if (outcome === 'unchanged') continue;
      for (const { topic, text } of ambiguous)
        if (!this.questions.has(topic)) this.questions.set(topic, { line, text });
      const title = row ? this.table.titleOf(row) : '';
      const result = this.translate(row ? 'Changed' : 'New');
      const details =
        outcome === 'bad'
          ? problems.map((problem) => [problem, title, '', '', ''])
          : changes.map(({ source, before, after }) => [result, title, source.label, before, after]);
      for (const detail of details) records.push([String(line), ...detail.map(escapeFormula)]);
      if (this.counts[outcome] <= MOST_SHOWN[outcome])
        this.#shown[outcome].push({ line, markup: this.#lineMarkup(each, title) });
    }
    if (records.length > 0)
      await appendFile(
        this.path,
        stringify(records, { record_delimiter: 'windows', quoted_match: /[;\t\r\n]/ }),
      );
  }

  /** The counts, for a sentence. */
  get numbers(): Record<string, string> {
    return Object.fromEntries(
      Object.entries(this.counts).map(([name, count]) => [
        name,
        formatCount(count, this.table.language.locale),
      ]),
    );
  }

  lists(): Html[] {
    const { translate } = this;
    const headings = {
      bad: translate('Bad lines'),
      changed: translate('Changed rows'),
      new: translate('New rows'),
    };
    return (['bad', 'changed', 'new'] as const).flatMap((outcome) => {
      const shown = this.#shown[outcome].sort((a, b) => a.line - b.line);
      const more = this.counts[outcome] - shown.length;
      if (shown.length === 0) return [];
      return html`<h2 class="baton-label">${headings[outcome]}</h2>
<ul class="baton-changes">${shown.map(({ markup }) => markup)}</ul>
${more > 0 && html`<p>${translate('The download has the other {count}.', { count: formatCount(more, this.table.language.locale) })}</p>`}\n`;
    });
  }

  #lineMarkup({ line, row, changes, problems }: Line, title: string): Html {
    const { translate } = this;
    const value = (text: string): Html | string =>
      text === '' ? html`<i>${translate('empty')}</i>` : shorten(text, LONGEST_VALUE);
    const details =
      problems.length > 0
        ? problems.map((problem) => html`<p class="baton-error">${shorten(problem, 2 * LONGEST_VALUE)}</p>`)
        : changes.map(
            ({ source, before, after }) =>
              html`<p><span>${source.label}</span> ${row && html`<del>${value(before)}</del> → `}<ins>${value(after)}</ins></p>`,
          );
    const name = title
      ? translate('Line {line}: {title}', { line, title })
      : translate('Line {line}', { line });
    return html`<li><b>${name}</b> <div>${details}</div></li>\n`;
  }
}
