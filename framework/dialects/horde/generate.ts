import { BatonError, describe } from '../../errors/baton-error.js';
import { own, type Values } from '../../pattern/match.js';
import { isScalar, pathText, phpText, urlencode } from '../php-url.js';
import { isAbsent } from '../settings.js';
import { linkText } from '../tokens.js';
import type { ConnectedRoute } from './connection.js';
import { endsInSeparator, isLeftOn } from './route-path.js';

export interface Generated {
  connection: ConnectedRoute;
  path: string;
  query: Values;
}

/** A route to try, with the params to try it on. */
export type Candidate = readonly [ConnectedRoute, Readonly<Values>];

const TARGET_KEYS = ['controller', 'action'];

/** The path of the route that leaves the fewest params for the query. Of equals, the first. */
export function generate(candidates: readonly Candidate[], verb: string | null): Generated {
  const ranked = candidates
    .filter(([connection, params]) => leadsThere(connection, params))
    .map(([connection, params]) => ({ connection, params, query: leftOver(connection, params) }))
    .sort((a, b) => Object.keys(a.query).length - Object.keys(b.query).length);
  let failure: string | undefined;
  for (const { connection, params, query } of ranked) {
    const path = refusalOf(connection, params, verb) ?? pathOf(connection, params);
    if (typeof path === 'string') return { connection, path, query };
    failure ??= `the closest route, '${connection.route.pattern.source}', ${path.reason}.`;
  }
  throw new BatonError(failure ?? 'no route leads to that controller and action.');
}

export const isSame = (a: unknown, b: unknown): boolean =>
  isScalar(a) && isScalar(b) ? phpText('', a) === phpText('', b) : a === b;

export const hasParam = ({ names, defaults }: ConnectedRoute, key: string): boolean =>
  names.includes(key) || Object.hasOwn(defaults, key);

/** A hardcoded variable is a default that is not in the path. */
export const hardcoded = ({ names, defaults }: ConnectedRoute, key: string): unknown =>
  names.includes(key) ? undefined : own(defaults, key) || undefined;

/** A first look, which spares most routes of a large table the others. */
export const mayLeadTo = (connection: ConnectedRoute, { controller }: Readonly<Values>): boolean =>
  typeof controller !== 'string' || (hardcoded(connection, 'controller') ?? controller) === controller;

const leadsThere = (connection: ConnectedRoute, params: Readonly<Values>): boolean =>
  !connection.route.isExternal &&
  TARGET_KEYS.every((key) => isSame(hardcoded(connection, key) ?? params[key], params[key]));

const leftOver = ({ names, defaults }: ConnectedRoute, params: Readonly<Values>): Values =>
  Object.fromEntries(
    Object.entries(params).filter(
      ([key, value]) => !isAbsent(value) && !names.includes(key) && !Object.hasOwn(defaults, key),
    ),
  );

interface Unfit {
  reason: string;
}

function refusalOf(connection: ConnectedRoute, params: Readonly<Values>, verb: string | null): Unfit | null {
  const { route, requirements } = connection;
  if (verb !== null && !hasParam(connection, 'method') && route.methods?.includes(verb) === false)
    return { reason: `does not take ${verb}` };
  for (const [key, value] of Object.entries(params)) {
    if (isAbsent(value) || value === '') continue;
    const [fixed, requirement] = [hardcoded(connection, key), requirements.get(key)];
    if (fixed !== undefined && !isSame(fixed, value))
      return { reason: `fixes "${key}" to ${describe(fixed)}` };
    if (requirement?.constraint.test(phpText(key, value)) === false)
      return { reason: `needs "${key}" to match ${requirement.kind ?? ''}, and ${describe(value)} does not` };
  }
  return null;
}

/** The parts that a call must give, even if they have defaults: all but those at the end that can be left off. */
export function neededNames({ parts, defaults, requirements }: ConnectedRoute): string[] {
  const count = parts.findLastIndex((part, index) =>
    part.type === 'text'
      ? part.text.length > 1 || !endsInSeparator(part.text)
      : !Object.hasOwn(defaults, part.name) || isLeftOn(parts, index, requirements),
  );
  return parts.slice(0, count + 1).flatMap((part) => (part.type === 'text' ? [] : [part.name]));
}

/** Works from the end, and leaves off what equals its default until something has been written. */
function pathOf(connection: ConnectedRoute, params: Readonly<Values>): string | Unfit {
  const { parts, defaults } = connection;
  const needed = neededNames(connection);
  let path = '';
  let isStarted = false;
  for (const part of parts.toReversed()) {
    if (part.type === 'text') {
      const kept: string = !isStarted && endsInSeparator(part.text) ? part.text.slice(0, -1) : part.text;
      path = linkText(kept) + path;
      isStarted ||= kept !== '';
      continue;
    }
    const { name } = part;
    const [given, fallback] = [own(params, name), own(defaults, name)];
    const isNeeded = needed.includes(name);
    const isDefault = isAbsent(given) || (part.type === ':' && isSame(given, fallback));
    if (isDefault && !isNeeded && !isStarted) continue;
    const value = isNeeded && given === undefined ? undefined : (given ?? fallback);
    if (isAbsent(value) || (value === '' && part.type === ':' && (isStarted || isNeeded)))
      return { reason: `needs a value for "${name}"` };
    const written = urlencode(pathText(name, value)).replaceAll('%2F', '/');
    path = written + path;
    isStarted ||= written !== '';
  }
  return path.startsWith('/') ? path : `/${path}`;
}
