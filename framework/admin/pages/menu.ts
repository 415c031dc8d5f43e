import type { MenuItem } from '../../forms/index.js';
import { html, type Html } from '../../index.js';
import { labelOf } from '../model/names.js';
import type { AdminContext } from '../model/context.js';
import type { Table } from '../model/table.js';

const cardsOf = (menu: readonly MenuItem[]): Html[] =>
  [...new Set(menu.map(({ group }) => group))].map((name) => {
    const cards = menu
      .filter(({ group }) => group === name)
      .map(({ label, link }) => html`<li><a href="${link}">${label}</a></li>`);
    return html`${name !== undefined && html`<h2>${name}</h2>`}<ul class="baton-cards">${cards}</ul>`;
  });

/** Where tables are in several schemas, each schema is a group. Those on the search path come first. */
export function groupedBySchema(items: readonly (MenuItem & { table: Table })[]): MenuItem[] {
  const schemaOf = ({ schema: { path } }: Table): string | undefined => path.at(-2);
  if (new Set(items.map(({ table }) => schemaOf(table))).size < 2) return [...items];
  const isQualified = ({ name, schema }: Table): number => Number(name !== schema.path.at(-1));
  return items
    .toSorted((a, b) => isQualified(a.table) - isQualified(b.table))
    .map(({ table, ...item }) => ({
      ...item,
      label: table.options.label ?? labelOf(table.schema.path.at(-1) ?? ''),
      group: schemaOf(table),
    }));
}

const withCode = (text: string): (Html | string)[] =>
  text.split('`').map((part, at) => (at % 2 === 1 ? html`<code>${part}</code>` : part));

const schemaHint = ({ otherSchemas, translate }: AdminContext): Html | false =>
  otherSchemas.length > 0 &&
  html`<p>${translate('These schemas have tables, but are not on the search path: {names}.', { names: otherSchemas.join(', ') })} ${withCode(translate('To show them, give `admin()` the option `schemas: true`, or run `baton admin` with `--all-schemas`.'))}</p>`;

/** The first page: a card for each item of the menu. */
export const homeMarkup = (admin: AdminContext, menu: readonly MenuItem[]): Html =>
  html`${cardsOf(menu)}${menu.length === 0 && html`<p>${admin.translate('There are no tables to show.')}</p>`}${schemaHint(admin)}`;
