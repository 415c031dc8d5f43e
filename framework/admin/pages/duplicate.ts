import { copiedID, copyLink, FormField } from '../../forms/index.js';
import { html, HTTPError, type Html } from '../../index.js';
import type { Column } from '../database/schema.js';
import { NOW, stampOf } from '../model/defaults.js';
import type { Table } from '../model/table.js';
import type { Row } from '../options.js';
import { isReading, type Reader } from '../rows/reader.js';

/** The row that a new one is a duplicate of, if any. Where it has gone by the save, what the form holds is saved. */
export async function findOriginal(reader: Reader): Promise<Row | null> {
  const id = copiedID(reader.access.request);
  const row = id === null ? null : await reader.find(id);
  if (id !== null && row === null && isReading(reader.access)) throw new HTTPError(404);
  return row;
}

/** Secrets, keys, time stamps and what the app computes for each new row belong to the original alone. */
export function isCopied(table: Table, column: Column): boolean {
  const { name } = column;
  const isUnique = table.schema.constraints.some(
    ({ type, columns }) => type === 'unique' && columns.length === 1 && columns[0] === name,
  );
  const isStamp = stampOf(column) !== null || NOW.test(column.default ?? '');
  const isComputed = typeof table.options.defaults?.[name] === 'function';
  return !(table.isSecret(column) || table.key.includes(column) || isUnique || isStamp || isComputed);
}

/** The links above a row's fields. */
export class RowLinks extends FormField {
  constructor(private readonly links: { history: string | null; hasDuplicate: boolean }) {
    super('baton.links', { readonly: true });
  }

  override render(): Promise<Html> {
    const { form, links } = this;
    const copy = links.hasDuplicate ? copyLink(form) : null;
    const shown = [
      links.history !== null && html`<a href="${links.history}">${form.translate('History')}</a>`,
      copy !== null && html`<a href="${copy}">${form.translate('Duplicate')}</a>`,
    ].filter(Boolean);
    return Promise.resolve(html`${shown.length > 0 && html`<p class="baton-row-links">${shown}</p>`}`);
  }
}

/** Says what a new row's form was filled in from, and which values of that row it lacks. */
export class DuplicateNote extends FormField {
  constructor(
    private readonly original: string,
    private readonly omitted: readonly string[],
  ) {
    super('baton.duplicate', { readonly: true });
  }

  override render(): Promise<Html> {
    const { form, original: title, omitted } = this;
    const copy = form.translate('This is a duplicate of “{title}”. It is not saved yet.', { title });
    const lacks =
      omitted.length > 0 && form.translate('Not copied: {labels}.', { labels: omitted.join(', ') });
    return Promise.resolve(html`<p class="baton-row-links">${copy} ${lacks}</p>`);
  }
}
