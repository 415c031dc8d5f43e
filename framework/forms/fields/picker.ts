import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import { html, type Html, type HTTPRequest } from '../../index.js';
import { assetLink } from '../assets.js';
import type { Form } from '../form.js';
import { attributes, type Attributes } from '../markup/attributes.js';
import { toText } from '../markup/text.js';

export type RelationID = string | number | bigint;

export interface Relation {
  id: RelationID;
  title: string;
}

/** IDs come in as text, from the client. What `find` does not give cannot be chosen. */
export interface RelationSource {
  /** One page of the records that match. `search` is empty for all of them. */
  search(query: { search: string; offset: number; limit: number }): MaybePromise<readonly Relation[]>;
  find(ids: string[]): MaybePromise<readonly (Relation | null | undefined)[]>;
}

/** What a picker's endpoint answers. */
export interface PickerOptions {
  items: { id: string; title: string }[];
  /** Whether there is another page. */
  more: boolean;
}

/** The page of `?picker.search=…&picker.page=…`. The names leave `search` and `page` to the page around the form. */
export async function pickerOptions(
  source: RelationSource,
  request: HTTPRequest,
  name: string,
  pageSize = 20,
): Promise<PickerOptions> {
  const search = (request.getVar('picker.search') ?? '').replaceAll('\0', '').trim();
  const page = Number(/^[1-9]\d{0,6}$/.exec(request.getVar('picker.page') ?? '')?.[0] ?? 1);
  // One more than is shown tells whether more follow, without a count.
  const query = { search, offset: (page - 1) * pageSize, limit: pageSize + 1 };
  const found = checkRelations(await source.search(query), name, 'search');
  const items = found.slice(0, pageSize).map(({ id, title }) => ({ id: toText(id), title }));
  return { items, more: found.length > pageSize };
}

export async function findRelated(
  source: RelationSource,
  id: string,
  name: string,
): Promise<Relation | null> {
  if (id === '' || id.includes('\0')) return null;
  return checkRelations(await source.find([id]), name, 'find').find((each) => toText(each.id) === id) ?? null;
}

/** Keeps only the two members, since each may be a whole row. */
function checkRelations(list: unknown, name: string, method: string): Relation[] {
  const refuse = (value: unknown): never => {
    throw new BatonError(
      `the source of "${name}" must give a list of { id, title } from ${method}(), but gave ${describe(value)}.`,
    );
  };
  return (Array.isArray(list) ? list : refuse(list)).flatMap((each: Partial<Relation> | null | undefined) => {
    if (each === null || each === undefined) return [];
    const { id = refuse(each), title = refuse(each) } = each;
    return { id, title: toText(title).trim() || toText(id) };
  });
}

interface Picker {
  /** The `id` of the box. */
  id: string;
  label: string;
  /** The endpoint. */
  url: string;
  /** The attributes of the hidden input that holds the ID. */
  value: Attributes;
  title: string;
  /** Makes the attributes of the box from those that every picker has. */
  control(shared: Attributes): Html;
}

/** A combobox. Its script adds the list. */
export function pickerMarkup(form: Form, picker: Picker): Html {
  const { id, label, url, value, title } = picker;
  const settings = attributes({
    'data-url': url,
    'data-label': form.translate('Options of {label}', { label }),
    'data-loading': form.translate('Loading…'),
    'data-empty': form.translate('Nothing found.'),
    'data-more': form.translate('Show more'),
    'data-failed': form.translate('Could not load. Try again.'),
    'data-unchosen': form.translate('Choose from the list.'),
  });
  const box = picker.control({
    type: 'text',
    name: null,
    value: title,
    role: 'combobox',
    autocomplete: 'off',
    spellcheck: 'false',
    'aria-autocomplete': 'list',
    'aria-expanded': 'false',
    'aria-controls': `${id}-options`,
  });
  const hidden = attributes({ type: 'hidden', ...value, 'data-title': title });
  return html`<baton-picker ${settings}><input ${hidden}><input ${box}></baton-picker><script type="module" src="${assetLink(form, 'picker.js')}"></script>`;
}
