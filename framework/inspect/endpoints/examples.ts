import RandExp from 'randexp';
import { encodeSegment } from '../../pattern/encode.js';
import type { Step } from '../../pattern/shape.js';
import type { Token, Variable } from '../../pattern/tokens.js';
import type { Endpoint } from './endpoint.js';
import { ruleOf } from '../format/listing.js';
import { takes, tokensOf } from '../../routing/segment.js';
import { hasVerb } from './verbs.js';

const COMMON = ['1', 'x', '2026-01-31', '123e4567-e89b-42d3-a456-426614174000', 'xx', '2026', 'X'];

/** The expression that a user wrote for a variable, in its pattern or on its converter. */
export function expressionOf({ constraint, extent }: Variable): RegExp | null {
  if (extent?.type === 'expression') return extent.sticky;
  return constraint instanceof RegExp ? constraint : null;
}

/** A few texts that a variable takes, always the same ones. None if its constraint is too odd. */
export function valuesOf(variable: Variable): string[] {
  const expression = expressionOf(variable);
  const whole = expression && new RegExp(`^(?:${expression.source})$`, expression.flags.replace(/[gy]/g, ''));
  const fits = (text: string): boolean => text !== '' && ((whole ?? variable.constraint)?.test(text) ?? true);
  // A long text could set off the very backtracking that is being looked for.
  const common = COMMON.filter((text) => (expression === null || text.length <= 10) && fits(text));
  return [...new Set([...common, ...(expression ? generated(expression).filter(fits) : [])])];
}

function generated(expression: RegExp): string[] {
  try {
    const generator = new RandExp(expression.source, expression.ignoreCase ? 'i' : '');
    generator.max = 2;
    return [0, 1, 2, 3].map((turn) => {
      generator.randInt = (from, to) => Math.min(from + turn, to);
      return generator.gen();
    });
  } catch {
    // It does not know all of the syntax, such as lookbehind.
    return [];
  }
}

/** Tokens with the `turn`th example of each variable, and without their optional parts. */
export function exampleText(tokens: readonly Token[], turn = 0): string {
  const fill = (token: Token): string => {
    if (token.type !== 'variable') return token.type === 'text' ? token.text : '';
    const values = valuesOf(token);
    return values[turn % values.length] ?? '';
  };
  return tokens.map(fill).join('');
}

/** A segment that all of the steps take, or null if none was found. */
export function exampleFor(steps: readonly Step[]): string | null {
  const literal = steps.find((step) => step.type === 'literal');
  const texts = literal
    ? [literal.text]
    : steps.flatMap((step) =>
        Array.from({ length: 11 }, (_, turn) => turn).map((turn) => exampleText(tokensOf(step), turn)),
      );
  return texts.find((text) => steps.every((step) => takes(step, text))) ?? null;
}

/** The shortest request for an endpoint, with made-up values. Null where it has no URL of its own. */
export function exampleOf(endpoint: Endpoint, basePath: string): { method: string; url: string } | null {
  const { segments, required, verbs, hops } = endpoint;
  const texts = Array.from({ length: required }, (_, at) => (segments[at] ? exampleFor(segments[at]) : 'x'));
  if (hops.length === 0 || !texts.every((text) => text !== null)) return null;
  const { host, scheme } = ruleOf(endpoint) ?? {};
  const origin =
    host || scheme ? `${scheme ?? 'http'}://${host ? exampleText(host.tokens) : 'localhost'}` : '';
  const method = verbs.only?.[0] ?? ['GET', 'POST', 'PUT'].find((verb) => hasVerb(verbs, verb)) ?? 'PATCH';
  return { method, url: `${origin}${basePath}/${texts.map(encodeSegment).join('/')}` };
}
