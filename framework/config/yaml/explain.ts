import type { YAMLError } from 'yaml';
import { closesBracket, isQuoted, lexemes, opensBracket } from './lexemes.js';

export const UNQUOTED_PLACEHOLDER =
  "YAML reads an unquoted {{name}} as a map. Put the whole text in quotes: '{{name}}'.";
export const ESCAPED_BACKSLASH =
  "a backslash in double quotes starts an escape. Use single quotes: 'App\\Control\\Name'.";
const UNQUOTED_STAR = "YAML reads an unquoted * as an alias. Put the whole text in quotes: '*'.";

/** A syntax error's cause and remedy, and where the cause is, which can be before the parser noticed. */
export function explain(error: YAMLError, yaml: string): { offset: number; message: string } {
  const [offset] = error.pos;
  const conflict = yaml.search(/^<{7} /m);
  if (conflict >= 0) return { offset: conflict, message: 'found a merge conflict. Resolve it.' };

  const start = yaml.slice(0, offset).lastIndexOf('\n') + 1;
  const newline = yaml.indexOf('\n', offset);
  const end = newline < 0 ? yaml.length : newline;
  const line = yaml.slice(start, end);
  if (line.startsWith('```')) return { offset, message: 'found a Markdown code fence. Remove both fences.' };
  if (error.code === 'TAB_AS_INDENT' || /^ *\t/.test(line)) {
    return { offset, message: 'this line is indented with a tab. YAML allows only spaces.' };
  }
  return leftOpen(yaml, start, end) ?? { offset, message: advice(error, line) };
}

/** A quote or bracket that runs into the line between `start` and `end`, or out of it, with no end. */
function leftOpen(yaml: string, start: number, end: number): { offset: number; message: string } | null {
  const brackets: number[] = [];
  for (const lexeme of lexemes(yaml)) {
    const { text, offset } = lexeme;
    if (offset > end && brackets.length === 0) break;
    if (isQuoted(lexeme) && offset <= end && offset + text.length >= start) {
      const closed = text.length > 1 && text.endsWith(text.charAt(0)) && !text.includes('\n');
      if (!closed) return { offset, message: `a quote is not closed. Add the missing ${text.charAt(0)}.` };
    }
    if (lexeme.type === 'flow-error-end') break;
    if (opensBracket(lexeme)) brackets.push(offset);
    else if (closesBracket(lexeme)) brackets.pop();
  }
  const offset = brackets.pop();
  if (offset === undefined || offset > end) return null;
  const missing = yaml[offset] === '[' ? ']' : '}';
  return {
    offset,
    message: `a bracket is not closed. Add the missing ${missing}, and indent what it holds.`,
  };
}

function advice({ code, message }: YAMLError, line: string): string {
  if (/(^|: |- )\{\{/.test(line.trimStart())) return UNQUOTED_PLACEHOLDER;
  if (/(^|: |- |\[)\*([\s:,/\]]|$)/.test(line.trimStart())) return UNQUOTED_STAR;
  if (code === 'BAD_DQ_ESCAPE') return ESCAPED_BACKSLASH;
  const cause = `this is not valid YAML (${message.length > 120 ? `${message.slice(0, 120)}…` : message}).`;
  if (code === 'BAD_INDENT' || code === 'BLOCK_AS_IMPLICIT_KEY' || code === 'MULTILINE_IMPLICIT_KEY') {
    return `${cause} Check that this line and the next are "key: value", and line up with their neighbours.`;
  }
  return `${cause} Check its quotes, and that a colon and a space follow the key.`;
}
