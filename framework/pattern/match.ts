import { hiddenIn } from './encode.js';
import { matchText, type Captures, type Program } from './match-text.js';
import { isDotSegment, Path } from './path.js';
import type { Shape, Step } from './shape.js';
import { variablesOf } from './tokens.js';

export type Values = Record<string, unknown>;

/** A value by a name that may come from anyone, so never an inherited one such as `constructor`. */
export const own = (values: Readonly<Values> | null, name: string): unknown =>
  values !== null && Object.hasOwn(values, name) ? values[name] : undefined;

const NO_STEPS: Shape = {
  steps: [],
  names: [],
  required: 0,
  shift: 0,
  rest: 'none',
  isRoot: true,
  rank: '',
};

/** What one pattern found in a path. A request keeps its matches as a chain, newest first. */
export class Match<Route = unknown> {
  /** What the converters made of `texts`. */
  values: readonly unknown[];
  /** The rule's defaults. */
  defaults: Readonly<Values> | null = null;
  /** The position after the consumed segments. */
  end: number;
  /** The position after the segments that count as parsed. */
  parsed: number;
  /** Whether the last segment of the path was read without its extension. */
  tookStem = false;
  /** Whether a variable took the last segment with its known ending, which is then no format. */
  keptEnding = false;
  previous: Match | null = null;
  /** Whoever knows what its variables chose, such as the action's name. It is asked only for `request.route`. */
  chooser: { choices(): Readonly<Record<string, string | null>> } | null = null;

  constructor(
    readonly route: Route,
    readonly shape: Shape,
    readonly path: Path,
    readonly start: number,
    /** The text in each slot of `shape.names`. */
    readonly texts: (string | null)[],
  ) {
    const { length } = path.segments;
    this.values = texts;
    this.end = Math.min(start + shape.shift, length);
    this.parsed = shape.rest === 'none' ? Math.min(start + shape.steps.length, length) : length;
  }

  /** Segments that were consumed by hand. Like a root pattern, this captures nothing. */
  static ofSkipped(path: Path, start: number, count: number, parsed: number): Match<null> {
    const match = new Match(null, NO_STEPS, path, start, []);
    match.end = Math.min(start + count, path.segments.length);
    match.parsed = Math.max(match.end, parsed);
    match.tookStem = path.stem !== null && match.end > start && match.end === path.segments.length;
    return match;
  }

  /** The segments that `$@` or `$*` stands for. */
  get rest(): readonly string[] {
    return this.shape.rest === 'none' ? [] : this.path.segments.slice(this.start + this.shape.steps.length);
  }

  /** A captured value, or null. */
  get(name: string): unknown {
    const slot = this.shape.names.indexOf(name);
    if (slot >= 0) return this.values[slot] ?? null;
    if (this.shape.rest !== 'numbered' || !/^\$[1-9]\d*$/.test(name)) return null;
    return this.rest[Number(name.slice(1)) - 1] ?? null;
  }

  /** Every variable of the pattern, with null for one that the path left out. */
  captured(): Values {
    const { shape, values } = this;
    const params: Values = {};
    shape.names.forEach((name, slot) => (params[name] = values[slot] ?? null));
    return shape.rest === 'numbered' ? withNumbered(params, this.rest) : params;
  }

  /** The captured values over the defaults. */
  params(): Values {
    return this.defaults === null ? this.captured() : withDefaults(this.captured(), this.defaults);
  }

  /** Takes over what `matchText` found, and tells whether it found anything. */
  absorb(captures: Captures | null): boolean {
    for (let each = captures; each; each = each.next)
      this.texts[this.shape.names.indexOf(each.name)] = each.text;
    return captures !== null;
  }
}

function withNumbered(params: Values, rest: readonly string[]): Values {
  rest.forEach((segment, index) => (params[`$${index + 1}`] = segment));
  return params;
}

function withDefaults(params: Values, defaults: Readonly<Values>): Values {
  for (const [name, value] of Object.entries(defaults))
    if (!Object.hasOwn(params, name) || params[name] === null) params[name] = value;
  return params;
}

/** Matches the segments from `start` on. Segments beyond the shape are left for the next handler. */
export function matchShape<Route>(
  route: Route,
  shape: Shape,
  path: Path,
  start: number,
  mayKeepEnding = true,
): Match<Route> | null {
  if (shape.whole !== undefined) return shape.whole.match(route, shape, path);
  const { steps, names } = shape;
  const { segments } = path;
  const left = segments.length - start;
  if (left < shape.required || (shape.isRoot && left > 0)) return null;
  const match = new Match(route, shape, path, start, new Array<string | null>(names.length));
  const count = Math.min(steps.length, left);
  const formatAt = path.stem === null || shape.ignoresFormats ? -1 : segments.length - 1;
  for (let at = start; at < start + count; at++) {
    const step = steps[at - start] as Step;
    const segment = segments[at] as string;
    if (
      !(at === formatAt ? takeLast(match, step, segment, at, mayKeepEnding) : take(match, step, segment, at))
    )
      return null;
  }
  return match;
}

/** A segment with a known extension is tried without it first, unless the step spells or keeps an ending. */
function takeLast(match: Match, step: Step, segment: string, at: number, mayKeep: boolean): boolean {
  if (step.keepsEnding === true) {
    match.keptEnding = mayKeep && take(match, step, segment, at);
    return match.keptEnding || (match.tookStem = take(match, step, match.path.stem ?? segment, at));
  }
  if (step.type === 'parts' && step.hasDot && take(match, step, segment, at)) return true;
  match.tookStem = take(match, step, match.path.stem ?? segment, at);
  return match.tookStem || take(match, step, segment, at);
}

/** Whether a step matches the text of a segment, leaving converters aside. */
export function takesText(step: Step, text: string): boolean {
  const names = step.type === 'parts' ? variablesOf(step.tokens).map(({ name }) => name) : [];
  const match = new Match(null, { ...NO_STEPS, names }, new Path('/-'), 0, []);
  return (step.type === 'variable' && step.pieces > 1) || take(match, step, text, 0);
}

function take(match: Match, step: Step, text: string, at: number): boolean {
  switch (step.type) {
    case 'literal':
      return text === step.text;
    case 'variable': {
      const { slot, piece, pieces, variable } = step;
      const value = piece === 0 ? text : joined(match.texts[slot], text);
      if (variable.constraint !== null && piece === pieces - 1 && !variable.constraint.test(value))
        return false;
      match.texts[slot] = value;
      return true;
    }
    case 'parts':
      return takeParts(match, step.program, text, match.path.raw[at] as string);
  }
}

const joined = (earlier: string | null | undefined, text: string): string => `${earlier ?? ''}/${text}`;

function takeParts(match: Match, program: Program, text: string, raw: string): boolean {
  // A link encodes a separator that is part of a value. A client may encode a real one, hence the second try.
  let captures = raw.includes('%') ? matchText(program, text, hiddenIn(raw)) : null;
  if (captures === null) captures = matchText(program, text);
  for (let each = captures; each; each = each.next) if (isDotSegment(each.text)) return false;
  return match.absorb(captures);
}
