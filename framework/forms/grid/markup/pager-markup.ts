import { html, type Html } from '../../../index.js';
import { attributes } from '../../markup/attributes.js';
import { pageSizes } from '../grid-state.js';
import { stateLink, type View } from './view.js';

const RANGES = {
  exact: '{first}–{last} of {total}',
  estimate: '{first}–{last} of about {total}',
  minimum: '{first}–{last} of at least {total}',
};

export function pagerMarkup(view: View): Html {
  const { form, label } = view.grid.field;
  const { state, items, total, totalIs, offset, pages } = view.page;
  const step = (page: number, text: string): Html =>
    page < 1 || page > pages
      ? html`<span class="baton-grid-step" aria-disabled="true">${form.translate(text)}</span>`
      : stateLink(view, { page }, text, form.translate(text), { class: 'baton-grid-step' });
  const numbers = pageNumbers(state.page, pages, totalIs === 'exact').map((page) =>
    page === null
      ? html`<span aria-hidden="true">…</span>`
      : stateLink(view, { page }, `page ${page}`, page, { 'aria-current': page === state.page && 'page' }),
  );
  const range = form.translate(RANGES[totalIs], {
    first: offset + 1,
    last: offset + items.length,
    // Only a very large table has no exact count.
    total: totalIs === 'exact' ? total : view.grid.formatCount(total),
  });
  const steps = (pages > 1 || state.page > 1) && [
    step(state.page - 1, 'Previous'),
    numbers,
    step(state.page + 1, 'Next'),
  ];
  const nav = attributes({ 'aria-label': form.translate('Pages of {label}', { label }), hidden: !steps });
  return html`<div class="baton-grid-foot"><p role="status">${items.length > 0 && range}</p><nav ${nav}>${steps}</nav>${sizesMarkup(view)}</div>`;
}

/** Each link leads to the page that has the first row of this one. */
function sizesMarkup(view: View): Html {
  const { form, setup } = view.grid;
  const { state, total, offset } = view.page;
  const sizes = pageSizes(setup);
  const isUseful = state.size !== setup.pageSize || total > state.size;
  const links = sizes.map((size) =>
    stateLink(view, { size, page: Math.floor(offset / size) + 1 }, `size ${size}`, size, {
      'aria-label': form.translate('{count} rows per page', { count: size }),
      'aria-current': size === state.size && 'true',
    }),
  );
  return html`<div ${attributes({ class: 'baton-grid-sizes', hidden: !isUseful })}>${isUseful && [html`<span>${form.translate('Rows per page')}</span>`, links]}</div>`;
}

/** The first page, those around the current one, and the last if it is known. Null is a gap. */
function pageNumbers(current: number, pages: number, isLastKnown: boolean): (number | null)[] {
  const start = Math.max(1, Math.min(current - 2, pages - 4));
  const near = Array.from({ length: 5 }, (_, index) => start + index);
  const shown = [...new Set([1, ...near, ...(isLastKnown ? [pages] : [])])].filter((page) => page <= pages);
  const numbers = shown.flatMap((page, index) => {
    const gap = page - (shown[index - 1] ?? 0);
    return gap === 1 ? [page] : [gap === 2 ? page - 1 : null, page];
  });
  return isLastKnown ? numbers : [...numbers, null];
}
