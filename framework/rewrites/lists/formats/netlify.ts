// The `_redirects` file of Netlify, Cloudflare Pages and GitLab Pages (`/old key=value /new 302!`), and `netlify.toml`.
import { parse, TomlError } from 'smol-toml';
import { describe } from '../../../errors/baton-error.js';
import { invalid } from '../../errors.js';
import type { Directive, LineReader, Reading } from '../directive.js';
import { atLine } from '../report.js';
import { fieldsOf, textIn, wholeFileReader } from './document.js';
import { readStatus } from './status.js';

export function netlifyReader(reading: Reading): LineReader {
  return (text, line) => {
    const [source, ...words] = text?.replace(/(^|\s)#.*/s, '').match(/\S+/g) ?? [];
    if (source === undefined) return [];
    const at = words.findIndex((word) => !/^[^/:=]+=/.test(word));
    const pairs = words.slice(0, at);
    // A 410 needs no target.
    const [target, status, ...rest] = /^\d{3}!?$/.test(words[at] ?? '')
      ? ['', ...words.slice(at)]
      : words.slice(at);
    if (at < 0 || target === undefined)
      throw invalid('bad-syntax', `${describe(source)} has no target after it.`);

    const condition = [status, ...rest].find((word) => word?.includes('='));
    if (!condition && rest[0] !== undefined && rest[0] !== '!')
      throw invalid(
        'bad-syntax',
        `${describe(rest[0])} is one word too many. Write a space in a URL as %20.`,
      );
    return [toDirective({ source, pairs, target, status, condition }, line, reading)];
  };
}

export const netlifyTomlReader = (reading: Reading): LineReader =>
  wholeFileReader((text) => {
    const { redirects = [] } = parseToml(text);
    if (!Array.isArray(redirects))
      throw invalid('bad-file', 'each redirect needs a [[redirects]] of its own.');
    // The parser gives no lines. A list that is written inline has no headers, and its items are numbered instead.
    const lines = text
      .split('\n')
      .flatMap((each, at) => (/^\[\[\s*"?redirects"?\s*\]\]/.test(each) ? [at + 1] : []));
    return redirects.map(fieldsOf).flatMap((item, at) => {
      const line = lines[at] ?? at + 1;
      return reading.report.trying(line, () => {
        const status = item.status === undefined ? undefined : textIn(item, 'status');
        const query = fieldsOf(item.query);
        const written = {
          source: textIn(item, 'from'),
          pairs: Object.keys(query).map((name) => `${name}=${textIn(query, name)}`),
          target: status === '410' ? '' : textIn(item, 'to'),
          status,
          condition: Object.keys(fieldsOf(item.conditions))[0],
        };
        return [toDirective(written, line, reading)];
      });
    });
  });

function parseToml(text: string): Record<string, unknown> {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw atLine(error.line, `${error.message.split('\n', 1).join('')}.`);
  }
}

interface Written {
  source: string;
  pairs: string[];
  target: string;
  status: string | undefined;
  condition: string | undefined;
}

function toDirective(
  { source, pairs, target, status, condition }: Written,
  line: number,
  reading: Reading,
): Directive {
  if (condition)
    throw invalid('unsupported', `${describe(condition)} is a condition. Write a rule with "when".`);
  const placeholder = pairs.find((pair) => pair.includes('=:'));
  if (placeholder)
    throw invalid(
      'unsupported',
      `${describe(placeholder)} takes a value from the query. Write an action for it.`,
    );
  const redirect = status === undefined ? reading.redirect : readStatus(status.replace(/!$/, ''));
  const query = pairs.length === 0 ? '' : `${source.includes('?') ? '&' : '?'}${pairs.join('&')}`;
  return {
    line,
    source: source + query,
    syntax: 'wildcards',
    target,
    redirect,
    isOrdered: true,
    isForHosts: true,
  };
}
