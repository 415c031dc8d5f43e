// The tests directly in test/admin run twice: on SQLite in `npm test`, on PostgreSQL in `npm run test:postgres`.
import { admin } from 'koa-baton/admin';
import { elements, encoders, offline, secret, unescaped } from '../../forms/support/site.js';
import { execute, newLocation, onPostgres } from '../../rewrites/support/database.js';
import { quietDirector } from '../../support/hosts.js';
import { POSTGRES, SQLITE } from './schema.js';

export { execute, onPostgres };

// Many tests filter one table alone on purpose. `hiding.test.js` tests the warning.
const { warn } = console;
console.warn = (line, ...rest) => /a row filter, but has none itself/.test(line) || warn(line, ...rest);

export const OWNERS = '/office/Caf%C3%A9%20owner';

export async function newShop(t, schema = onPostgres ? POSTGRES : SQLITE) {
  const location = await newLocation(t);
  await execute(location, schema);
  return location;
}

/** An admin at /office over a new shop, and a browser for it. The header `x-role` lists the permission codes. */
export async function openOffice(t, options = {}, { schema, database, ...settings } = {}) {
  const location = await newShop(t, schema);
  const office = await admin(database?.(location) ?? location, { guard: true, ...options });
  t.teardown(() => office.close());
  const permissions = (code, request) => request.getHeader('x-role')?.split(' ').includes(code) === true;
  const logger = { error: (line) => t.log(line), warn: (line) => t.log(line) };
  const director = quietDirector({
    rules: { office },
    secret,
    strict: true,
    permissions,
    logger,
    ...settings,
  });
  const query = (sql) => execute(location, sql);
  const column = async (sql) => (await query(sql)).map((row) => Object.values(row)[0]);
  const as = (headers) => browser(offline(director), headers);
  return { ...as({}), as, office, director, location, query, column };
}

/** Keeps its cookies, follows redirects, and submits forms with what their controls hold. */
export function browser(send, headers = {}) {
  const cookies = new Map();
  async function open(url, options = {}) {
    const cookie = [...cookies].map((pair) => pair.join('=')).join('; ');
    const response = await send(url, { ...options, headers: { cookie, ...headers, ...options.headers } });
    for (const line of [response.headers['set-cookie'] ?? []].flat()) cookies.set(...line.split(/[=;]/, 2));
    return response.status === 303 ? open(response.headers.location) : pageOf(response, url);
  }
  async function post(url, fields) {
    const hasFile = Object.values(fields).some((value) => value instanceof Blob);
    const { type, body } = await encoders[hasFile ? 'multipart' : 'urlencoded'](fields);
    return open(url, { method: 'POST', body, headers: { 'content-type': type } });
  }
  function pageOf(response, url) {
    const main = /<main[^]*<\/main>/.exec(response.text)?.[0] ?? response.text;
    const form = /<form [^]*?<\/form>/.exec(main)?.[0] ?? '';
    const values = valuesIn(form);
    return {
      ...response,
      url,
      values,
      words: wordsIn(main),
      heading: wordsIn(/<h1[^]*?<\/h1>/.exec(main)?.[0] ?? ''),
      menu: linksIn(response.text.replace(main, '')).map(({ text }) => text),
      links: linksIn(main),
      link: (text) => linksIn(main).find((link) => link.text === text)?.href,
      /** The cells of each row of the grid with that label, or of the first. */
      rows: (label) => rowsIn(main, label),
      error: (name) => wordsIn(new RegExp(`id="[^"]*_${name}-error">(.*?)</p>`).exec(main)?.[1] ?? ''),
      submit: (fields = {}, button = 'save') =>
        post(elements(form, 'form')[0].action, { ...values, ...fields, [`action_${button}`]: 1 }),
    };
  }
  return { open, post };
}

const wordsIn = (markup) =>
  unescaped(markup.replace(/<[^>]*>/g, ' '))
    .replace(/\s+/g, ' ')
    .trim();

const linksIn = (markup) =>
  [...markup.matchAll(/<a [^>]*href="([^"]*)"[^>]*>([^]*?)<\/a>/g)].map(([, href, text]) => ({
    href: unescaped(href),
    text: wordsIn(text),
  }));

function rowsIn(markup, label) {
  const tables = markup.match(/<table[^]*?<\/table>/g) ?? [];
  const table = tables.find(
    (each) => label === undefined || elements(each, 'table')[0]['aria-label'] === label,
  );
  const rows = /<tbody[^]*/.exec(table)?.[0].match(/<tr[^]*?<\/tr>/g);
  return rows
    ?.filter((row) => !row.includes('baton-grid-empty'))
    .map((row) =>
      row
        .match(/<t[dh][^]*?<\/t[dh]>/g)
        .filter((cell) => !cell.includes('<button'))
        .map(wordsIn),
    );
}

/** What a browser would send of a form that nobody has touched. */
function valuesIn(form) {
  const sends = (control) => control.name && !control.disabled && !control.form;
  const inputs = elements(form, 'input')
    .filter((input) => sends(input) && input.type !== 'file' && (input.type !== 'checkbox' || input.checked))
    .map(({ name, value = '' }) => [name, value]);
  const others = [...form.matchAll(/<(select|textarea) [^>]*>\n?([^]*?)<\/\1>/g)].flatMap(
    ([whole, tag, inner]) => {
      const [control] = elements(whole, tag);
      const options = elements(inner, 'option');
      const value =
        tag === 'select' ? (options.find(({ selected }) => selected) ?? options[0]).value : unescaped(inner);
      return sends(control) ? [[control.name, value]] : [];
    },
  );
  return Object.fromEntries(
    [...inputs, ...others].map(([name, value]) => [name, value.replace(/\r\n?|\n/g, '\r\n')]),
  );
}

/** Every value of every table, with its type, as text. */
export async function dump({ query, column }) {
  const tables = await column(
    onPostgres
      ? 'select tablename from pg_tables where schemaname = current_schema() order by 1'
      : `select name from sqlite_master where type = 'table' order by 1`,
  );
  const dumped = [];
  for (const table of tables) {
    const names = onPostgres ? [] : await column(`select name from pragma_table_info('${table}')`);
    const cells = names.map(
      (name) =>
        `typeof("${name}") || hex("${name}") || iif(typeof("${name}") = 'real', quote("${name}"), '')`,
    );
    dumped.push(
      table,
      await query(
        `select ${onPostgres ? 'xmin::text || t::text' : cells.join(" || ',' || ")} as row from "${table}" as t order by 1`,
      ),
    );
  }
  return dumped;
}
