import { NEEDS_SECRET } from '../../errors/needs-secret.js';
import { REMARKS, type Remarks } from '../../errors/remarks.js';
import { Form, FormAssets, GridSection, menuLayout, rowPath, type MenuItem } from '../../forms/index.js';
import {
  html,
  passes,
  RequestHandler,
  setErrorPage,
  type AllowedActions,
  type Html,
  type HTTPRequest,
  type HTTPResponse,
  type Returns,
  type UrlHandlers,
} from '../../index.js';
import type { Subject } from '../history/history-grid.js';
import { HistoryPages, historyPath } from '../history/history-pages.js';
import { fieldName } from '../model/names.js';
import type { AdminContext } from '../model/context.js';
import type { Table } from '../model/table.js';
import type { Row } from '../options.js';
import { Access } from '../rows/access.js';
import { PAGE, type AdminPage } from './admin-page.js';
import { checkPages } from './check-pages.js';
import { groupedBySchema, homeMarkup } from './menu.js';
import { sectionsOf, segmentOf, type OwnSection } from './sections.js';
import { draftMarkup, personMarkup, refusalPage, requireSignIn } from './signed-in.js';
import { tableGrid } from './table-grid.js';

/** What `admin()` gives: a handler's class, for a rule. */
export interface AdminClass {
  new (): RequestHandler;
  url_handlers: UrlHandlers;
  allowed_actions: AllowedActions;
  returns: Readonly<Record<string, Returns>>;
  /** Closes the database, unless it was given as a Kysely instance. */
  close(): Promise<void>;
}

/** For every answer. It leaves styles alone, since an app's own error page may have inline ones. */
const POLICY = "script-src 'self'; object-src 'none'; base-uri 'none'; frame-ancestors 'none'";
/** For the admin's own pages. */
const PAGE_POLICY = `default-src 'self'; ${POLICY}`;

const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': POLICY,
  'x-content-type-options': 'nosniff',
};

/** Each action has the admin's guard, so the tools that list URLs show it too. */
export function adminRoot(admin: AdminContext, remarks: Remarks, close: () => Promise<void>): AdminClass {
  const { title, options, history } = admin;
  const tables = new Map([...admin.tables.values()].map((table) => [segmentOf(table), table]));
  for (const table of tables.values()) checkPages(table);
  const sections = sectionsOf(options.sections ?? [], tables.values());
  const bySection = <T>(entry: (section: OwnSection) => [string, T]): Record<string, T> =>
    Object.fromEntries(sections.map(entry));

  class Admin extends RequestHandler {
    static override url_handlers: UrlHandlers = {
      'GET /': 'index',
      '-/assets': 'formAssets',
      ...(history && { '-/history/$Table!': 'tableHistory' }),
      ...bySection(({ segment, action }) => [segment, action]),
      '$Table!': 'table',
    };
    static override allowed_actions: AllowedActions = {
      index: options.guard,
      formAssets: options.guard,
      table: options.guard,
      ...(history && { tableHistory: options.guard }),
      ...bySection(({ action }) => [action, options.guard]),
    };
    static override returns: Readonly<Record<string, Returns>> = {
      index: 'response',
      formAssets: FormAssets,
      table: GridSection,
      ...(history && { tableHistory: HistoryPages }),
      ...bySection((section) => [section.action, section.class]),
    };
    static close = close;
    static readonly [NEEDS_SECRET] = true;
    static readonly [REMARKS] = remarks;

    static {
      for (const section of sections)
        Object.defineProperty(this.prototype, section.action, {
          async value(this: Admin, request: HTTPRequest) {
            this.#enter(section);
            return (await passes(section.guard, this)) ? section.create(request) : this.httpError(403);
          },
        });
    }

    /** A list links to the same few tables in every row. */
    readonly #links = new Map<Table, string>();
    #known: Access | null = null;
    #current: Table | OwnSection | null = null;

    protected override init(): Promise<HTTPResponse | null> {
      this.#showRefusals();
      return requireSignIn(this.#access);
    }

    async index(): Promise<Html> {
      this.#enter(null);
      return this[PAGE].render(title, homeMarkup(admin, await this.#menu()));
    }

    formAssets(): FormAssets {
      return new FormAssets();
    }

    async table(request: HTTPRequest): Promise<GridSection<Row>> {
      const table = await this.#enterTable(request);
      const name = fieldName(table.name, new Set());
      const linkTo = (target: Table, id: string): string => this.#rowLink(target, id);
      const historyLink =
        history && ((target: Table, subject: Subject) => this.#historyLink(target, subject));
      return new GridSection<Row>(name, {
        ...(await tableGrid(table, { access: this.#access, linkTo, historyLink, names: [name] })),
        ...this[PAGE].formOptions,
      });
    }

    async tableHistory(request: HTTPRequest): Promise<HistoryPages> {
      const table = await this.#enterTable(request);
      return new HistoryPages(
        {
          access: this.#access,
          store: history ?? this.httpError(404),
          table,
          historyLink: (subject) => this.#historyLink(table, subject),
          rowLink: (id) => this.#rowLink(table, id),
        },
        this[PAGE],
      );
    }

    async #enterTable(request: HTTPRequest): Promise<Table> {
      this.#enter(null);
      const table = tables.get(request.latestParam('Table') ?? '');
      if (table === undefined || table.options.hidden) this.httpError(404);
      if (!(await this.#access.canRead(table))) this.httpError(403);
      this.#enter(table);
      await admin.formats.review(table.schema);
      return table;
    }

    get [PAGE](): AdminPage {
      const assets = this.link('formAssets');
      const layout: AdminPage['formOptions']['layout'] = async (content, page) => {
        const response = this.getResponse();
        if (response.getHeader('content-security-policy') === POLICY)
          response.setHeader('content-security-policy', PAGE_POLICY);
        const menu = await this.#menu();
        const footer = html`${[
          await personMarkup(this.#access, page.form),
          await options.footer?.(this),
          await draftMarkup(this.#access, page.form),
        ]}`;
        return menuLayout({ title, home: this.link(), menu, footer })(content, page);
      };
      const formOptions = { layout, assets, ...admin.language };
      const render: AdminPage['render'] = async (heading, content) => {
        const form = new Form(this, 'index', { fields: [], csrf: false, title: heading, ...formOptions });
        return layout(html`<h1 class="baton-title">${heading}</h1>\n${content}`, { title: heading, form });
      };
      return { formOptions, render };
    }

    get #access(): Access {
      return (this.#known ??= new Access(admin, this));
    }

    #enter(place: Table | OwnSection | null): void {
      this.#current = place;
      // A subclass may have replaced `init`.
      this.#showRefusals();
      for (const [name, value] of Object.entries(HEADERS)) this.getResponse().setHeader(name, value);
    }

    #showRefusals(): void {
      setErrorPage(this.getRequest(), (error) => refusalPage(this.#access, this[PAGE], error));
    }

    #linkTo(table: Table): string {
      const link = this.#links.get(table) ?? this.link('table', { Table: segmentOf(table) });
      this.#links.set(table, link);
      return link;
    }

    #rowLink(table: Table, id: string): string {
      return `${this.#linkTo(table)}/${rowPath(id)}`;
    }

    #historyLink(table: Table, subject: Subject): string {
      return `${this.link('tableHistory', { Table: segmentOf(table) })}/${historyPath(subject)}`;
    }

    async #menu(): Promise<MenuItem[]> {
      const shown = [];
      for (const table of tables.values())
        if (table.options.menu !== false && (await this.#access.canRead(table)))
          shown.push({
            table,
            label: table.label,
            link: this.#linkTo(table),
            current: table === this.#current,
          });
      const menu = groupedBySchema(shown);
      for (const section of sections)
        if (await passes(section.guard, this))
          menu.push({
            label: section.label,
            link: this.link(section.action),
            current: section === this.#current,
          });
      return menu;
    }
  }
  return Admin;
}
