import { html, type Html } from '../../../index.js';
import { pickerMarkup } from '../../fields/picker.js';
import { attributes, type Attributes } from '../../markup/attributes.js';
import { toText } from '../../markup/text.js';
import { withQuery } from '../../page/page-query.js';
import type { FilterState } from '../grid-filters.js';
import { controlsID, stateLink, type View } from './view.js';

export function filtersMarkup(view: View): Html {
  const { form } = view.grid;
  const { filters } = view.page.state;
  if (filters.length === 0) return html``;
  const isSet = filters.some(({ sent }) => Object.values(sent).some((text) => text !== ''));
  const clear = stateLink(view, { filters: [] }, 'clear', form.translate('Clear filters'), {
    hidden: !isSet,
  });
  return html`<details class="baton-grid-filters" open><summary>${form.translate('Filters')}</summary><div>${filters.map(
    (state, index) => state.isShown && filterMarkup(view, state, index),
  )}${addMarkup(view)}${clear}</div></details>`;
}

function addMarkup({ grid, page, prefix }: View): Html | false {
  const { filters } = page.state;
  if (!filters.some(({ filter }) => filter.folded)) return false;
  const label = grid.form.translate('Add filter');
  const options = filters.map(
    ({ filter, isShown }) =>
      !isShown && html`<option ${attributes({ value: filter.name })}>${filter.label}</option>`,
  );
  const own = { class: 'baton-grid-add', form: controlsID(grid), name: `${prefix}add`, 'aria-label': label };
  return html`<select ${attributes(own)}><option value="">${label}</option>${options}</select>`;
}

/** Beside the label: whether to compare a value, to look for none, or to take the filter away. */
function matchMarkup({ grid: { form } }: View, { filter, sent }: FilterState, own: Attributes): Html | false {
  const { nullable, folded } = filter;
  const matches = {
    [folded ? 'is' : '']: filter.type === 'text' ? 'contains' : 'is',
    ...(nullable && { empty: 'is empty', filled: 'is not empty' }),
    ...(folded && { off: 'Remove' }),
  };
  const options = Object.entries(matches).map(
    ([value, text]) =>
      html`<option ${attributes({ value, selected: value === sent.match })}>${form.translate(text)}</option>`,
  );
  return (
    options.length > 1 &&
    html`<select ${attributes({ ...own, class: 'baton-grid-match', 'aria-label': form.translate('Comparison') })}>${options}</select>`
  );
}

function filterMarkup(view: View, state: FilterState, index: number): Html {
  const { grid, prefix } = view;
  const { filter, sent } = state;
  const id = `${grid.field.id}-filter-${index}`;
  const own = (part: string): Attributes => ({
    form: controlsID(grid),
    name: `${prefix}${part}.${filter.name}`,
  });
  const match = matchMarkup(view, state, { ...own('match'), 'aria-describedby': `${id}-label` });
  if (filter.type !== 'number' && filter.type !== 'date') {
    const control = singleControl(view, state, index, id, own('filter'));
    return html`<div class="baton-grid-filter" data-filter="${index}"><div class="baton-grid-head"><label id="${id}-label" for="${id}">${filter.label}</label>${match}</div>${control}</div>`;
  }
  const end = (part: 'min' | 'max', text: string): Html =>
    html`<input ${attributes({
      ...own(part),
      // A date input would hide what is wrong with the text.
      type: filter.type === 'date' && !state.isInvalid ? 'date' : 'text',
      inputmode: filter.type === 'number' && 'decimal',
      value: sent[part],
      placeholder: grid.form.translate(text),
      'aria-label': `${filter.label}: ${grid.form.translate(text)}`,
    })}>`;
  return html`<fieldset class="baton-grid-filter baton-grid-range" data-filter="${index}" aria-labelledby="${id}-label"><div class="baton-grid-head"><span id="${id}-label">${filter.label}</span>${match}</div>${end('min', 'From')}<span aria-hidden="true">–</span>${end('max', 'To')}</fieldset>`;
}

function singleControl(view: View, state: FilterState, index: number, id: string, own: Attributes): Html {
  const { grid } = view;
  const { filter, choices, isInvalid } = state;
  const text = state.sent.filter ?? '';
  const all = grid.form.translate('All');
  if (filter.type === 'text') return html`<input ${attributes({ ...own, id, type: 'text', value: text })}>`;
  if (filter.type === 'relation')
    return pickerMarkup(grid.form, {
      id,
      label: filter.label,
      url: withQuery(grid.mount.link('handleGridFilter', { Filter: index }), view.query),
      value: { ...own, value: text },
      title: choices[0]?.title ?? text,
      control: (shared) => attributes({ ...shared, id, form: own.form, placeholder: all }),
    });
  const offered = choices.filter(({ disabled }) => !disabled);
  const options = [{ id: '', title: all }, ...offered, ...(isInvalid ? [{ id: text, title: text }] : [])].map(
    ({ id: value, title }) =>
      html`<option ${attributes({ value: toText(value), selected: toText(value) === text })}>${title}</option>`,
  );
  return html`<select ${attributes({ ...own, id })}>${options}</select>`;
}
