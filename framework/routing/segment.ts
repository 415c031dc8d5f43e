import { compileText } from '../pattern/match-text.js';
import { takesText } from '../pattern/match.js';
import { extensionAt, isDotSegment } from '../pattern/path.js';
import type { Step } from '../pattern/shape.js';
import { variablesOf, type Token, type Variable } from '../pattern/tokens.js';

/** One segment of a full URL. A pattern sees past its `//`, so several steps may judge it. The first is shown. */
export type Segment = readonly [Step, ...Step[]];

export const literal = (text: string): Step => ({ type: 'literal', text });

export function tokensOf(step: Step): readonly Token[] {
  if (step.type === 'parts') return step.tokens;
  return [step.type === 'literal' ? { type: 'text', text: step.text } : step.variable];
}

export const variablesIn = (step: Step): Variable[] => variablesOf(tokensOf(step));

/** Whether a step matches a text, leaving converters aside. */
export function takes(step: Step, text: string, extensions: readonly string[] = []): boolean {
  if (text === '' || isDotSegment(text) || text.includes('\0'))
    return step.type === 'variable' && step.pieces > 1;
  const dot = extensionAt(text, extensions);
  return takesText(step, text) || (dot > 0 && takesText(step, text.slice(0, dot)));
}

/** The step with fixed text in place of some variables, or null if their constraints refuse that text. */
export function bound(step: Step, texts: Readonly<Record<string, string>>): Step | null {
  const given = variablesIn(step).filter(({ name }) => Object.hasOwn(texts, name));
  if (given.length === 0) return step;
  if (given.some(({ name, constraint }) => constraint?.test(texts[name] ?? '') === false)) return null;
  const fill = (token: Token): Token[] => {
    if (token.type === 'optional' && variablesOf(token.tokens).some((each) => given.includes(each)))
      return token.tokens.flatMap(fill);
    const isGiven = token.type === 'variable' && given.includes(token);
    return [isGiven ? { type: 'text', text: texts[token.name] ?? '' } : token];
  };
  const tokens = tokensOf(step).flatMap(fill);
  if (tokens.every((token) => token.type === 'text')) return literal(tokens.map(({ text }) => text).join(''));
  return {
    type: 'parts',
    tokens,
    program: compileText(tokens),
    hasDot: step.type === 'parts' && step.hasDot,
  };
}

/** A segment that one more step judges, or null if no text can satisfy both. */
export function joined(segment: Segment | undefined, step: Step, keepsName: boolean): Segment | null {
  if (segment === undefined) return [step];
  const [shown] = segment;
  if (shown.type === 'literal') return takes(step, shown.text) ? segment : null;
  if (step.type === 'literal') return segment.every((each) => takes(each, step.text)) ? [step] : null;
  const gain = detailOf(step) - detailOf(shown);
  return gain > 0 || (gain === 0 && !keepsName) ? [step, ...segment] : [...segment, step];
}

const detailOf = (step: Step): number => (step.type !== 'variable' ? 2 : step.variable.kind === null ? 0 : 1);

/** Tokens in the `$` syntax, without their constraints. */
export function tokensText(tokens: readonly Token[]): string {
  const spell = (token: Token, at: number): string => {
    switch (token.type) {
      case 'text':
        return token.text.replace(/[$()\\]/g, '\\$&');
      case 'variable': {
        const next = tokens[at + 1];
        const needsBraces = /\W/.test(token.name) || (next?.type === 'text' && /^\w/.test(next.text));
        return needsBraces ? `\${${token.name}}` : `$${token.name}`;
      }
      case 'optional':
        return `(${tokensText(token.tokens)})`;
      case 'slash':
      case 'shift':
        return '/';
      case 'rest':
        return '$*';
    }
  };
  return tokens.map(spell).join('');
}

/** `/teams/$ID(/$Tab)`: the segments from `required` on may be left off. */
export function pathText(segments: readonly Segment[], required: number): string {
  const spell = ([step]: Segment, at: number): string => {
    if (step.type === 'variable' && step.piece > 0) return '';
    const text = `/${tokensText(tokensOf(step))}`;
    return at < required ? text : `(${text})`;
  };
  return segments.map(spell).join('');
}
