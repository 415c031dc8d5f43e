import type { Shape } from '../pattern/shape.js';
import type { Route } from './route.js';
import { bound, joined, variablesIn, type Segment } from './segment.js';

/** The patterns of a rule and of nested handlers, laid end to end. */
export interface FullPath {
  segments: readonly Segment[];
  /** The fewest and the most segments that the URL can have. */
  min: number;
  max: number;
  /** How many segments are consumed, and how many the last pattern accounts for. */
  position: number;
  parsed: number;
}

export const EMPTY_PATH: FullPath = { segments: [], min: 0, max: Infinity, position: 0, parsed: 0 };

/** Variables that choose a class or an action: each has this text or, with null, is left out of the URL. */
export type Bindings = Readonly<Record<string, string | null>>;

/** The path after one more pattern, or null if no request can follow both. */
export function extendPath(
  path: FullPath,
  { route, shape }: { route: Route | null; shape: Shape },
  bindings: Bindings,
  keepsNames = false,
): FullPath | null {
  const start = path.position;
  const segments = [...path.segments];
  const texts = Object.fromEntries(Object.entries(bindings).filter(([, text]) => text !== null));
  let min = Math.max(path.min, shape.required > 0 ? start + shape.required : 0);
  let max = path.max;
  for (const [name, text] of Object.entries(bindings)) {
    const at = stepOf(shape, name);
    if (at < 0 && text !== null) return null;
    if (text !== null) min = Math.max(min, start + at + 1);
    else if (shape.steps[at]?.type === 'variable') max = Math.min(max, start + at);
  }
  for (const [index, written] of shape.steps.entries()) {
    const step = bound(written, texts as Record<string, string>);
    const segment = step && joined(segments[start + index], step, keepsNames);
    if (segment === null) return null;
    segments[start + index] = segment;
  }
  const parsed = shape.rest === 'none' ? start + shape.steps.length : Infinity;
  if (shape.isRoot || route?.isExact) max = Math.min(max, parsed);
  if (min > max) return null;
  return { segments, min, max, position: start + shape.shift, parsed };
}

/** The index of the step that holds a variable, or -1. */
export function stepOf({ steps }: Shape, name: string): number {
  return steps.findIndex((step) => variablesIn(step).some((variable) => variable.name === name));
}
