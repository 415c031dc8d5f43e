import { html, type Html } from '../../http/html.js';
import { attributes } from '../markup/attributes.js';
import type { Column } from './grid-columns.js';
import type { GridField } from './grid-field.js';
import { cellText, valueIn } from './grid-source.js';
import { queryFor, type GridState } from './grid-state.js';

export interface GridPage {
  state: GridState;
  items: readonly Record<string, unknown>[];
  total: number;
  offset: number;
  pages: number;
}

/** Plain links and a plain search, which the script turns into updates in place. */
export function gridMarkup(grid: GridField, page: GridPage): Html {
  const { form, label, setup } = grid;
  const { columns } = setup;
  const rows = page.items.map(
    (row) => html`<tr>${columns.map((column, index) => cell(grid, column, row, index === 0))}</tr>\n`,
  );
  const nothing = form.translate(page.state.search === '' ? 'Nothing here yet.' : 'Nothing found.');
  const table = grid.attributes({ name: null, readonly: false, disabled: false, 'aria-label': label });
  const settings = {
    'data-name': grid.name,
    'data-url': grid.link(),
    'data-failed': form.translate('Could not load. Try again.'),
  };
  return html`<baton-grid ${attributes(settings)}>
<div class="baton-grid-bar">${setup.searchable !== false && searchBox(grid, page.state)}${
    grid.canAdd && html`<a class="baton-button" href="${grid.link('handleAdd')}">${form.translate('Add')}</a>`
  }</div>
<div class="baton-grid-rows"><table ${table}>
<thead><tr>${columns.map((column) => heading(grid, column, page.state))}</tr></thead>
<tbody>
${rows.length > 0 ? rows : html`<tr><td class="baton-grid-empty" colspan="${columns.length}">${nothing}</td></tr>`}</tbody>
</table></div>
${pager(grid, page)}
</baton-grid>`;
}

/** `data-control` lets the script put the focus back on the same control in the new markup. */
function stateLink(grid: GridField, state: GridState, control: string, text: string): Html {
  const href = grid.link(null, {}, { query: queryFor(grid.name, state) });
  return html`<a href="${href}" data-control="${control}">${text}</a>`;
}

function searchBox(grid: GridField, state: GridState): Html {
  const owner = `${grid.id}-search`;
  const label = grid.form.translate('Search {label}', { label: grid.label });
  const kept = Object.entries(queryFor(grid.name, { ...state, page: 1, search: '' })).map(
    ([name, value]) => html`<input ${attributes({ type: 'hidden', form: owner, name, value })}>`,
  );
  const box = { type: 'search', form: owner, name: `${grid.name}.search`, value: state.search };
  return html`<input ${attributes({ ...box, 'aria-label': label, placeholder: label })}><span class="baton-grid-order" hidden>${kept}</span>`;
}

function heading(grid: GridField, { name, label, sortable }: Column<object>, state: GridState): Html {
  if (!sortable) return html`<th scope="col">${label}</th>`;
  const current = state.sort === name ? state.direction : null;
  const next = { ...state, page: 1, sort: name, direction: current === 'asc' ? 'desc' : 'asc' } as const;
  const own = attributes({ scope: 'col', 'aria-sort': current && `${current}ending` });
  return html`<th ${own}>${stateLink(grid, next, `sort ${name}`, label)}</th>`;
}

function cell(grid: GridField, column: Column<object>, row: Record<string, unknown>, isFirst: boolean): Html {
  const value = valueIn(row, column.name);
  const plain = typeof value === 'boolean' ? grid.form.translate(value ? 'Yes' : 'No') : cellText(value);
  const content = html`${column.render ? column.render(row) : plain}`;
  if (!isFirst || grid.setup.fields === undefined) return html`<td>${content}</td>`;
  const text = content.toString().trim() === '' ? grid.form.translate('Untitled') : content;
  return html`<td><a href="${grid.itemLink(row)}">${text}</a></td>`;
}

function pager(grid: GridField, { state, items, total, offset, pages }: GridPage): Html {
  const { form } = grid;
  const step = (page: number, text: string): Html =>
    page < 1 || page > pages
      ? html`<span>${form.translate(text)}</span>`
      : stateLink(grid, { ...state, page }, text, form.translate(text));
  const range = form.translate('{first}–{last} of {total}', {
    first: offset + 1,
    last: offset + items.length,
    total,
  });
  const steps = pages > 1 && [step(state.page - 1, 'Previous'), step(state.page + 1, 'Next')];
  const label = form.translate('Pages of {label}', { label: grid.label });
  return html`<div class="baton-grid-foot"><p role="status">${total > 0 && range}</p><nav ${attributes({ 'aria-label': label, hidden: !steps })}>${steps}</nav></div>`;
}
