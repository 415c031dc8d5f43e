import { html, type Html } from '../../../index.js';
import { assetLink } from '../../assets.js';
import { attributes } from '../../markup/attributes.js';
import { ALL, pageQuery, statePrefix, withQuery } from '../../page/page-query.js';
import type { GridPage } from '../grid-page.js';
import { stateQuery } from '../grid-state.js';
import type { Grid } from '../grid.js';
import { filtersMarkup } from './filters-markup.js';
import { pagerMarkup } from './pager-markup.js';
import { tableMarkup } from './table-markup.js';
import { toolMarkup } from './tool-markup.js';
import { controlsID, makeView, type View } from './view.js';

/** Plain links and plain controls, which the script turns into updates in place. */
export function gridMarkup(grid: Grid, page: GridPage): Html {
  const { form } = grid;
  const view = makeView(grid, page, grid.availableTools());
  const settings = {
    'data-name': grid.field.name,
    'data-prefix': view.prefix,
    'data-url': withQuery(grid.mount.link(), stateQuery(grid, page.state)),
    'data-form': controlsID(grid),
    'data-failed': form.translate('Could not load. Try again.'),
    'data-selected': form.translate('{count} selected'),
    'data-too-many': form.translate('Select fewer rows.'),
  };
  return html`<baton-grid ${attributes(settings)}>
${barMarkup(view)}${filtersMarkup(view)}
<div class="baton-grid-rows">${tableMarkup(view)}</div>
${selectionMarkup(view)}${pagerMarkup(view)}
</baton-grid>
<script type="module" src="${assetLink(form, 'grid.js')}"></script>`;
}

function barMarkup(view: View): Html {
  const { grid, page, prefix, tools, query } = view;
  const { form, setup } = grid;
  const label = form.translate('Search {label}', { label: grid.field.label });
  const box = { type: 'search', form: controlsID(grid), name: `${prefix}search`, value: page.state.search };
  const add = withQuery(grid.mount.link('handleAdd'), query);
  return html`<div class="baton-grid-bar">${[
    setup.searchable && html`<input ${attributes({ ...box, 'aria-label': label, placeholder: label })}>`,
    // Enter presses a form's first button, which must not be a tool's.
    tools.length + setup.filters.length > 0 &&
      html`<button class="baton-button baton-grid-apply" form="${controlsID(grid)}">${form.translate('Apply')}</button>`,
    html`<span class="baton-grid-tools">${[
      tools.map((tool) => tool.place === 'toolbar' && toolMarkup(view, tool)),
      grid.canAdd &&
        html`<a class="baton-button baton-primary" href="${add}" data-keep>${form.translate('Add')}</a>`,
    ]}</span>`,
  ]}</div>`;
}

function selectionMarkup(view: View): Html {
  const buttons = view.tools
    .filter(({ place }) => place === 'selection')
    .map((tool) => toolMarkup(view, tool));
  return html`${buttons.length > 0 && html`<div class="baton-grid-selection"><span aria-live="polite"></span><span class="baton-grid-beyond">${selectAllMarkup(view)}</span><span class="baton-grid-actions">${buttons}</span></div>\n`}`;
}

const SELECT_ALL = {
  exact: 'Select all {count}',
  estimate: 'Select all (about {count})',
  minimum: 'Select all (at least {count})',
};

/** For the rows on other pages. Only the script can have ticks there, so it alone shows the button that clears them. */
function selectAllMarkup({ grid, page: { items, total, totalIs } }: View): Html {
  const { form } = grid;
  if (totalIs === 'exact' && total <= items.length) return html``;
  const box = attributes({
    type: 'checkbox',
    form: controlsID(grid),
    name: ALL,
    value: totalIs === 'exact' ? total : totalIs,
    autocomplete: 'off',
  });
  const label = form.translate(SELECT_ALL[totalIs], { count: grid.formatCount(total) });
  return html`<label><input ${box} data-selected="${form.translate('All selected')}"> ${label}</label><button type="button" class="baton-grid-none">${form.translate('Clear selection')}</button>`;
}

/** Forms cannot nest, so a grid's controls belong to this one, which follows the form that holds the grid. */
export function controlsForm(grid: Grid): Html {
  const { searchable, filters, tools } = grid.setup;
  if (!searchable && filters.length + tools.length === 0) return html``;
  const [request, prefix] = [grid.field.getRequest(), statePrefix(grid.field)];
  const order = [...request.query].filter(([name]) =>
    ['sort', 'dir', 'size'].some((own) => name === prefix + own),
  );
  const [action, own] = grid.mount.link().split('?');
  const kept = [...new URLSearchParams(own), ...pageQuery(request, [grid.field]), ...order].map(
    ([name, value]) => html`<input ${attributes({ type: 'hidden', name, value })}>`,
  );
  return html`<form id="${controlsID(grid)}" action="${action}" hidden>${kept}</form>\n`;
}
