import { BatonError, describe } from '../../errors/baton-error.js';
import { HTTPError, type HTTPRequest, type RequestHandler } from '../../index.js';
import { formatCount } from '../../text/locale.js';
import { pickerOptions, type PickerOptions } from '../fields/picker.js';
import type { FormOptions } from '../form-options.js';
import type { Form } from '../form.js';
import { shortened, toText } from '../markup/text.js';
import { breadcrumbs } from '../page/breadcrumbs.js';
import { formatted, readable, renderedText } from './grid-columns.js';
import type { GridField } from './grid-field.js';
import type { GridSetup } from './grid-options.js';
import { FIND_MATCHING, type GridCriteria, type GridList, type GridQuery } from './grid-source.js';
import { fitsSegment, fitsShortURL, packID, readRowID, splitRowID } from './row-keys.js';
import type { GridTool } from './tools/grid-tool.js';

/** The key under which a `GridField` has its `Grid`. It is a symbol, so that no action of a subclass can clash with it. */
export const GRID = Symbol('grid');

const BATCH = 500;

/** A grid's rows, links and tools. A `GridField` serves them at long URLs, and a `GridSection` at short ones. */
export class Grid {
  /** The handler at whose URL the rows and tools are: the field, or the section that serves it. */
  mount: RequestHandler;
  #takenSegments: string[] | undefined;

  constructor(
    readonly field: GridField,
    readonly setup: GridSetup,
  ) {
    this.mount = field;
  }

  get form(): Form {
    return this.field.form;
  }

  get canAdd(): boolean {
    return this.field.isWritable && this.setup.fields !== undefined && this.setup.source.create !== undefined;
  }

  /** Asks the source for some rows, and checks its answer. */
  async list(query: GridQuery): Promise<Required<GridList<object>>> {
    const found = (await this.setup.source.list(query)) as Partial<GridList<object>> | undefined;
    // Database drivers give a count as a number, a bigint or text.
    const total = Number(found?.total);
    const { items, totalIs = 'exact', problem = null } = found ?? {};
    const where = `the source of the grid "${this.field.name}"`;
    if (!Array.isArray(items) || !Number.isInteger(total))
      throw new BatonError(`${where} must give { items, total } from list().`);
    if (!['exact', 'estimate', 'minimum'].includes(totalIs))
      throw new BatonError(`${where}: "totalIs" is exact, estimate or minimum, not ${describe(totalIs)}.`);
    return { items, total, totalIs, problem };
  }

  /** Every row that matches, without holding them all. */
  async *allRows(criteria: GridCriteria): AsyncGenerator<object> {
    const { source } = this.setup;
    if (source.stream) {
      yield* source.stream(criteria);
      return;
    }
    // A source may give fewer rows than it was asked for, so only its count or an empty batch ends this.
    for (let offset = 0; ;) {
      const { items, total, totalIs, problem } = await this.list({ offset, limit: BATCH, ...criteria });
      if (problem !== null) throw new HTTPError(503, problem);
      yield* items;
      offset += items.length;
      if (items.length === 0 || (totalIs === 'exact' && offset >= total)) return;
    }
  }

  /**
   * Every row that matches, as `find` gives it: a listed row may lack what locks it. Null for one that is not found.
   * It stops after one more than `most`.
   */
  async findMatching(criteria: GridCriteria, most: number): Promise<(object | null)[]> {
    const found = this.setup.source[FIND_MATCHING]?.(criteria);
    // A row may be listed twice, where another was added between two batches.
    const byID = new Map<string | null, object | null>();
    for await (const row of found ?? this.allRows(criteria))
      if (byID.set(this.rowID(row), found ? row : null).size > most) return [...byID.values()];
    if (!found) for (const id of byID.keys()) byID.set(id, await this.findRow(id));
    return [...byID.values()];
  }

  async findRow(id: string | null): Promise<object | null> {
    const { key, source } = this.setup;
    if (id === null || key === null) return null;
    if (typeof key !== 'object') return (await source.find(id)) ?? null;
    const parts = splitRowID(key, id);
    return (parts && (await source.find(id, parts))) ?? null;
  }

  rowID(row: object): string | null {
    return readRowID(this.setup.key, row);
  }

  rowTitle(row: object): string {
    const { setup, form } = this;
    const title = readable(() => (setup.title ? toText(setup.title(row)) : firstColumnText(setup, row)));
    return shortened(title.trim(), 300) || form.translate('Untitled');
  }

  formatCount(count: number): string {
    const { locale } = this.form.options;
    return locale
      ? formatCount(count, locale)
      : count.toLocaleString(this.form.translate('en').replaceAll('_', '-'));
  }

  /** What the option `form` gives for a row. Any true value of `readonly` locks, such as the 1 that SQLite gives. */
  async rowFormOptions(row: object | null): Promise<Partial<FormOptions>> {
    const own: unknown = (await this.setup.form?.(row)) || {};
    if (typeof own !== 'object' || Array.isArray(own))
      throw new BatonError(
        `"form" of the grid "${this.field.name}" must give options, not ${describe(own)}.`,
      );
    const options = own as Partial<FormOptions>;
    return { ...options, readonly: !this.field.isWritable || Boolean(options.readonly) };
  }

  /** The shortest URL that leads to the row with this ID, and to nothing else. */
  rowLink(id: string): string {
    const { mount } = this;
    if (!fitsSegment(id)) return mount.link('handleItem', { Key: packID(id) });
    const isShort =
      mount !== this.field && fitsShortURL(id, (this.#takenSegments ??= firstSegments(mount.constructor)));
    return mount.link('handleItem', isShort ? { Row: id } : { ID: id });
  }

  /** The page that holds the grid, as the person left it. */
  pageLink(): string {
    return breadcrumbs(this.form).at(-1)?.link ?? '';
  }

  /** The tools that a person may use now, each mounted below the grid. */
  availableTools(): GridTool<object>[] {
    return this.setup.tools
      .filter((tool) => tool.isAvailable())
      .map((tool) => this.mount.nest(tool, 'handleGridTool', { Tool: tool.name }));
  }

  openTool(request: HTTPRequest): GridTool<object> {
    const tool = this.availableTools().find(({ name }) => name === request.latestParam('Tool'));
    if (tool === undefined) throw new HTTPError(404);
    return tool;
  }

  /** A filter's name may be any text, so its URL has its position. */
  searchFilter(request: HTTPRequest): Promise<PickerOptions> {
    const filter = this.setup.filters.find((_, index) => String(index) === request.latestParam('Filter'));
    if (filter?.source === undefined) throw new HTTPError(404);
    return pickerOptions(filter.source, request, filter.name);
  }
}

/** `render` may be there to mask the value. Unless the row has a page that shows it, the title must not reveal it. */
function firstColumnText({ columns: [first], fields }: GridSetup, row: object): string {
  if (first === undefined) return '';
  return (first.render && !fields ? '' : formatted(first, row)) || renderedText(first, row);
}

/** The words with which the patterns of a class and of its parents start. */
function firstSegments(handler: unknown): string[] {
  const { url_handlers: patterns } = handler as Partial<typeof RequestHandler>;
  if (patterns === undefined) return [];
  const own = Object.keys(patterns).map((pattern) => /^(?:\S+ +)?\/*([^/]*)/.exec(pattern)?.[1] ?? '');
  return [...own.map((word) => word.toLowerCase()), ...firstSegments(Object.getPrototypeOf(handler))];
}
