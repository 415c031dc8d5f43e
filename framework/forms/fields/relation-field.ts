import type { OptionKinds } from '../../errors/options.js';
import {
  html,
  type AllowedActions,
  type Html,
  type HTTPRequest,
  type Returns,
  type UrlHandlers,
} from '../../index.js';
import { checkCount, checkSource } from '../check-options.js';
import { attributes } from '../markup/attributes.js';
import { safeLink } from '../markup/text.js';
import { formQuery, withQuery } from '../page/page-query.js';
import { FIELDS_WITH_URLS, FormField, type FieldOptions } from './form-field.js';
import {
  findRelated,
  pickerMarkup,
  pickerOptions,
  type PickerOptions,
  type Relation,
  type RelationID,
  type RelationSource,
} from './picker.js';

export interface RelationOptions extends FieldOptions<RelationID> {
  source: RelationSource;
  /** The page of the chosen record, for a link beside the box. */
  link?(id: RelationID): string | null | undefined;
  /** How many records the list loads at a time: 20 by default. */
  pageSize?: number;
}

/**
 * The ID of one record out of any number, or null. The browser searches and pages through `…/field/<name>/options`.
 *
 * @example
 * new RelationField('ArtistId', { label: 'Artist', source: { search, find } });
 */
export class RelationField extends FormField {
  static override roundTrips = true;
  static override url_handlers: UrlHandlers = { 'GET options': 'options' };
  static override allowed_actions: AllowedActions = ['options'];
  static override returns: Readonly<Record<string, Returns>> = { options: 'response' };
  static override optionKinds: OptionKinds = {
    ...FormField.optionKinds,
    source: 'object',
    link: 'function',
    pageSize: 'number',
  };

  readonly #options: RelationOptions;
  readonly #found = new Map<string, Promise<Relation | null>>();

  constructor(name: string, options: RelationOptions) {
    super(name, options);
    const where = `RelationField "${name}"`;
    checkSource(where, (options as Partial<RelationOptions> | undefined)?.source, ['search', 'find']);
    checkCount(where, 'pageSize', options.pageSize ?? 1);
    this.#options = options;
  }

  /** A field that cannot be changed has no need to list other records. */
  options(request: HTTPRequest): Promise<PickerOptions> {
    if (!this.isWritable) this.httpError(404);
    return pickerOptions(this.#options.source, request, this.name, this.#options.pageSize);
  }

  override async parse(input: unknown): Promise<unknown> {
    const text = this.textFrom(input);
    if (text === '') return null;
    return (await this.#find(text))?.id ?? this.invalid('Choose from the list.');
  }

  /** A stored ID that the source no longer finds is shown as it is, so that a save keeps it. */
  override async renderControl(): Promise<Html> {
    const { form, id, name, label, text } = this;
    const chosen = await this.#find(text);
    const picker = pickerMarkup(form, {
      id,
      label,
      url: withQuery(this.link('options'), formQuery(form)),
      value: { name, value: text, disabled: !this.isWritable },
      title: chosen?.title ?? text,
      control: (shared) =>
        this.attributes({ ...shared, placeholder: this.isWritable && form.translate('Type to search…') }),
    });
    const href = chosen && safeLink(this.#options.link?.(chosen.id));
    const open = attributes({ href, 'aria-label': `${form.translate('Open')}: ${chosen?.title ?? ''}` });
    return html`<div class="baton-relation">${picker}${href && html`<a class="baton-button" ${open}>${form.translate('Open')}</a>`}</div>`;
  }

  #find(id: string): Promise<Relation | null> {
    const found = this.#found.get(id) ?? findRelated(this.#options.source, id, this.name);
    this.#found.set(id, found);
    return found;
  }
}

FIELDS_WITH_URLS.push(RelationField);
