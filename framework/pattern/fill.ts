import { BatonError } from '../errors/baton-error.js';
import { hasOwnConverter } from './converters.js';
import { encodeSegment, encodeSegmentHiding, hideExtension } from './encode.js';
import { takesText } from './match.js';
import { textIn, type Shape, type Step } from './shape.js';
import { variablesOf, type Token } from './tokens.js';

export interface Filling {
  /** The text of each variable that has a value or a default. */
  texts: ReadonlyMap<string, string>;
  /** The variables that must show, because they differ from their defaults. */
  shown: ReadonlySet<string>;
  /** Encoded segments to follow the consumed ones: a wildcard's, or those of the next handler. */
  tail: readonly string[];
  extensions: readonly string[];
  /** Whether to encode, inside a value, the characters that separate the parts of its segment, or start an ending. */
  hideSeparators: boolean;
  /** Whether `tail` starts at the shift point, rather than at the wildcard. */
  isNesting: boolean;
}

/** The fewest encoded segments that show the values. */
export function fillShape(shape: Shape, filling: Filling): string[] {
  const { steps } = shape;
  const shows = (step: Step): boolean => step.type === 'variable' && filling.shown.has(step.variable.name);
  let count = Math.max(shape.required, 1 + steps.findLastIndex(shows));
  if (filling.tail.length > 0) count = filling.isNesting ? shape.shift : steps.length;

  const segments = steps.slice(0, count).map((step) => fillStep(step, filling));
  const last = steps[count - 1];
  const showsEnding = last && (spellsEnding(last) || (last.keepsEnding === true && !filling.hideSeparators));
  if (last && filling.tail.length === 0 && !showsEnding) {
    segments[count - 1] = hideExtension(segments[count - 1] ?? '', filling.extensions);
  }
  return [...segments, ...filling.tail];
}

/** Ends a path with a format. `last` is the step that will read its last segment, where that is known. */
export function withFormat(segments: string[], format: string | undefined, last?: Step): string[] {
  if (format === undefined) return segments;
  if (segments.length === 0) throw new BatonError('the root URL has no segment to carry a format.');
  const segment = `${segments.at(-1) ?? ''}.${format}`;
  // The app's own converter is asked for the whole first, and for the stem when it finds nothing.
  const isUpToConverter = last?.type === 'variable' && hasOwnConverter(last.variable);
  if (last?.keepsEnding && !isUpToConverter && takesText(last, decodeURIComponent(segment))) {
    throw new BatonError(
      `under "strict", "${segment}" would be read as one value, with no format. Give the variable a constraint such as <int>, or end the pattern with "(.$Format)".`,
    );
  }
  return segments.with(-1, segment);
}

/** Whether a step reads an ending such as `.json` itself, where another would take it for a format. */
export const spellsEnding = (step: Step): boolean =>
  step.type === 'literal' || (step.type === 'parts' && step.hasDot);

function fillStep(step: Step, filling: Filling): string {
  switch (step.type) {
    case 'literal':
      return encodeSegment(step.text);
    case 'variable': {
      const text = need(step.variable.name, filling);
      return encodeSegment(step.pieces === 1 ? text : (text.split('/')[step.piece] ?? ''));
    }
    case 'parts': {
      const separators = filling.hideSeparators ? textIn(step.tokens) : '';
      return fillText(step.tokens, filling, encodeSegment, (text) => encodeSegmentHiding(text, separators));
    }
  }
}

/** Tokens as one text. An optional part is written only when one of its variables must show. */
export function fillText(
  tokens: readonly Token[],
  filling: Pick<Filling, 'texts' | 'shown'>,
  encodeText: (text: string) => string,
  encodeValue: (text: string) => string,
): string {
  const fill = (token: Token): string => {
    switch (token.type) {
      case 'text':
        return encodeText(token.text);
      case 'variable':
        return encodeValue(need(token.name, filling));
      case 'optional':
        return variablesOf(token.tokens).some(({ name }) => filling.shown.has(name))
          ? token.tokens.map(fill).join('')
          : '';
      case 'slash':
      case 'shift':
        return '/';
      case 'rest':
        return '';
    }
  };
  return tokens.map(fill).join('');
}

function need(name: string, { texts }: Pick<Filling, 'texts'>): string {
  const text = texts.get(name);
  if (text === undefined)
    throw new BatonError(`it needs a value for "${name}".`, { code: 'missing-param', subject: name });
  return text;
}
