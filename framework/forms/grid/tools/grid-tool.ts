import type { MaybePromise } from '../../../async/maybe-promise.js';
import { BatonError, describe } from '../../../errors/baton-error.js';
import type { OptionKinds } from '../../../errors/options.js';
import {
  html,
  HTTPResponse,
  RequestHandler,
  type AllowedActions,
  type HTTPRequest,
  type LinkOptions,
  type Returns,
  type UrlHandlers,
} from '../../../index.js';
import { labelFromName } from '../../../text/words.js';
import { checkClassOptions, declares } from '../../declarations.js';
import type { FieldList } from '../../fields/composite-field.js';
import { Form } from '../../form.js';
import { toText } from '../../markup/text.js';
import { signedNotice, withNotice } from '../../page/notices.js';
import { ABOVE, pageQuery, SELECTED, withQuery } from '../../page/page-query.js';
import { showForm } from '../../replies.js';
import { WAYS_TO_FORM, type WaysToForm } from '../../security/admission.js';
import { ValidationError } from '../../validation-error.js';
import type { GridField } from '../grid-field.js';
import type { GridCriteria } from '../grid-source.js';
import { readState } from '../grid-state.js';
import { GRID, type Grid } from '../grid.js';
import { confirmationForm, listMarkup, type Confirmation } from '../inner-forms.js';
import { unpackID } from '../row-keys.js';

export interface GridToolOptions<Row> {
  /** The text of its button. By default it is made from the name. */
  label?: string;
  /** `selection`, the default, acts on the ticked rows. `row` is a button in each row. `toolbar` needs no row. */
  place?: 'selection' | 'row' | 'toolbar';
  /**
   * Does the work, after a POST. A text that it gives is shown as a notice above the grid, and a response is sent.
   * It throws a `ValidationError` to refuse. Without `run`, the tool is a link to its `index()`.
   */
  run?(rows: Row[], data: Record<string, unknown>, tool: GridTool<Row>): unknown;
  /** A question that is asked first, on a page that lists the rows. */
  confirm?: string;
  /** Fields to fill in first. `run` gets their values as `data`. */
  fields?(rows: Row[]): MaybePromise<FieldList>;
  /** The rows for which the tool is meant. It refuses any other. */
  when?(row: Row): boolean;
}

/** Keys of what only a grid and the built-in tools use. */
export const BIND = Symbol('bind');
export const SETTINGS = Symbol('settings');
export const CONFIRMATION = Symbol('confirmation');
const NEEDS_RUN = Symbol('needs run');

/**
 * A button of a grid, and a handler for all below `…/-/tool/<name>`.
 *
 * @example
 * new GridTool('paid', {
 *   label: 'Mark as paid',
 *   async run(invoices) {
 *     await store.markAsPaid(invoices.map(({ id }) => id));
 *     return `Marked ${invoices.length} as paid.`;
 *   },
 * });
 */
export class GridTool<Row = Record<string, unknown>> extends RequestHandler {
  static override url_handlers: UrlHandlers = { 'GET /': 'index', run: 'toolForm' };
  static override allowed_actions: AllowedActions = ['toolForm'];
  static override returns: Readonly<Record<string, Returns>> = {
    index: 'response',
    toolForm: () => ({ unknown: 'only a tool with "run" has a form', maybe: [Form] }),
  };
  /** The options that the class takes, each with its types. Any other is refused. */
  static optionKinds: OptionKinds = {
    label: 'string',
    place: 'string',
    run: 'function',
    confirm: 'string',
    fields: 'function',
    when: 'function',
  };
  /** @internal */
  static [NEEDS_RUN] = true;
  /** @internal An override might do the tool's work without any form. */
  static [WAYS_TO_FORM]: WaysToForm = { actions: ['toolForm'], allowsOverrides: false };

  readonly place: 'selection' | 'row' | 'toolbar';
  /** @internal */
  readonly [SETTINGS]: GridToolOptions<Row>;
  #grid: Grid | null = null;

  constructor(
    readonly name: string,
    options: GridToolOptions<Row> = {},
  ) {
    super();
    if (typeof name !== 'string' || !/^[\p{L}\p{N}][\p{L}\p{N}_-]*$/u.test(name))
      throw new BatonError(`a tool cannot be named ${describe(name)}. Use letters, digits, "_" and "-".`);
    const where = `the tool "${name}"`;
    checkClassOptions(where, options, new.target);
    this.place = options.place ?? 'selection';
    if (!['selection', 'row', 'toolbar'].includes(this.place))
      throw new BatonError(`${where}: the place is selection, row or toolbar, not ${describe(this.place)}.`);
    if (options.run === undefined && declares(this, NEEDS_RUN, ['index']))
      throw new BatonError(`${where} does nothing. Give it "run", or give a subclass an index().`);
    this[SETTINGS] = options;
  }

  get grid(): GridField {
    return this[GRID].field;
  }

  /** @internal */
  get [GRID](): Grid {
    if (this.#grid === null) throw new BatonError(`the tool "${this.name}" is not in a grid yet.`);
    return this.#grid;
  }

  get label(): string {
    return this[SETTINGS].label ?? labelFromName(this.name);
  }

  /** Whether the tool is shown and answers. One that has `run` needs a grid that can be changed. */
  isAvailable(): boolean {
    const { field, setup } = this[GRID];
    return (
      (field.isWritable || this[SETTINGS].run === undefined) &&
      (this.place === 'toolbar' || setup.key !== null)
    );
  }

  /** The grid's search, filters and order, as its source gets them. */
  async query(): Promise<GridCriteria> {
    const { criteria, problem } = await readState(this[GRID]);
    if (problem !== null) throw new ValidationError(problem);
    return criteria;
  }

  /** All rows that match the search and the filters, on any page. */
  async *rows(): AsyncGenerator<Row> {
    yield* this[GRID].allRows(await this.query()) as AsyncGenerator<Row>;
  }

  /** The ticked rows, or the row whose button was pressed. Each is found by the grid's source. */
  async selection(): Promise<Row[]> {
    const selected = this.#selected();
    if (selected.length === 0 && this.place !== 'toolbar') this.#refuse('Select some rows first.');
    if (selected.length > this.getRequest().settings.limits.fields) this.#refuse('Select fewer rows.');
    const rows: object[] = [];
    for (const text of selected) {
      const row =
        (await this[GRID].findRow(unpackID(text))) ?? this.#refuse('A selected row is no longer there.');
      if (!this.appliesTo(row as Row))
        this.#refuse('{label} cannot be used for {title}.', {
          label: this.label,
          title: this[GRID].rowTitle(row),
        });
      rows.push(row);
    }
    return rows as Row[];
  }

  appliesTo(row: Row): boolean {
    const verdict: unknown = this[SETTINGS].when === undefined || this[SETTINGS].when(row);
    // A promise is truthy, so an async `when` would pass every row.
    if (verdict instanceof Promise)
      throw new BatonError(`"when" of the tool "${this.name}" cannot be async.`);
    return Boolean(verdict);
  }

  /** Leads back to the grid, as it was, with a notice above it. */
  done(message?: string): HTTPResponse {
    const notice = message ? signedNotice(this.getRequest(), message) : 'done';
    return this.redirect(withNotice(this[GRID].pageLink(), notice), 303);
  }

  /** A tool's links keep the grid's search, filters and selection. */
  override link(
    action: string | null = null,
    params: Readonly<Record<string, unknown>> = {},
    options: LinkOptions = {},
  ): string {
    const selected = new URLSearchParams(this.#selected().map((text): [string, string] => [SELECTED, text]));
    return withQuery(super.link(action, params, options), pageQuery(this.getRequest()), selected);
  }

  /** The page that asks before `run`. */
  async index(request: HTTPRequest): Promise<unknown> {
    const form = await this.toolForm();
    return form instanceof Form ? showForm(form, request) : form;
  }

  toolForm(): Promise<Form | HTTPResponse> {
    if (this[SETTINGS].run === undefined) this.httpError(404);
    return confirmationForm(this, 'toolForm', this[GRID], {
      title: this.label,
      cancel: this[GRID].pageLink(),
      prepare: async () => this[CONFIRMATION](await this.selection()),
    });
  }

  /** @internal */
  async [CONFIRMATION](rows: Row[]): Promise<Confirmation> {
    const grid = this[GRID];
    const settings = this[SETTINGS];
    for (const row of rows as object[])
      if ((await grid.rowFormOptions(row)).readonly)
        this.#refuse('{title} cannot be changed.', { title: grid.rowTitle(row) });
    const question = Boolean(settings.confirm) && html`<p>${settings.confirm}</p>\n`;
    return {
      details: html`${question}${rows.length > 0 && listMarkup(rows.map((row) => grid.rowTitle(row as object)))}`,
      fields: await settings.fields?.(rows),
      button: { name: 'run', label: this.label, isDangerous: false },
      run: async (data) => {
        const result = await settings.run?.(rows, data, this);
        if (result instanceof HTTPResponse || result instanceof Response) return result;
        return this.done(typeof result === 'string' ? result : undefined);
      },
    };
  }

  /** @internal */
  get [ABOVE](): Form {
    return this.grid.form;
  }

  /** @internal */
  [BIND](grid: Grid): void {
    if (this.#grid !== null)
      throw new BatonError(
        `the tool "${this.name}" is already in a grid. Make new tools for each grid and each request.`,
      );
    this.#grid = grid;
  }

  /** A row's button names its row in the query, which counts for more than any box that is ticked. */
  #selected(): string[] {
    const request = this.getRequest();
    const inQuery = request.query.getAll(SELECTED);
    const sent = inQuery.length > 0 ? inQuery : (request.postVar(SELECTED) ?? []);
    // Some body parsers turn a long list into an object with numbers for keys.
    return [...new Set((typeof sent === 'object' ? Object.values(sent) : [sent]).map(toText))];
  }

  #refuse(message: string, values?: Record<string, string>): never {
    throw new ValidationError(this.grid.form.translate(message, values));
  }
}
