import { Controller } from 'koa-baton';
import { Form, GridSection } from 'koa-baton/forms';
import { quietDirector } from '../../support/hosts.js';

export const secret = 'a secret for the tests';

/** A controller with one form at `edit`. Unless `options` has actions, `save` answers with the data that it got. */
export const withForm = (options) =>
  class Pages extends Controller {
    static allowed_actions = ['edit'];

    edit(request) {
      return new Form(this, 'edit', { actions: { save: (data) => data }, ...options.call(this, request) });
    }
  };

/** Sends to a Director without a socket, in the shape of `testEachHost`'s function. */
export const offline = (director) => async (path, options) => {
  const response = await director.test(path, options);
  return {
    status: response.status,
    headers: response.headers,
    text: response.text(),
    json: () => response.json(),
  };
};

/** A visitor who has opened the form at /pages/edit. */
export function openForm(options, settings = {}) {
  const director = quietDirector({ rules: { pages: withForm(options) }, secret, ...settings });
  return visit(offline(director), '/pages/edit');
}

/** A controller that is a section named Rows. */
export const withSection = (options, Section = GridSection) =>
  class Rows extends Controller {
    static url_handlers = { '//$Rest': 'section' };
    static allowed_actions = ['section'];

    section(request) {
      return new Section('Rows', options(request));
    }
  };

/** Sends to a site that has such a section at /rows. */
export const openSection = (options, settings = {}, Section) =>
  offline(quietDirector({ rules: { rows: withSection(options, Section) }, secret, ...settings }));

export const firstColumn = ({ text }) =>
  [...text.matchAll(/<tr><td>(?:<a [^>]*>)?([^<]*)/g)].map(([, cell]) => unescaped(cell));

export const noticeIn = ({ text }) => {
  const notice = /class="baton-message"[^>]*>([^<]*)/.exec(text)?.[1];
  return notice && unescaped(notice);
};

export const unescaped = (text) =>
  text.replace(
    /&(quot|#39|lt|gt|amp);/g,
    (_, name) => ({ quot: '"', '#39': "'", lt: '<', gt: '>', amp: '&' })[name],
  );

/** The attributes of each element with that tag name. */
export const elements = (markup, tag) =>
  [...markup.matchAll(new RegExp(`<${tag}(?=[ >])([^>]*)>`, 'g'))].map(([, inner]) =>
    Object.fromEntries(
      [...inner.matchAll(/([\w-]+)(?:="([^"]*)")?/g)].map(([, name, value]) => [
        name,
        value === undefined ? true : unescaped(value),
      ]),
    ),
  );

export const control = (markup, name) =>
  ['input', 'select', 'textarea'].flatMap((tag) => elements(markup, tag)).find((each) => each.name === name);

/** The target of the link with that text. */
export function linkTo(markup, text) {
  const link = [...markup.matchAll(/<a [^>]*href="([^"]*)"[^>]*>([^<]*)</g)].find(
    (match) => unescaped(match[2]) === text,
  );
  return link && unescaped(link[1]);
}

const pairsOf = (fields) =>
  Object.entries(fields).flatMap(([name, value]) =>
    value === undefined ? [] : [value].flat().map((each) => [name, each]),
  );

/** Fields as a body and its type. */
export const encoders = {
  urlencoded: (fields) => ({
    type: 'application/x-www-form-urlencoded',
    body: String(new URLSearchParams(pairsOf(fields))),
  }),
  json: (fields) => ({ type: 'application/json', body: JSON.stringify(fields) }),
  async multipart(fields) {
    const data = new FormData();
    for (const [name, value] of pairsOf(fields)) data.append(name, value);
    const encoded = new Response(data);
    return { type: encoded.headers.get('content-type'), body: Buffer.from(await encoded.arrayBuffer()) };
  },
};

/** Opens a page as a new browser. `post` submits its form with the cookie and, first of the fields, the token. */
export async function visit(send, url, headers = {}) {
  const page = await send(url, { headers });
  const cookie = [page.headers['set-cookie'] ?? []].flat()[0]?.split(';')[0] ?? headers.cookie;
  const token = control(page.text, 'SecurityID')?.value;
  const action = elements(page.text, 'form')[0]?.action;
  async function post(fields = {}, { as = 'urlencoded', to = action, method, headers: own } = {}) {
    const { type, body } = await encoders[as](
      'SecurityID' in fields ? fields : { SecurityID: token, ...fields },
    );
    return send(to, { method, body, headers: { ...(cookie && { cookie }), 'content-type': type, ...own } });
  }
  return { page, cookie, token, action, post, send };
}

const nodes = [
  { id: 0, title: 'Everyone', parent: null },
  { id: 1, title: 'Staff', parent: null },
  { id: 2, title: 'Coaches', parent: 1 },
  { id: 3, title: 'Medics', parent: 1 },
  { id: 4, title: 'Youth coaches', parent: 2 },
  { id: 5, title: '<b>Fans</b> & "friends"', parent: null },
  { id: 6, title: 'Guests', parent: 0 },
].map((node, _, all) => ({ ...node, hasChildren: all.some(({ parent }) => parent === node.id) }));

export const groups = {
  children: async (id) => nodes.filter(({ parent }) => String(parent) === String(id)),
  search: (term) => nodes.filter(({ title }) => title.toLowerCase().includes(term.toLowerCase())),
  find: async (ids) => nodes.filter(({ id }) => ids.includes(String(id))),
};
