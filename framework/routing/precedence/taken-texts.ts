// Which texts a converter cannot use in a link, because an earlier rule would take that link.
import type { Converter } from '../../pattern/converters.js';
import { encodeSegment } from '../../pattern/encode.js';
import { matchShape } from '../../pattern/match.js';
import { Path, PathError } from '../../pattern/path.js';
import type { Step } from '../../pattern/shape.js';
import { variablesOf, type Token, type Variable } from '../../pattern/tokens.js';
import type { Entry, RouteIndex } from '../route-index.js';
import { mayTakeLink } from './conditions.js';

type Test = (text: string) => boolean;

interface Table {
  readonly index: RouteIndex;
  readonly extensions: readonly string[];
}

/** Calls `watchRules` of each converter that the table uses. A test ends when the table loads other routes. */
export function tellConverters(table: Table): void {
  const { index } = table;
  const routes = index.entries.map(({ route }) => route).filter((route) => route.hasConverters);
  for (const converter of new Set(
    routes.flatMap(({ variables }) => variables.map((each) => each.converter)),
  )) {
    if (typeof converter?.watchRules !== 'function') continue;
    let tests: Test[] | undefined;
    converter.watchRules((text) => {
      try {
        return table.index === index && (tests ??= testsFor(converter, table)).some((test) => test(text));
      } catch (error) {
        if (error instanceof PathError) return false;
        throw error;
      }
    });
  }
}

function testsFor(converter: Converter, table: Table): Test[] {
  return table.index.entries.flatMap((entry) =>
    entry.route.variables
      .filter((variable) => variable.converter === converter)
      .flatMap((variable) => (entry.shape.whole ? wholePathTest : segmentTest)(entry, variable, table) ?? []),
  );
}

/** Compares the rules step by step, so it holds for any values of the other variables. */
function segmentTest(own: Entry, variable: Variable, { index, extensions }: Table): Test | null {
  const { steps } = own.shape;
  const tokensOf = (step: Step): readonly Token[] =>
    step.type === 'parts' ? step.tokens : step.type === 'variable' ? [step.variable] : [];
  const start = steps.findIndex((step) => variablesOf(tokensOf(step)).includes(variable));
  if (start < 0) return null;
  const end = start + (variable.converter?.segments ?? 1);
  const mayMeet = (theirs: Step, at: number): boolean => {
    const ours = steps[at];
    return theirs.type !== 'literal' || ours?.type !== 'literal' || theirs.text === ours.text;
  };
  const rivals = index.entries.slice(0, own.order).flatMap(({ route, shape }) => {
    const competes = shape.required <= steps.length && shape.steps.every(mayMeet);
    const part = shape.steps.slice(start, end);
    if (!competes || !mayTakeLink(route, own.route) || part.every(takesAnything)) return [];
    return [{ ...shape, steps: part, required: part.length }];
  });
  return (text) => {
    if (rivals.length === 0) return false;
    const path = new Path(`/${spell(tokensOf(steps[start] as Step), variable, text)}`, extensions);
    return rivals.some((shape) => matchShape(null, shape, path, 0) !== null);
  };
}

/** A dialect's pattern has no steps, so a sample link stands for all. */
function wholePathTest(own: Entry, variable: Variable, { index, extensions }: Table): Test {
  return (text) => {
    const path = new Path(`/${spell(own.shape.whole?.tokens ?? [], variable, text)}`, extensions);
    const rivals = index.candidates(path, 0).filter(({ order }) => order < own.order);
    return rivals.some(
      ({ route, shape }) => mayTakeLink(route, own.route) && matchShape(null, shape, path, 0),
    );
  };
}

function spell(tokens: readonly Token[], variable: Variable, text: string): string {
  const pieces = tokens.map((token) => {
    if (token.type === 'variable')
      return token.name === variable.name ? text.split('/').map(encodeSegment).join('/') : '1';
    if (token.type === 'optional' && variablesOf([token]).includes(variable))
      return spell(token.tokens, variable, text);
    return token.type === 'text' ? token.text : '';
  });
  return pieces.join('');
}

const takesAnything = (step: Step): boolean => step.type === 'variable' && step.variable.constraint === null;
