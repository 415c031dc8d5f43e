// nginx's syntax: statements that end in a semicolon, and blocks of them.
import { describe } from '../../../../errors/baton-error.js';
import { invalid } from '../../../errors.js';
import type { Report } from '../../report.js';

export interface Statement {
  line: number;
  words: string[];
  /** Null unless it is a block. */
  children: Statement[] | null;
}

/** A brace belongs to a word in `${name}` and in `\d{4}`. */
const TOKEN = /"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|#[^\n]*|[;{}\n]|(?:\$\{|\{\d+,?\d*\}|\\\S|[^\s;{])+/gs;

/** Whether a statement's first word is a map's key, and not a directive's name. */
export const isKey = (word = ''): boolean => /^~|\//.test(word);

export function parseStatements(text: string, report: Report): Statement[] {
  const top: Statement[] = [];
  const open = [top];
  let [line, start] = [1, 1];
  const words: string[] = [];
  const refuse = (): void =>
    report.refuse(
      start,
      invalid('bad-syntax', `${describe(words.splice(0).join(' '))} does not end with ";".`),
    );

  for (const [token, double, single] of text.matchAll(TOKEN)) {
    if (words.length === 0) start = line;
    if (token === ';' || token === '{') {
      const children = token === '{' ? [] : null;
      open.at(-1)?.push({ line: start, words: words.splice(0), children });
      if (children) open.push(children);
    } else if (token === '}') {
      if (isKey(words[0]) || /^(rewrite|return)$/.test(words[0] ?? '')) refuse();
      words.length = 0;
      if (open.length > 1) open.pop();
    } else if (token === '\n') {
      // A value may stand on the line after its key.
      if (words.length > 1 && isKey(words[0])) refuse();
    } else if (!token.startsWith('#')) words.push((double ?? single ?? token).replace(/\\(["'\\])/g, '$1'));
    line += token.split('\n').length - 1;
  }
  if (words.length > 0) refuse();
  return top;
}

/** The statements, and all those inside them. */
export const allIn = (statements: Statement[]): Statement[] =>
  statements.flatMap((each) => (each.children ? [each, ...allIn(each.children)] : [each]));
