// The `redirects` of a `vercel.json`.
import { isMap, isSeq, LineCounter, parseDocument } from 'yaml';
import { describe } from '../../../errors/baton-error.js';
import { invalid, reasonOf } from '../../errors.js';
import type { Directive, LineReader, Reading } from '../directive.js';
import { escapeText } from '../patterns/expression.js';
import type { Report } from '../report.js';
import {
  both,
  type Condition,
  hostConditions,
  queryConditions,
  under,
  unsupportedCondition,
} from './conditions.js';
import { fieldsOf, textIn, wholeFileReader } from './document.js';
import { readStatus } from './status.js';

/** A variable or a group with the slash before it and its repeat, an escape, or one character. */
const TOKEN = /(\/?)(?::(\w+)(?:\((?=[^?]))?|\()|\\?./gs;

export const vercelReader = ({ report }: Reading): LineReader =>
  wholeFileReader((text) => {
    let json: unknown;
    try {
      json = JSON.parse(text);
    } catch (error) {
      throw invalid('bad-file', `the file is not valid JSON: ${reasonOf(error)}`);
    }
    if ('hosting' in fieldsOf(json))
      throw invalid(
        'bad-file',
        "this is Firebase's firebase.json, which Baton does not read. List its redirects in a table.",
      );
    // JSON is YAML, whose parser knows the line of each item.
    const lineCounter = new LineCounter();
    const { contents } = parseDocument(text.replaceAll('\t', ' '), { lineCounter, uniqueKeys: false });
    const itemsOf = (key: string): [item: Record<string, unknown>, line: number][] => {
      const list = isMap(contents) ? contents.get(key) : key === 'redirects' && contents;
      const items = isSeq(list) ? (list.items as { toJSON(): unknown; range: number[] }[]) : [];
      return items.map((item) => [fieldsOf(item.toJSON()), lineCounter.linePos(item.range[0] ?? 0).line]);
    };
    for (const [, line] of itemsOf('rewrites')) report.warn('other-module', line);
    for (const [{ status }, line] of itemsOf('routes')) {
      if (!String(status).startsWith('3')) report.warn('other-module', line);
      else
        report.refuse(
          line,
          invalid('unsupported', 'this redirect is in Vercel\'s older "routes". Move it to "redirects".'),
        );
    }
    return itemsOf('redirects').flatMap(([item, line]) =>
      report.trying(line, () => readRedirect(item, line, report)),
    );
  });

function readRedirect(item: Record<string, unknown>, line: number, report: Report): Directive[] {
  const { permanent, statusCode, has = [], missing = [] } = item;
  if (!Array.isArray(has) || !Array.isArray(missing) || missing.length > 0)
    throw unsupportedCondition(JSON.stringify({ has, missing }));
  const when = has.map(readCondition).reduce(both, [{}]);
  const source = toExpression(textIn(item, 'source'));
  const target = textIn(item, 'destination').replace(
    /:([a-z_]\w*)(?:[*+]|\?(?=\/|$))?|\$(?!\d)/gi,
    (found, name?: string) =>
      name === undefined ? '%24' : source.includes(`<${name}>`) ? `\${${name}}` : found,
  );
  const redirect =
    statusCode === undefined ? (permanent === false ? 307 : 308) : readStatus(textIn(item, 'statusCode'));
  const flags = when.some(({ query }) => query) ? ['keep-query' as const] : [];
  return under(when, { line, source, syntax: 'regex', target, redirect, isOrdered: true, flags }, report);
}

function readCondition(written: unknown): Condition[] {
  const { type, key, value } = fieldsOf(written);
  const { eq } = fieldsOf(value);
  const expression = typeof eq === 'string' ? escapeText(eq) : typeof value === 'string' ? value : null;
  const found =
    expression !== null &&
    (type === 'host'
      ? hostConditions(expression)
      : type === 'query' && queryConditions(`(^|&)${escapeText(String(key))}=(?:${expression})(&|$)`));
  if (found) return found;
  throw unsupportedCondition(JSON.stringify(written));
}

/** `/blog/:slug`, `/docs/:path*`, `/p/:id(\\d+)` or `/(.*)` as a regular expression. */
function toExpression(source: string): string {
  if (!source.startsWith('/') || /(?<!\\)\{(?!\d)/.test(source))
    throw invalid('bad-path', `the source ${describe(source)} must start with "/", and have no "{…}" group.`);
  let expression = '';
  const tokens = new RegExp(TOKEN);
  for (let token = tokens.exec(source); token; token = tokens.exec(source)) {
    const [found, slash, name] = token;
    if (slash === undefined) {
      expression += escapeText(found.slice(-1));
      continue;
    }
    const end = found.endsWith('(') ? closingOf(source, tokens.lastIndex) : tokens.lastIndex - 1;
    const own = source.slice(tokens.lastIndex, end);
    const [times = ''] = /^[?*+]/.exec(source.slice(end + 1)) ?? [];
    tokens.lastIndex = end + 1 + times.length;
    const repeats = times === '*' || times === '+';
    if (repeats && own !== '' && !/^\.[*+]$/.test(own))
      throw invalid('unsupported', `${describe(source)} repeats a group. Write an action for it.`);
    // The home page has a slash even with nothing after it.
    const isAll = repeats && times === '*' && token.index === 0;
    const group = `${slash}(${name ? `?<${name}>` : ''}${isAll ? '.*' : own || (repeats ? '.+' : '[^/]+')})`;
    expression += /[?*]/.test(times) && !isAll ? `(?:${group})?` : group;
  }
  return `^${expression}$`;
}

/** Where the bracket closes that opened before `from`. */
function closingOf(source: string, from: number): number {
  let depth = 1;
  for (const { 0: found, index } of source.slice(from).matchAll(/\\.|[()]/g))
    if ((depth += found === '(' ? 1 : found === ')' ? -1 : 0) === 0) return from + index;
  throw invalid('bad-path', `a bracket in the source ${describe(source)} never closes.`);
}
