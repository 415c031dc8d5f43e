import type { MaybePromise } from '../../async/maybe-promise.js';
import { html, type Html } from '../../http/html.js';
import type { Form } from '../form.js';
import { GridFieldItemRequest } from '../grid/grid-item.js';

export interface Crumb {
  title: string;
  link: string;
}

/** From the outermost form down to this one, through the grid items between. */
export function trailTo(form: Form): Crumb[] {
  const { owner, title } = form;
  if (!(owner instanceof GridFieldItemRequest)) return [{ title, link: form.link() }];
  return [...trailTo(owner.grid.form), { title, link: owner.link() }];
}

/** A whole page for a form or, given a `title`, for something below it. */
export function pageMarkup(form: Form, content: Html, title?: string): MaybePromise<Html> {
  const above = title === undefined ? trailTo(form).slice(0, -1) : trailTo(form);
  const heading = title ?? form.title;
  const crumbs = above.map((crumb) => html`<li><a href="${crumb.link}">${crumb.title}</a></li>`);
  const trail =
    above.length > 0 &&
    html`<nav class="baton-trail" aria-label="${form.translate('Breadcrumbs')}"><ol>${crumbs}<li aria-current="page">${heading}</li></ol></nav>\n`;
  const { layout = plainPage } = form.options;
  return layout(html`${trail}<h1 class="baton-title">${heading}</h1>\n${content}`, { title: heading, form });
}

function plainPage(content: Html, { title, form }: { title: string; form: Form }): Html {
  return html`<!doctype html>
<html lang="${form.translate('en')}" class="baton-page">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
</head>
<body>
<main>
${content}</main>
</body>
</html>
`;
}
