import { didYouMean } from '../errors/suggest.js';
import type { Match } from '../pattern/match.js';
import type { Route } from '../routing/route.js';

/** What it takes to warn of a misspelt param. A request has one only under `strict`, outside `live`. */
export interface ParamWatch {
  /** The running action, such as `Issues.show`. */
  title: string;
  /** All the patterns of the actions so far. A variable of one is null, and no slip, where another matched. */
  routes: readonly Route[];
  warn(message: string): void;
}

/** Warns if nothing on the request's way declares a param that it lacks. */
export function warnIfUndeclared(name: string, newest: Match | null, watch: ParamWatch): void {
  const names = watch.routes.flatMap(({ variables }) => variables.map((variable) => variable.name));
  for (let match = newest; match !== null; match = match.previous) {
    // A dialect's wildcard, the convention router and a forward have no fixed list of names.
    if (match.shape.whole || (match.route === null && match.defaults !== null)) return;
    if (match.shape.rest === 'numbered' && /^\$\d+$/.test(name)) return;
    names.push(...Object.keys(match.params()));
  }
  if (names.includes(name)) return;
  watch.warn(
    `${watch.title}: request.param(${JSON.stringify(name)}) is null, because no pattern or default on the way declares it.${didYouMean(name, names)}`,
  );
}
