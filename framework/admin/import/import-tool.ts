import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import {
  ConflictError,
  DropdownField,
  FileField,
  Form,
  GridTool,
  toolPage,
  ValidationError,
  type FormParts,
  type UploadedFile,
} from '../../forms/index.js';
import {
  html,
  HTTPResponse,
  type AllowedActions,
  type Html,
  type HTTPRequest,
  type UrlHandlers,
} from '../../index.js';
import { TextFileError, type TextFault } from '../../text/decoder.js';
import { formatCount } from '../../text/locale.js';
import type { Row } from '../options.js';
import type { RowContext } from '../pages/row-form.js';
import type { Scope } from '../rows/access.js';
import type { Answers } from './cells.js';
import type { Translate } from './headers.js';
import { importFile, MOST_LINES } from './import.js';
import { KeptFile } from './kept-file.js';
import { Report } from './report.js';
import { SPELLINGS, type Topic } from './spellings.js';

const MOST_BYTES = 100 * 1024 * 1024;

const FAULTS: Record<TextFault, string> = {
  'not-text': 'This is a workbook or an archive. Save the sheet as CSV.',
  encoding: 'The letters in line {line} cannot be read. Save the file as “CSV UTF-8”.',
  endless: 'Line {line} is too long.',
  'open-quote': 'A quote (") opens in line {line} and never closes.',
  'stray-quote':
    'A quote (") in line {line} is out of place. Put the whole cell in quotes, and double those inside it.',
};
const QUESTIONS = { dates: 'How does the file write dates?', numbers: 'How does the file write numbers?' };
const CHOICES = {
  day: 'Day first: 31/12/2030',
  month: 'Month first: 12/31/2030',
  point: 'With a decimal point: 1,234.56',
  comma: 'With a decimal comma: 1.234,56',
};

type Data = Answers & { file: UploadedFile | null };

/** What the page shows after a POST. */
interface Shown {
  answers?: Answers;
  kept?: KeptFile;
  report?: Report;
  /** Of the preview that Import stands for. */
  digest?: string | null;
  error?: string | null;
}

/** Import CSV, then Preview, then Import. */
export class ImportTool extends GridTool<Row> {
  static override url_handlers: UrlHandlers = { 'GET report': 'report' };
  static override allowed_actions: AllowedActions = ['report'];

  readonly #context: RowContext;
  readonly #parent: Scope | undefined;
  readonly #translate: Translate = (text, values) => this.grid.form.translate(text, values);

  constructor(context: RowContext, parent: Scope | undefined) {
    super('import', { place: 'toolbar' });
    [this.#context, this.#parent] = [context, parent];
  }

  override get label(): string {
    return this.#translate('Import CSV');
  }

  override index(): Promise<Html> {
    return this.#form({}).renderPage();
  }

  override toolForm(): Promise<Form> {
    return Promise.resolve(this.#form({}));
  }

  /** The whole preview. */
  async report(request: HTTPRequest): Promise<HTTPResponse> {
    const kept = KeptFile.named(this.#folder, request.getVar('kept')) ?? this.httpError(404);
    const file = await open(kept.reportPath).catch(() => this.httpError(404));
    return new HTTPResponse(file.createReadStream(), 200, {
      'content-type': 'text/csv; charset=utf-8',
      'content-disposition': 'attachment; filename="preview.csv"',
    });
  }

  get #folder(): string {
    return this.grid.form.options.uploadFolder ?? tmpdir();
  }

  async #submit({ file, dates, numbers }: Data, isImport: boolean): Promise<HTTPResponse> {
    const [request, translate] = [this.getRequest(), this.#translate];
    const sent = request.postVar('digest');
    const agreed = isImport && typeof sent === 'string' ? sent : null;
    const earlier = KeptFile.named(this.#folder, request.postVar('kept'));
    const answers = { dates: dates ?? undefined, numbers: numbers ?? undefined };
    const path = file?.path ?? earlier?.path;
    if (path === undefined) throw new ValidationError({ file: translate('Choose a file.') });
    const kept = await KeptFile.take(this.#folder, path);
    await earlier?.remove();
    if (kept === null) {
      const error = translate(
        'The server no longer has the file. Unless it was imported already, choose it again.',
      );
      return this.#page({ answers, digest: agreed, error }, 422);
    }

    const report = new Report(this.#context.reader.table, kept.reportPath, translate);
    let isNeeded = false;
    try {
      await report.start();
      const options = {
        context: this.#context,
        parent: this.#parent,
        path: kept.path,
        answers,
        agreed,
        report,
        translate,
      };
      if (await importFile(options))
        return this.done(
          translate('Imported. New rows: {new}. Changed: {changed}. Unchanged: {unchanged}.', report.numbers),
        );
      isNeeded = true;
    } catch (error) {
      if (error instanceof TextFileError)
        throw new ValidationError({ file: translate(FAULTS[error.fault], { line: error.line ?? 1 }) });
      if (!(error instanceof ValidationError || error instanceof ConflictError)) throw error;
      return await this.#page({ answers, error: translate(error.message) }, error.status);
    } finally {
      if (!isNeeded) await kept.remove();
    }

    const { counts, digest, questions } = report;
    const shown = {
      answers,
      kept,
      report,
      digest: counts.bad === 0 && counts.new + counts.changed > 0 ? digest : null,
    };
    if (agreed !== null && agreed !== digest) {
      const error = translate(
        'Nothing was imported, because the rows or the file have changed since the preview. This is the new preview.',
      );
      return this.#page({ ...shown, error }, 409);
    }
    if (counts.bad === 0) return this.#page(shown, 200);
    const error =
      questions.size > 0
        ? translate('Say how to read the file, and preview it again.')
        : translate('Nothing can be imported while a line is bad. Correct the file, and preview it again.');
    return this.#page({ ...shown, error }, 422);
  }

  async #page(shown: Shown, status: number): Promise<HTTPResponse> {
    const form = this.#form(shown);
    form.error = shown.error ?? null;
    return new HTTPResponse(await form.renderPage(), status);
  }

  #form(shown: Shown): Form {
    const translate = this.#translate;
    const { answers = {}, kept, report } = shown;
    const topics = Object.keys(SPELLINGS) as Topic[];
    const question = (topic: Topic): DropdownField => {
      const cell = report?.questions.get(topic);
      return new DropdownField(topic, {
        label: translate(QUESTIONS[topic]),
        description: cell && translate('“{text}” in line {line} can be read in two ways.', cell),
        source: SPELLINGS[topic].map((id) => ({ id, title: translate(CHOICES[id]) })),
        value: answers[topic],
      });
    };
    const description = kept
      ? translate('Leave it empty to go on with the same file.')
      : translate(
          'Rows are matched by key, and the others are new. Columns that the file lacks stay as they are. It may have {most} rows.',
          {
            most: formatCount(MOST_LINES, this.grid.form.options.locale),
          },
        );
    const asked = topics.filter((topic) => answers[topic] ?? report?.questions.has(topic));
    const run = (isImport: boolean) => (data: Record<string, unknown>) =>
      this.#submit(data as Data, isImport);
    return new Form(this, 'toolForm', {
      ...toolPage(this).options,
      title: this.label,
      fields: [
        new FileField('file', { label: translate('CSV file'), description, maxSize: MOST_BYTES }),
        ...topics.map(question),
      ],
      actions: { preview: run(false), import: run(true) },
      template: (parts) => this.#markup(parts, shown, asked),
    });
  }

  #markup({ messages, fields }: FormParts, { kept, report, digest }: Shown, asked: readonly Topic[]): Html {
    const translate = this.#translate;
    const hidden = Object.entries({ kept: kept?.id, digest }).map(
      ([name, value]) => value && html`<input type="hidden" name="${name}" value="${value}">`,
    );
    const summary =
      report &&
      html`<p role="status"><b>${translate('New rows: {new}. Changed: {changed}. Unchanged: {unchanged}. Bad lines: {bad}.', report.numbers)}</b>
${report.counts.bad === 0 && translate(digest ? 'Nothing is written until you press Import.' : 'There is nothing to import.')}</p>
${report.warnings.length > 0 && html`<div class="baton-warning">${report.warnings.map((text) => html`<p>${text}</p>`)}</div>`}\n`;
    const lists = report?.lists() ?? [];
    const download =
      lists.length > 0 &&
      html`<p><a href="${this.link('report', { kept: kept?.id })}">${translate('Download the whole preview')}</a></p>\n`;
    // Enter in a field presses the form's first action, which writes nothing.
    return html`${messages}${hidden}${summary}${fields.file}${asked.map((topic) => fields[topic])}<div class="baton-actions">
${digest && html`<button name="action_import" value="1">${translate('Import')}</button>`}
<button name="action_preview" value="1">${translate('Preview')}</button>
<a class="baton-button" href="${toolPage(this).cancel}">${translate('Cancel')}</a></div>
${lists}${download}`;
  }
}
