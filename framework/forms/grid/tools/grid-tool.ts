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
import { signedNotice, withNotice } from '../../page/notices.js';
import { ABOVE, ALL, pageQuery, SELECTED, withQuery } from '../../page/page-query.js';
import { showForm } from '../../replies.js';
import { WAYS_TO_FORM, type WaysToForm } from '../../security/admission.js';
import { ValidationError } from '../../validation-error.js';
import type { GridField } from '../grid-field.js';
import type { GridCriteria } from '../grid-source.js';
import { readState } from '../grid-state.js';
import { GRID, type Grid } from '../grid.js';
import { confirmationForm, listMarkup, type Confirmation } from '../inner-forms.js';
import { unpackID } from '../row-keys.js';
import { confirmAll, MOST_SELECTED, readSelectAll, readTicks } from './selection.js';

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

  /** The ticked rows, all that match, or the row whose button was pressed. Each is found by the grid's source. */
  async selection(): Promise<Row[]> {
    const found = await (this.#all === null ? this.#findTicked() : this.#findAll());
    if (found.length === 0 && this.place !== 'toolbar') this.#refuse('Select some rows first.');
    const rows: object[] = [];
    for (const each of found) {
      const row = each ?? this.#refuse('A selected row is no longer there.');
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
    const all = this.#all;
    const selected = new URLSearchParams(
      all === null
        ? readTicks(this.getRequest()).map((text): [string, string] => [SELECTED, text])
        : [[ALL, all]],
    );
    return withQuery(super.link(action, params, options), pageQuery(this.getRequest()), selected);
  }

  /** The page that asks before `run`. */
  async index(request: HTTPRequest): Promise<unknown> {
    const form = await this.toolForm();
    return form instanceof Form ? showForm(form, request) : form;
  }

  toolForm(): Promise<Form | HTTPResponse> {
    if (this[SETTINGS].run === undefined) this.httpError(404);
    // A tool that acts at once asks first here: the person has not seen these rows.
    if (this.#all !== null && this.getRequest().getVar(ALL) === null)
      return Promise.resolve(this.redirect(this.link('toolForm'), 303));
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
    const isListed = rows.length > 0 && this.#all === null;
    const step: Confirmation = {
      details: html`${question}${isListed && listMarkup(rows.map((row) => grid.rowTitle(row as object)))}`,
      fields: await settings.fields?.(rows),
      button: { name: 'run', label: this.label, isDangerous: false },
      run: async (data) => {
        const result = await settings.run?.(rows, data, this);
        if (result instanceof HTTPResponse || result instanceof Response) return result;
        return this.done(typeof result === 'string' ? result : undefined);
      },
    };
    return this.#all === null ? step : confirmAll(grid, rows as object[], step);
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

  get #all(): string | null {
    return this.place === 'row' ? null : readSelectAll(this.getRequest());
  }

  async #findTicked(): Promise<(object | null)[]> {
    const request = this.getRequest();
    const ticks = readTicks(request);
    if (ticks.length > request.settings.limits.fields) this.#refuse('Select fewer rows.');
    const rows = [];
    for (const text of ticks) rows.push(await this[GRID].findRow(unpackID(text)));
    return rows;
  }

  async #findAll(): Promise<(object | null)[]> {
    const grid = this[GRID];
    const rows = await grid.findMatching(await this.query(), MOST_SELECTED);
    if (rows.length > MOST_SELECTED)
      this.#refuse('More than {count} rows match. Narrow the search or the filters.', {
        count: grid.formatCount(MOST_SELECTED),
      });
    // A tool without `run` has no page that gives the true number, so the grid's number is what the person agreed to.
    if (this[SETTINGS].run === undefined && rows.length > Number(this.#all))
      this.#refuse('More rows match than when you selected them. Select them again.');
    return rows;
  }

  #refuse(message: string, values?: Record<string, string>): never {
    throw new ValidationError(this.grid.form.translate(message, values));
  }
}
