import { CST, Lexer } from 'yaml';

/** A piece of YAML text, such as a scalar, a bracket or a comment. */
export interface Lexeme {
  readonly type: CST.TokenType | 'plain' | null;
  readonly text: string;
  readonly offset: number;
}

/** The pieces of `yaml` apart from spaces, whether or not it is valid. A block of text is one piece. */
export function* lexemes(yaml: string): Generator<Lexeme> {
  let offset = 0;
  let scalarFollows = false;
  for (const text of new Lexer().lex(yaml)) {
    const type: Lexeme['type'] = scalarFollows ? 'plain' : CST.tokenType(text);
    scalarFollows = type === 'scalar';
    // The lexer's own markers take up no room in the text.
    const isMarker = type === 'scalar' || type === 'doc-mode' || type === 'flow-error-end';
    if (type !== 'space' && type !== 'scalar' && type !== 'doc-mode') yield { type, text, offset };
    if (!isMarker) offset += text.length;
  }
}

export const isQuoted = ({ type }: Lexeme): boolean =>
  type === 'single-quoted-scalar' || type === 'double-quoted-scalar';
export const opensBracket = ({ type }: Lexeme): boolean =>
  type === 'flow-map-start' || type === 'flow-seq-start';
export const closesBracket = ({ type }: Lexeme): boolean =>
  type === 'flow-map-end' || type === 'flow-seq-end';
