import { html, type Html } from '../../../index.js';
import { assetLink } from '../../assets.js';
import { pageQuery, statePrefix, withQuery } from '../../page/page-query.js';
import type { Grid } from '../grid.js';

/** A grid that the person has paged, sorted or searched is open. */
export function isCollapsed({ field, setup }: Grid): boolean {
  if (!setup.collapsed) return false;
  const prefix = statePrefix(field);
  return ![...field.getRequest().query.keys()].some((name) => name.startsWith(prefix));
}

/** The script puts the grid in the place of the link. Without it, the link leads to a page with the grid alone. */
export function collapsedMarkup({ field, form, mount }: Grid): Html {
  const link = withQuery(mount.link(), pageQuery(field.getRequest()));
  return html`<details class="baton-collapsed"><summary>${field.label}</summary><a data-keep href="${link}">${form.translate('Show')}</a></details><script type="module" src="${assetLink(form, 'collapsed.js')}"></script>\n`;
}
