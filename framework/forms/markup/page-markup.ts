import type { MaybePromise } from '../../async/maybe-promise.js';
import { checkOptionKinds } from '../../errors/options.js';
import { html, type Html } from '../../index.js';
import { assetLink } from '../assets.js';
import type { FormOptions } from '../form-options.js';
import type { Form } from '../form.js';
import { breadcrumbs } from '../page/breadcrumbs.js';
import { listPanels } from '../page/page-query.js';
import { attributes } from './attributes.js';
import { stylesheet } from './form-markup.js';

type Layout = NonNullable<FormOptions['layout']>;

/** A whole page for a form or, given a `title`, for something below it. */
export function pageMarkup(form: Form, content: Html, title?: string): MaybePromise<Html> {
  const above = title === undefined ? breadcrumbs(form).slice(0, -1) : breadcrumbs(form);
  const heading = title ?? form.title;
  // On the page of a field alone, the last link leads to the form that holds it, and follows its state.
  const kept = title === undefined ? undefined : above.at(-1);
  const crumbs = above.map(
    (crumb) =>
      html`<li><a ${attributes({ href: crumb.link, 'data-keep': crumb === kept })}>${crumb.title}</a></li>`,
  );
  const trail =
    above.length > 0 &&
    html`<nav class="baton-trail" aria-label="${form.translate('Breadcrumbs')}"><ol>${crumbs}<li aria-current="page">${heading}</li></ol></nav>\n`;
  const { layout = plainPage } = form.options;
  return layout(html`${trail}<h1 class="baton-title">${heading}</h1>\n${content}`, { title: heading, form });
}

const plainPage: Layout = (content, { title, form }) =>
  documentMarkup(
    form,
    title,
    listPanels(form).length > 0 ? 'baton-wide' : null,
    html`<main>\n${content}</main>`,
  );

/** A menu with more items gets a search box. */
const SHORT_MENU = 10;

export interface MenuItem {
  label: string;
  link: string;
  /** Whether this page belongs to it. */
  current?: boolean;
  /** The heading above it. Items of one group stand together. */
  group?: string;
}

export interface MenuLayoutOptions {
  /** The name of the site, above the menu and in the title of each page. */
  title: string;
  /** Where that name leads. */
  home?: string;
  menu: readonly MenuItem[];
  /** Markup below the menu, such as a form to sign out. */
  footer?: Html;
}

/**
 * A `layout` for a back office: a menu at the side, which folds away on a phone, and a wide page.
 *
 * @example
 * const layout = menuLayout({ title: 'Shop', menu: [{ label: 'Orders', link: this.link('orders') }] });
 */
export function menuLayout(options: MenuLayoutOptions): Layout {
  checkOptionKinds('menuLayout', options, {
    title: 'string',
    home: 'string',
    menu: 'list',
    footer: 'object',
  });
  const { title: site, home, menu, footer } = options;
  const items = menuItems(menu);
  return (content, { title, form }) =>
    documentMarkup(
      form,
      title === site ? site : `${title} · ${site}`,
      'baton-office',
      // On a phone the menu is a popover, which opens and closes without a script.
      html`<header class="baton-side"><div>
<a class="baton-skip" href="#baton-main">${form.translate('Skip to content')}</a>
<a ${attributes({ class: 'baton-brand', href: home })}>${site}</a>
<button type="button" popovertarget="baton-menu">${form.translate('Menu')}</button>
<nav id="baton-menu" popover aria-label="${form.translate('Menu')}">${menu.length > SHORT_MENU && menuSearch(form)}${items}${footer}</nav>
</div></header>
<main id="baton-main" tabindex="-1">\n${content}</main>`,
    );
}

function menuItems(menu: readonly MenuItem[]): Html[] {
  return [...new Set(menu.map(({ group }) => group))].map((name) => {
    const items = menu
      .filter(({ group }) => group === name)
      .map(
        ({ label, link, current }) =>
          html`<li><a ${attributes({ href: link, 'aria-current': current === true && 'true' })}>${label}</a></li>`,
      );
    const heading = name !== undefined && html`<p class="baton-menu-group" aria-hidden="true">${name}</p>`;
    return html`<div class="baton-menu-items">${heading}<ul${name !== undefined && html` aria-label="${name}"`}>${items}</ul></div>`;
  });
}

/** The box stays hidden until its script has loaded. */
function menuSearch(form: Form): Html {
  const label = form.translate('Find in the menu');
  return html`<div class="baton-menu-search" hidden><input ${attributes({ type: 'search', 'aria-label': label, placeholder: label })}></div>
<p class="baton-menu-none" aria-live="polite" data-text="${form.translate('Nothing found.')}"></p>
<script type="module" src="${assetLink(form, 'menu.js')}"></script>`;
}

/** The stylesheet goes in the head, so that nothing is drawn before it has loaded. */
function documentMarkup(form: Form, title: string, kind: string | null, body: Html): Html {
  const link = stylesheet(form);
  return html`<!doctype html>
<html lang="${form.options.locale ?? form.translate('en')}" class="baton-page">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
${link}</head>
<body${kind && html` class="${kind}"`}>
${html.raw(String(body).replace(String(link), ''))}
</body>
</html>
`;
}
