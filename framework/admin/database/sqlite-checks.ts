import { literalIn, type Constraint } from './schema.js';

const TOKEN =
  /--.*|\/\*[^]*?\*\/|'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|[\p{L}\p{M}\p{N}_$]+|\S/gu;

const tokensOf = (text: string): RegExpExecArray[] =>
  [...text.matchAll(TOKEN)].filter(([token]) => !/^(--|\/\*)/.test(token));

function unquoted(token: string): string {
  const quote = token.charAt(0);
  if (quote === '[') return token.slice(1, -1);
  return /["'`]/.test(quote) ? token.slice(1, -1).replaceAll(quote + quote, quote) : token;
}

/** Those of `columns` that a piece of SQL names. */
export function columnsIn(text: string, columns: readonly string[]): string[] {
  const words = tokensOf(text).flatMap(([token]) =>
    token.startsWith("'") ? [] : unquoted(token).toLowerCase(),
  );
  return columns.filter((name) => words.includes(name.toLowerCase()));
}

/** The checks of a `create table` statement. SQLite has no other record of them. */
export function checksIn(statement: string, columns: readonly string[]): Constraint[] {
  const tokens = tokensOf(statement);
  const word = (at: number): string => tokens[at]?.[0] ?? '';
  return tokens.flatMap((_, at): Constraint[] => {
    if (word(at).toLowerCase() !== 'check' || word(at + 1) !== '(') return [];
    let end = at + 1;
    for (let depth = 1; depth > 0 && ++end < tokens.length;)
      depth += Number(word(end) === '(') - Number(word(end) === ')');
    const condition = statement.slice((tokens[at + 1]?.index ?? 0) + 1, tokens[end]?.index).trim();
    // SQLite takes the condition for the name, and reads one that starts with a quote as a quoted name.
    const own = /^["'`[]/.test(condition) ? unquoted(word(at + 2)) : condition;
    const name = word(at - 2).toLowerCase() === 'constraint' ? unquoted(word(at - 1)) : own;
    return [{ type: 'check', name, columns: columnsIn(condition, columns), condition }];
  });
}

/** The list of a condition such as `status in ('new', 'paid')`, or null. */
export function choicesIn(condition: string): string[] | null {
  const [, keyword, open, ...rest] = tokensOf(condition).map(([token]) => token);
  if (keyword?.toLowerCase() !== 'in' || open !== '(' || rest.pop() !== ')') return null;
  const choices = rest.filter((token) => token !== ',').map(literalIn);
  return choices.every((choice) => choice !== null) ? choices : null;
}
