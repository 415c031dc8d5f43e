import { BatonError, describe } from '../../../errors/baton-error.js';
import { html, HTTPError, type Html } from '../../../index.js';
import { attributes } from '../../markup/attributes.js';
import { safeLink, shortened } from '../../markup/text.js';
import { SELECTED } from '../../page/page-query.js';
import { columnAlignment, formatted, type Column } from '../grid-columns.js';
import { memberValue } from '../grid-source.js';
import { packID } from '../row-keys.js';
import { toolMarkup } from './tool-markup.js';
import { controlsID, stateLink, type View } from './view.js';

/** The most characters of a value that a cell shows. */
const LONGEST = 300;
/** From this length on, a text may wrap. */
const LONG = 24;

export function tableMarkup(view: View): Html {
  const { grid, page, tools } = view;
  const { form, setup } = grid;
  const { columns } = setup;
  // The first column names the row, so it stays at the start even if it is a number.
  const aligns = columns.map((column, index) => columnAlignment(column, index === 0 ? [] : page.items));
  const hasRowTools = tools.some(({ place }) => place === 'row');
  const headings = [
    columns.map((column, index) => heading(view, column, aligns[index], index === 0)),
    hasRowTools && html`<th scope="col"><span class="baton-unseen">${form.translate('Actions')}</span></th>`,
  ];
  const rows = page.items.map(
    (row) =>
      html`<tr>${[
        columns.map((column, index) =>
          catchCellError(view, () => (index === 0 ? firstCell : cell)(view, column, row, aligns[index])),
        ),
        hasRowTools && catchCellError(view, () => toolsCell(view, row)),
      ]}</tr>\n`,
  );
  const table = grid.field.attributes({
    name: null,
    readonly: false,
    disabled: false,
    'aria-label': grid.field.label,
    // A table that scrolls sideways must hold something that the keyboard can reach.
    tabindex: columns.every(({ sortable }) => !sortable) && 0,
  });
  return html`<table ${table}>
<thead><tr>${headings}</tr></thead>
<tbody>
${rows.length > 0 ? rows : emptyRow(view, columns.length + Number(hasRowTools))}</tbody>
</table>`;
}

function emptyRow({ grid, page: { state } }: View, span: number): Html {
  const isNarrowed = state.search !== '' || state.filters.some(({ value }) => value !== undefined);
  const text =
    state.problem ??
    grid.form.translate(isNarrowed || state.page > 1 ? 'Nothing found.' : 'Nothing here yet.');
  return html`<tr><td class="baton-grid-empty" colspan="${span}">${text}</td></tr>`;
}

const isSelectable = ({ tools }: View): boolean => tools.some(({ place }) => place === 'selection');

const alignClass = (align = 'start'): string | null => (align === 'start' ? null : `baton-${align}`);

function heading(
  view: View,
  { name, label, sortable }: Column,
  align: string | undefined,
  isFirst: boolean,
): Html {
  const { grid, page } = view;
  const { sort, direction } = page.state.criteria;
  const current = sort === name ? direction : null;
  const next = { sort: name, direction: current === 'asc' ? 'desc' : 'asc' } as const;
  const text = sortable ? stateLink(view, next, `sort ${name}`, label) : label;
  const hasBox = isFirst && isSelectable(view) && page.items.length > 0;
  const own = attributes({
    scope: 'col',
    class: alignClass(align),
    abbr: hasBox && label,
    'aria-sort': current && `${current}ending`,
  });
  const box = html`<input type="checkbox" class="baton-grid-all" aria-label="${grid.form.translate('Select all')}">`;
  return html`<th ${own}>${hasBox ? html`<div class="baton-grid-pick">${box}${text}</div>` : text}</th>`;
}

/** One value that cannot be shown must not cost the whole page. Its error goes to the app's error listeners. */
function catchCellError(
  { grid }: View,
  markup: () => Html,
  around = (text: Html) => html`<td>${text}</td>`,
): Html {
  try {
    return markup();
  } catch (cause) {
    if (cause instanceof HTTPError) throw cause;
    const { ctx } = grid.field.getRequest();
    const message = `a cell of the grid "${grid.field.name}" cannot be shown: ${cause instanceof Error ? cause.message : describe(cause)}`;
    ctx.app.emit('error', new BatonError(message, { cause }), ctx);
    return around(html`<span class="baton-grid-failed">${grid.form.translate('Cannot be shown')}</span>`);
  }
}

function cellContent(view: View, column: Column, row: object): Html {
  const content = (): unknown => {
    if (column.render) return column.render(row);
    const value = memberValue(row, column.name);
    if (typeof value === 'boolean' && !column.format) return view.grid.form.translate(value ? 'Yes' : 'No');
    return shortened(formatted(column, row), LONGEST);
  };
  // The cell keeps its link, so that the row can still be opened and mended.
  return catchCellError(
    view,
    () => html`${content()}`,
    (text) => text,
  );
}

function td(content: Html, text: Html, align: string | undefined): Html {
  const markup = text.toString();
  const isLong = markup.length >= LONG && markup.replace(/<[^>]*>/g, '').length >= LONG;
  const aligned = alignClass(align);
  const kind = isLong ? `${aligned ?? ''} baton-long`.trimStart() : aligned;
  return kind === null ? html`<td>${content}</td>` : html`<td class="${kind}">${content}</td>`;
}

const isBlank = (content: Html): boolean => content.toString().trim() === '';

const linked = (content: Html, href: string | null | undefined): Html =>
  safeLink(href) === null || isBlank(content) ? content : html`<a href="${href}">${content}</a>`;

function cell(view: View, column: Column, row: object, align: string | undefined): Html {
  const content = cellContent(view, column, row);
  return td(linked(content, column.link?.(row)), content, align);
}

function firstCell(view: View, column: Column, row: object, align: string | undefined): Html {
  const { grid } = view;
  const id = grid.rowID(row);
  const content = cellContent(view, column, row);
  const text = isBlank(content) ? html`${grid.form.translate('Untitled')}` : content;
  const hasPage = id !== null && grid.setup.fields !== undefined;
  const name = column.link
    ? linked(text, column.link(row))
    : hasPage
      ? html`<a data-keep href="${grid.field.itemLink(row as never)}">${text}</a>`
      : content;
  if (!isSelectable(view)) return td(name, content, align);
  const isMeant = id !== null && view.tools.some((tool) => tool.place === 'selection' && tool.appliesTo(row));
  const box = attributes({
    type: 'checkbox',
    form: controlsID(grid),
    name: SELECTED,
    value: id === null ? null : packID(id),
    disabled: !isMeant,
    autocomplete: 'off',
    'aria-label': grid.form.translate('Select {title}', { title: grid.rowTitle(row) }),
  });
  return td(html`<div class="baton-grid-pick"><input ${box}><span>${name}</span></div>`, content, align);
}

function toolsCell(view: View, row: object): Html {
  const id = view.grid.rowID(row);
  const tools = view.tools.filter((tool) => tool.place === 'row' && tool.appliesTo(row));
  const buttons =
    id !== null && tools.map((tool) => toolMarkup(view, tool, { id, title: view.grid.rowTitle(row) }));
  return html`<td class="baton-end baton-grid-row-tools">${buttons}</td>`;
}
