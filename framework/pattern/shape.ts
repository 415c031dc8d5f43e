import { BatonError } from '../errors/baton-error.js';
import { compileText, type Program } from './match-text.js';
import { isDotSegment } from './path.js';
import { variablesOf, type Token, type Variable } from './tokens.js';
import type { WholePath } from './whole-path.js';

/** What one segment must be. */
export type Step = (
  | { type: 'literal'; text: string }
  /** `piece` counts from 0 where a converter spans several segments. */
  | { type: 'variable'; variable: Variable; slot: number; piece: number; pieces: number }
  /** `hasDot` says that the tokens spell the ending themselves, so they see the segment with its extension. */
  | { type: 'parts'; tokens: readonly Token[]; program: Program; hasDot: boolean }
) & {
  /** Under `strict`: a last segment is tried whole before its ending is taken for a format. */
  keepsEnding?: boolean;
};

/** A pattern cut into segments. One with optional parts that span segments has a shape for each choice. */
export interface Shape {
  steps: readonly Step[];
  /** The names of the whole pattern's variables. A match has a slot for each. */
  names: readonly string[];
  /** How many steps need a segment. */
  required: number;
  /** How many steps come before `//`, and consume their segment. */
  shift: number;
  rest: 'none' | 'plain' | 'numbered';
  /** Matches only where no segment is left. */
  isRoot: boolean;
  /** Specificity: of two ranks, the greater string wins. */
  rank: string;
  /** Set where the path is matched as one text. The steps are then only its start, for the index. */
  whole?: WholePath;
  /** Set where an ending such as `.html` is text like any other, and not a format. */
  ignoresFormats?: true;
}

/** The shapes of a pattern, fullest first. */
export function shapesOf(tokens: readonly Token[], names: readonly string[]): Shape[] {
  return choices(tokens).map((choice) => shapeOf(choice, names));
}

/** The shape under `strict`, where only the name of an action still gives up its ending first. */
export function keepingEndings(shape: Shape, actionVariable: string): Shape {
  const keeps = (step: Step): boolean =>
    step.type === 'parts' ? !step.hasDot : step.type === 'variable' && step.variable.name !== actionVariable;
  return {
    ...shape,
    steps: shape.steps.map((step) => (keeps(step) ? { ...step, keepsEnding: true } : step)),
  };
}

/** The variables that every URL of a shape has. */
export function requiredVariables({ steps, required }: Shape): Variable[] {
  return steps.slice(0, required).flatMap((step) => {
    if (step.type === 'parts') return step.tokens.filter((token) => token.type === 'variable');
    return step.type === 'variable' && step.piece === 0 ? [step.variable] : [];
  });
}

const isSeparator = (token: Token): boolean => token.type === 'slash' || token.type === 'shift';
const spansSegments = (token: Token): boolean =>
  isSeparator(token) || (token.type === 'optional' && token.tokens.some(spansSegments));

/** Spells out each optional part on which the number of segments depends. The others stay inside their segment. */
function choices(tokens: readonly Token[]): (readonly Token[])[] {
  if (!tokens.some((token) => token.type === 'optional')) return [tokens];
  const mayVanish = split(tokens).find(
    (segment) => segment.length > 0 && segment.every((t) => t.type === 'optional'),
  );
  const group = tokens.find((token) => token.type === 'optional' && spansSegments(token)) ?? mayVanish?.[0];
  if (group?.type !== 'optional') return [tokens];
  const at = tokens.indexOf(group);
  return [...choices(tokens.toSpliced(at, 1, ...group.tokens)), ...choices(tokens.toSpliced(at, 1))];
}

function split(tokens: readonly Token[]): Token[][] {
  let segment: Token[] = [];
  const segments = [segment];
  for (const token of tokens) {
    const previous = segment.at(-1);
    if (isSeparator(token)) segments.push((segment = []));
    else if (token.type === 'text' && previous?.type === 'text') {
      segment[segment.length - 1] = { type: 'text', text: previous.text + token.text };
    } else if (token.type !== 'rest') segment.push(token);
  }
  return segments;
}

function shapeOf(tokens: readonly Token[], names: readonly string[]): Shape {
  const stepsIn = (list: readonly Token[]): Step[] =>
    split(list).flatMap((segment) => stepsOf(segment, names));
  const steps = stepsIn(tokens);
  const shiftAt = tokens.findIndex((token) => token.type === 'shift');
  const last = tokens.at(-1);
  const rest = last?.type !== 'rest' ? 'none' : last.numbered ? 'numbered' : 'plain';
  const required =
    1 + steps.findLastIndex((s) => s.type !== 'variable' || s.variable.required || s.pieces > 1);
  const isRoot = steps.length === 0 && rest === 'none';
  return {
    steps,
    names,
    required,
    shift: shiftAt < 0 ? steps.length : stepsIn(tokens.slice(0, shiftAt)).length,
    rest,
    isRoot,
    rank: isRoot ? '9' : steps.slice(0, required).map(rankOf).join(''),
  };
}

function stepsOf(tokens: readonly Token[], names: readonly string[]): Step[] {
  const [first] = tokens;
  if (first === undefined) return [];
  if (tokens.length === 1 && first.type === 'text') {
    if (isDotSegment(first.text))
      throw new BatonError(`no URL has the segment "${first.text}"; take it out.`);
    return [{ type: 'literal', text: first.text }];
  }
  if (tokens.length === 1 && first.type === 'variable') {
    const pieces = first.converter?.segments ?? 1;
    const slot = names.indexOf(first.name);
    const steps: Step[] = [];
    for (let piece = 0; piece < pieces; piece++)
      steps.push({ type: 'variable', variable: first, slot, piece, pieces });
    return steps;
  }
  const wide = variablesOf(tokens).find((variable) => (variable.converter?.segments ?? 1) > 1);
  if (wide)
    throw new BatonError(`$${wide.name} spans several segments, so it cannot share one with other parts.`);
  return [{ type: 'parts', tokens, program: compileText(tokens), hasDot: textIn(tokens).includes('.') }];
}

/** All the fixed text of some tokens. */
export function textIn(tokens: readonly Token[]): string {
  return tokens
    .map((t) => (t.type === 'text' ? t.text : t.type === 'optional' ? textIn(t.tokens) : ''))
    .join('');
}

function rankOf(step: Step): number {
  switch (step.type) {
    case 'literal':
      // Both `sitemap.xml` and `sitemap` match /sitemap.xml, and the first says more.
      return step.text.includes('.') ? 4 : 3;
    case 'parts':
      return 2;
    case 'variable':
      return step.variable.kind === null ? 1 : 2;
  }
}
