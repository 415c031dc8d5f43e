// The `_redirects` file of Netlify, Cloudflare Pages and GitLab Pages: `/old key=value /new 302!`.
import { describe } from '../../../errors/baton-error.js';
import { invalid } from '../../errors.js';
import type { LineReader, Reading } from '../directive.js';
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
    if (condition)
      throw invalid('unsupported', `${describe(condition)} is a condition. Write a rule with "when".`);
    if (rest[0] !== undefined && rest[0] !== '!')
      throw invalid(
        'bad-syntax',
        `${describe(rest[0])} is one word too many. Write a space in a URL as %20.`,
      );
    const placeholder = pairs.find((pair) => pair.includes('=:'));
    if (placeholder)
      throw invalid(
        'unsupported',
        `${describe(placeholder)} takes a value from the query. Write an action for it.`,
      );

    const redirect = status === undefined ? reading.redirect : readStatus(status.replace(/!$/, ''));
    const query = pairs.length === 0 ? '' : `${source.includes('?') ? '&' : '?'}${pairs.join('&')}`;
    return [{ line, source: source + query, syntax: 'wildcards', target, redirect, isOrdered: true }];
  };
}
