import { andThen, attempt, mapAll, type MaybePromise } from '../async/maybe-promise.js';
import { BatonError, describe } from '../errors/baton-error.js';
import { formatValue } from '../pattern/converters.js';
import { encodeSegment } from '../pattern/encode.js';
import { fillShape, fillText, withFormat, type Filling } from '../pattern/fill.js';
import { matchShape, own, type Values } from '../pattern/match.js';
import { isDotSegment, Path } from '../pattern/path.js';
import type { Shape, Step } from '../pattern/shape.js';
import type { Variable } from '../pattern/tokens.js';
import { matchesHost, type Found } from './find.js';
import type { RouteIndex } from './route-index.js';
import type { Route } from './route.js';
import { alwaysTakesLink } from './precedence/conditions.js';

export interface PathRequest {
  params: Readonly<Values>;
  /** Texts that stand in for params that were not given. */
  remembered?: ReadonlyMap<string, string>;
  /** Encoded segments for the handler that the route leads to. */
  nested?: readonly string[];
  /** A known extension to end with. */
  format?: string;
  lowerCase?: boolean;
}

export interface BuiltPath {
  /** Encoded, and without a format. */
  segments: string[];
  /** The step that reads the last segment. */
  last?: Step | undefined;
  host: string | null;
  scheme: string | null;
  /** The params that the route has no place for. */
  extra: Values;
}

export interface PathContext {
  index: RouteIndex;
  extensions: readonly string[];
}

/** The shortest path that matches back to `route` with the same values. Throws where there is none. */
export function buildPath(route: Route, request: PathRequest, context: PathContext): MaybePromise<BuiltPath> {
  const { params } = request;
  const given = mapAll(route.variables, (variable) => {
    const value = own(params, variable.name);
    if (value === undefined) return request.remembered?.get(variable.name) ?? null;
    return value === null ? null : formatted(variable, value, request.lowerCase ?? route.lowerCase);
  });
  return andThen(given, (list) => {
    const texts = new Map<string, string>();
    const shown = new Set<string>();
    route.variables.forEach((variable, slot) => {
      const fallback = defaultText(route, variable);
      const text = list[slot] ?? fallback;
      if (text !== null) texts.set(variable.name, text);
      if (text !== fallback) shown.add(variable.name);
    });
    const { rest, extra } = sortLeftovers(route, params);
    const { extensions } = context;
    const tail = request.nested ?? rest;
    const filling = { texts, shown, tail, extensions, isNesting: tail !== rest, hideSeparators: false };
    const host = hostOf(route, filling);
    const { segments, last } = shortest(route, filling, host, request.format, context);
    return { segments, last, host, scheme: route.scheme, extra };
  });
}

/** Whether `buildPath` is sure to fail, because each of the route's shapes requires a variable that has no value. */
export function lacksValue(
  route: Route,
  params: Readonly<Values>,
  remembered: (route: Route) => ReadonlyMap<string, string> | undefined,
): boolean {
  const isLacking = (step: Step): boolean =>
    step.type === 'variable' &&
    step.variable.required &&
    own(params, step.variable.name) === undefined &&
    own(route.defaults, step.variable.name) === undefined &&
    !remembered(route)?.has(step.variable.name);
  // A link to a nested handler ends at the shift point.
  return route.shapes.every(({ steps, shift }) => steps.some((step, at) => at < shift && isLacking(step)));
}

function formatted(variable: Variable, value: unknown, lowerCase: boolean): MaybePromise<string> {
  const { name, converter, constraint, kind } = variable;
  const text = attempt<unknown>(
    () => (converter ? converter.format(value) : value),
    (cause) => {
      // A failure of the converter's own, such as a lost database, keeps its status.
      if (!(cause instanceof BatonError || cause instanceof TypeError) || 'status' in cause) throw cause;
      throw new BatonError(`"${name}" cannot be written as <${kind ?? ''}>: ${cause.message}`, { cause });
    },
  );
  return andThen(text, (result) => {
    const written = segmentText(name, result, converter?.segments ?? 1);
    const final = lowerCase ? written.toLowerCase() : written;
    if (constraint && !constraint.test(final)) {
      throw new BatonError(`"${name}" must match <${kind ?? ''}>, and ${describe(final)} does not.`);
    }
    return final;
  });
}

/** The text of a value that a URL can carry in its path, and bring back. */
export function segmentText(name: string, value: unknown, pieces = 1): string {
  let text: string;
  try {
    text = formatValue(value);
  } catch {
    throw new BatonError(`"${name}" must be a string or a number, not ${describe(value)}.`);
  }
  const segments = pieces === 1 ? [text] : text.split('/');
  const isUnfit = (segment: string): boolean =>
    segment === '' || isDotSegment(segment) || segment.includes('\0');
  if (segments.length !== pieces || segments.some(isUnfit) || !text.isWellFormed()) {
    throw new BatonError(`"${name}" cannot be ${describe(text)}: no URL would bring that value back.`);
  }
  return text;
}

export function defaultText(route: Route, { name, converter }: Variable): string | null {
  if (route.defaults === null) return null;
  const value = own(route.defaults, name) ?? '';
  const text: unknown = value instanceof Date && converter ? converter.format(value) : value;
  return text === '' || typeof text === 'object' ? null : formatValue(text);
}

/** Tells the values for a wildcard (`$1`, `$2`… or `$*`) from those that go to the query. */
function sortLeftovers(route: Route, params: Readonly<Values>): { rest: string[]; extra: Values } {
  const hasWildcard = route.pattern.tokens.at(-1)?.type === 'rest';
  const rest: string[] = [];
  const extra: [string, unknown][] = [];
  for (const [name, value] of Object.entries(params)) {
    if (value === undefined || value === null || route.variables.some((variable) => variable.name === name))
      continue;
    const fixed = own(route.defaults, name);
    if (hasWildcard && name === '$*') {
      const pieces: unknown[] = Array.isArray(value) ? value : formatValue(value).split('/').filter(Boolean);
      rest.push(...pieces.map((piece) => encodeSegment(segmentText(name, piece))));
    } else if (hasWildcard && /^\$[1-9]\d*$/.test(name)) {
      const previous = `$${Number(name.slice(1)) - 1}`;
      if (name !== '$1' && (params[previous] ?? null) === null)
        throw new BatonError(`it needs a value for "${previous}".`);
      rest[Number(name.slice(1)) - 1] = encodeSegment(segmentText(name, value));
    } else if (fixed === undefined) extra.push([name, value]);
    else if (fixed !== value && describe(fixed).replaceAll('"', '') !== describe(value).replaceAll('"', '')) {
      throw new BatonError(
        `the rule fixes "${name}" to ${describe(fixed)}, so it cannot be ${describe(value)}.`,
      );
    }
  }
  return { rest, extra: extra.length > 0 ? Object.fromEntries(extra) : {} };
}

function hostOf({ host, variables }: Route, filling: Filling): string | null {
  if (host === null) return null;
  const label = (text: string): string => {
    const variable = variables.find(({ name }) => filling.texts.get(name) === text);
    if ((variable?.constraint ? /^[a-z\d_-]+(\.[a-z\d_-]+)*$/ : /^[a-z\d_-]+$/).test(text)) return text;
    throw new BatonError(
      `"${variable?.name ?? ''}" is part of a host name, so it cannot be ${describe(text)}.`,
    );
  };
  const name = fillText(host.tokens, filling, String, label);
  if (name === '') throw new BatonError(`these values leave nothing of the host "${host.source}".`);
  return name;
}

function shortest(
  route: Route,
  filling: Filling,
  host: string | null,
  format: string | undefined,
  context: PathContext,
): Pick<BuiltPath, 'segments' | 'last'> {
  const inPath = [...filling.shown].filter((name) => route.shapes.some((shape) => holds(shape, name)));
  const fitting = route.shapes.filter((shape) => inPath.every((name) => holds(shape, name)));
  let failure: unknown;
  for (const shape of fitting.sort((a, b) => a.steps.length - b.steps.length)) {
    for (const hideSeparators of shape.steps.some((step) => step.type === 'parts' || step.keepsEnding)
      ? [false, true]
      : [false]) {
      try {
        const segments = fillShape(shape, hideSeparators ? { ...filling, hideSeparators } : filling);
        if (route.isExternal) return { segments };
        const last = filling.tail.length > 0 ? undefined : shape.steps[segments.length - 1];
        verify(route, last?.keepsEnding ? segments : withFormat(segments, format), filling, host, context);
        return { segments, last };
      } catch (error) {
        failure ??= error;
      }
    }
  }
  throw failure;
}

function holds({ steps }: Shape, name: string): boolean {
  const inTokens = (tokens: Route['pattern']['tokens']): boolean =>
    tokens.some((token) =>
      token.type === 'optional' ? inTokens(token.tokens) : token.type === 'variable' && token.name === name,
    );
  return steps.some((step) =>
    step.type === 'parts' ? inTokens(step.tokens) : step.type === 'variable' && step.variable.name === name,
  );
}

/** Matches the path back, as far as that can be done without running the user's code. */
function verify(
  route: Route,
  segments: string[],
  filling: Filling,
  host: string | null,
  context: PathContext,
): void {
  const path = new Path(`/${segments.join('/')}`, context.extensions);
  const refusal = (reason: string): BatonError => {
    const values = [...filling.shown]
      .map((name) => `"${name}" as ${describe(filling.texts.get(name))}`)
      .join(', ');
    return new BatonError(`${path.url}${values && `, with ${values},`} ${reason}.`);
  };
  for (const entry of context.index.candidates(path, 0)) {
    const match = matchShape(entry.route, entry.shape, path, 0);
    if (match === null || (entry.route.isExact && match.parsed < segments.length)) continue;
    if (!matchesHost(match, host ?? '')) continue;
    if (entry.route === route) {
      if (readsBack(match, filling)) return;
      break;
    }
    if (alwaysTakesLink(entry.route, route)) {
      throw refusal(`would be taken by the rule '${entry.route.pattern.source}'`);
    }
  }
  throw refusal('would not match back to the same values');
}

function readsBack({ route, texts, end, path }: Found, filling: Filling): boolean {
  if (filling.isNesting && filling.tail.length > 0 && end !== path.segments.length - filling.tail.length)
    return false;
  return route.variables.every((variable, slot) => {
    const wanted = filling.texts.get(variable.name) ?? null;
    // What stands after `//` is the next handler's, and the rule merely sees it.
    if (filling.isNesting && !filling.shown.has(variable.name)) return true;
    return (texts[slot] ?? defaultText(route, variable)) === wanted;
  });
}
