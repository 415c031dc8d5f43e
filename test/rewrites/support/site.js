import { Controller, Director } from 'koa-baton';
import { rewriteRouter } from 'koa-baton/rewrites';

/** A site with a post controller, an admin and an editor's endpoint, over a store. */
export function siteOver(store, { router, rules, ...options } = {}) {
  class Posts extends Controller {
    static url_handlers = { 'POST rename/$ID!': 'rename', 'show/$ID!': 'show', 'link/$ID!': 'linkTo' };
    static allowed_actions = { show: true, rename: true, linkTo: true, secret: 'ADMIN' };

    show(request) {
      return { id: request.param('ID'), query: String(request.query), from: request.originalUrl };
    }

    async rename(request) {
      const id = request.param('ID');
      await store.setPath({ type: 'post', id, path: request.getVar('to'), target: `posts/show/${id}` });
    }

    linkTo(request) {
      return store.linkTo({ type: 'post', id: request.param('ID') });
    }

    secret() {
      return 'secret';
    }
  }
  return new Director({
    rules: { posts: Posts, admin: saying('admin'), ...rules },
    routers: [rewriteRouter(store, router)],
    ...options,
  });
}

export const saying = (text) =>
  class extends Controller {
    index() {
      return text;
    }
  };

/** The status, and the location or else the body of a 200. */
export async function visit(site, url, options) {
  const response = await site.test(url, options);
  return `${response.status} ${response.getHeader('location') ?? (response.status === 200 ? response.text() : '')}`.trim();
}

/** Checks what each URL answers, given as `{ url: what visit gives }`. */
export async function answers(t, site, expected) {
  const actual = {};
  for (const url of Object.keys(expected)) actual[url] = await visit(site, url);
  t.deepEqual(actual, expected);
}
