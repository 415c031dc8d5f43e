// One `rewrite`, `return` or entry of a map.
import { describe } from '../../../../errors/baton-error.js';
import { invalid } from '../../../errors.js';
import { splitAtQuery } from '../../../paths.js';
import type { RedirectStatus, RowFlag } from '../../../store.js';
import type { Directive } from '../../directive.js';
import type { Report } from '../../report.js';
import { asDecoded } from '../server.js';
import { readStatus } from '../status.js';
import { isKey, type Statement } from './statements.js';

/** What a `rewrite` or a `return` answers. */
export interface Answer {
  redirect: RedirectStatus | null;
  /** As it is written. */
  target: string;
  /** Whether it passes the query on without being told to, as `rewrite` does. */
  keepsQuery: boolean;
}

const ABSOLUTE = /^(https?:\/\/|\$scheme)/i;
const SETTING = /^(default|hostnames|volatile|map_hash_\w+)$/;

/** Null for a statement that neither redirects nor says that a page is gone. */
export function answerOf({ words }: Statement): Answer | null {
  const [name, first = '', second = '', flag = ''] = words;
  if (name === 'rewrite') {
    if (second === '' || words.length > 4 || !/^(permanent|redirect|last|break|)$/.test(flag))
      throw invalid(
        'bad-syntax',
        'rewrite takes an expression, a target and perhaps a flag, and ends with ";".',
      );
    if (!/^(permanent|redirect)$/.test(flag) && !ABSOLUTE.test(second)) return null;
    // nginx would decode it, and so start a query.
    if (/%3f/i.test(second)) throw invalid('bad-target', 'the target has "%3F". Write "?", or use return.');
    return {
      redirect: flag === 'permanent' ? 301 : 302,
      target: second.replace(/\?$/, ''),
      keepsQuery: !second.endsWith('?'),
    };
  }
  if (name !== 'return') return null;
  if (words.length > 3) throw invalid('bad-syntax', 'return takes a status and a target, and ends with ";".');
  if (ABSOLUTE.test(first)) return { redirect: 302, target: first, keepsQuery: false };
  if (first === '410') return { redirect: 410, target: '', keepsQuery: true };
  return first.startsWith('3') ? { redirect: readStatus(first), target: second, keepsQuery: false } : null;
}

/** The target with only groups and `${uri}` left to fill in, and what becomes of the query. */
export function readTarget(
  { target: written, keepsQuery }: Answer,
  expression: string | null,
): { target: string; flags: RowFlag[] } {
  const local = written
    .replace(/\$\{(\w+)\}(?!\w)/g, '$$$1')
    .replace(/^\$scheme:\/\/\$(host|http_host|server_name)\b/, '');
  const withoutQuery = local
    .replace(/(\$is_args|[?&])\$(args|query_string)$/, '')
    .replace(/^([^?#]*)\$request_uri$/, '$1$uri');
  const target = withoutQuery.replace(/\$\{?([a-z_]\w*)\}?/gi, (variable, name: string) => {
    if (expression?.includes(`<${name}>`)) return variable;
    if (expression !== null && /^(document_)?uri$/.test(name)) return '${uri}';
    throw invalid(
      'unsupported',
      `the target uses nginx's variable ${variable}. Write its value, or leave the redirect to a proxy.`,
    );
  });
  // A file often has other maps too, whose values are flags or statuses.
  if (!/^(\/|\$|https?:\/\/|$)/i.test(target)) {
    throw invalid(
      'bad-target',
      `the value ${describe(written)} is not a path or a URL. Start it with "/". If the page is gone, list it in a table with the status 410.`,
    );
  }
  return { target, flags: keepsQuery || withoutQuery !== local ? [] : ['drop-query'] };
}

/**
 * A map's entries in the order in which they win: fixed keys wherever they stand, and then the regular expressions.
 * `use` is the statement that redirects to the map's value, if the file has one.
 */
export function readMap(
  { words: [, input = '', output = ''], children }: Statement,
  use: Answer,
  report: Report,
): Directive[] {
  const isRaw = input.includes('request_uri');
  const entries = (children ?? []).flatMap(({ words, line }) =>
    report.trying(line, (): Directive[] => {
      const [key, value, extra] = words;
      if (key === undefined || SETTING.test(key)) return [];
      if (key === 'include')
        throw invalid('unsupported', `this includes ${describe(value)}. Import that file by itself.`);
      if (value === undefined || extra !== undefined || !isKey(key))
        throw invalid(
          'bad-syntax',
          `${describe(words.join(' '))} is not an entry of a map, such as "/old /new;".`,
        );

      const [mark = '', written = ''] = /^(~\*?|\\?)(.*)$/s.exec(key)?.slice(1) ?? [];
      const isRegex = mark.startsWith('~');
      const source = /\$(document_)?uri/.test(input) ? asDecoded(written, line, report) : written;
      const filled = use.target === '' ? value : use.target.replace(output, () => value);
      // `$request_uri` has the query in it: a closed key allows no other, and a last group takes it along.
      const seesQuery = isRaw && use.target !== '';
      const isClosed = !isRegex || /(?<!\.[*+]\)?)\$$/.test(source);
      const takesQuery = seesQuery && !isClosed && /\.[*+]\)\$?$/.test(source) && /\$\w+$/.test(value);
      const { target, flags } = readTarget(
        { ...use, target: filled, keepsQuery: use.keepsQuery || takesQuery },
        isRegex ? source : null,
      );
      if (seesQuery && isClosed) flags.push('whole-query');
      if (seesQuery && !flags.includes('drop-query') && source.includes('?') && !isRegex)
        flags.push('keep-query');
      if (!isRegex) flags.push(splitAtQuery(source)[0].endsWith('/') ? 'slash' : 'no-slash');
      const { redirect } = use;
      return [
        {
          line,
          source,
          syntax: isRegex ? 'regex' : 'text',
          target,
          redirect,
          isOrdered: true,
          isForHosts: true,
          ignoresCase: mark === '~*',
          flags,
        },
      ];
    }),
  );
  const fixed = entries.filter(({ syntax }) => syntax === 'text');
  if (fixed.length > 0)
    report.note(
      'ignore-case',
      "nginx ignores letter case in a map's keys. To do the same, give rewriteRouter ignoreCase.",
    );
  return [...fixed, ...entries.filter(({ syntax }) => syntax === 'regex')];
}
