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
  const isSet = filters.some(({ value, isInvalid }) => value !== undefined || isInvalid);
  const clear = stateLink(view, { filters: [] }, 'clear', form.translate('Clear filters'), {
    hidden: !isSet,
  });
  return html`<details class="baton-grid-filters" open><summary>${form.translate('Filters')}</summary><div>${filters.map(
    (state, index) => filterMarkup(view, state, index),
  )}${clear}</div></details>`;
}

function filterMarkup(view: View, state: FilterState, index: number): Html {
  const { grid, prefix } = view;
  const { filter, sent } = state;
  const id = `${grid.field.id}-filter-${index}`;
  const own = (part: string): Attributes => ({
    form: controlsID(grid),
    name: `${prefix}${part}.${filter.name}`,
  });
  if (filter.type !== 'number' && filter.type !== 'date') {
    const control = singleControl(view, state, index, id, own('filter'));
    return html`<div class="baton-grid-filter"><label id="${id}-label" for="${id}">${filter.label}</label>${control}</div>`;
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
  return html`<fieldset class="baton-grid-filter baton-grid-range"><legend>${filter.label}</legend>${end('min', 'From')}<span aria-hidden="true">–</span>${end('max', 'To')}</fieldset>`;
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
