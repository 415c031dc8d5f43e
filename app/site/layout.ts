import { html, type Html, type RequestHandler } from 'koa-baton';

const CLUB_NAME = 'Harbourside FC';

/** A page of the site. Its links come from the handler, so they hold wherever the site is mounted. */
export function layout(handler: RequestHandler, title: string, content: Html, nav = siteNav(handler)): Html {
  return html`<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title} · ${CLUB_NAME}</title>
    <link rel="icon" href="data:,">
    <link rel="stylesheet" href="${handler.urlFor('stylesheet')}">
  </head>
  <body>
    <header class="masthead">
      <a class="brand" href="${handler.urlFor('home')}">${CLUB_NAME}</a>
      <nav aria-label="Main">${nav}</nav>
    </header>
    <main>${content}</main>
    <footer>A made-up club, and the example app of Baton.</footer>
  </body>
</html>
`;
}

function siteNav(handler: RequestHandler): Html {
  return html`
    <a href="${handler.urlFor('home')}">Teams</a>
    <a href="${handler.urlFor('api')}">API</a>
    <a href="${handler.urlFor('admin')}">Admin</a>`;
}
