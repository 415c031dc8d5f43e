// The entries of an nginx map, with or without the `map … { }` around them.
import { describe } from '../../../errors/baton-error.js';
import { invalid } from '../../errors.js';
import type { Directive, LineReader, Reading } from '../directive.js';

const WORD = /"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|#.*|[;{}]|[^\s;]+/g;
const SETTING = /^(default|hostnames|volatile|map_hash_\w+)$/;

export function nginxReader(reading: Reading): LineReader {
  const { report } = reading;
  let words: string[] = [];
  let start = 0;
  const take = (): string[] => words.splice(0);

  return (text, line) => {
    const directives: Directive[] = [];
    for (const [word, double, single] of text?.matchAll(WORD) ?? []) {
      if (words.length === 0) start = line;
      if (word === ';') directives.push(...report.trying(start, () => readEntry(take(), start, reading)));
      else if (words[0] === 'map' && word.endsWith('{')) words = [];
      else if (!/^(#|\}$)/.test(word)) words.push((double ?? single)?.replace(/\\(["'\\])/g, '$1') ?? word);
    }
    // A value may stand on the line after its key.
    if (words.length > (text === null ? 0 : 1) && words[0] !== 'map')
      report.refuse(start, invalid('bad-syntax', `${describe(take().join(' '))} does not end with ";".`));
    return directives;
  };
}

function readEntry(words: string[], line: number, { redirect }: Reading): Directive[] {
  const [key, value, extra] = words;
  if (key === undefined || SETTING.test(key)) return [];
  if (key === 'include')
    throw invalid('unsupported', `this includes ${describe(value)}. Import that file by itself.`);
  if (value === undefined || extra !== undefined || !/^~|\//.test(key))
    throw invalid(
      'bad-syntax',
      `${describe(words.join(' '))} is not an entry of a map, such as "/old /new;".`,
    );

  const [mark = '', source = ''] = /^(~\*?|\\?)(.*)$/s.exec(key)?.slice(1) ?? [];
  const isRegex = mark.startsWith('~');
  // Baton passes the query on by itself.
  const target = value.replace(/(\$is_args|\?)\$(args|query_string)$/, '');
  const variable = [...target.matchAll(/\$\{?([a-z_]\w*)/gi)].find(
    ([, name = '']) => !isRegex || !source.includes(`<${name}>`),
  );
  if (variable)
    throw invalid('unsupported', `the target uses nginx's variable ${variable[0]}. Write its value.`);
  // A file often has other maps too, whose values are flags or statuses.
  if (!/^(\/|\$|https?:\/\/|$)/i.test(target))
    throw invalid(
      'bad-target',
      `the value ${describe(value)} is not a path or a URL. Start it with "/". If the page is gone, list it in a table with the status 410.`,
    );
  // Fixed keys win wherever they stand, and regular expressions are tried in order.
  return [
    {
      line,
      source,
      syntax: isRegex ? 'regex' : 'text',
      target,
      redirect,
      isOrdered: isRegex,
      ignoresCase: mark === '~*',
    },
  ];
}
