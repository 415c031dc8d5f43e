import { andThen, attempt, mapAll, type MaybePromise } from '../../async/maybe-promise.js';
import { BatonError } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import type { Match, Values } from '../../pattern/match.js';
import { variablesOf } from '../../pattern/tokens.js';
import { finishLink, checkFormat, explaining, type LinkOptions } from '../../routing/finish-link.js';
import { lacksValue, type BuiltPath, type PathRequest } from '../../routing/build-path.js';
import type { Route } from '../../routing/route.js';
import type { Action, ActionTable } from '../actions/action-table.js';
import type { Linker, HandlerContext } from '../context.js';

/** Stands for whatever a nested handler will add, so that the path is filled in up to that point. */
export const PROBE = '%20';

/** `this.link(action, params, options)`. With `isBase`, the link under which that action's handler is mounted. */
export function linkFrom(
  context: HandlerContext,
  name: string | null,
  params: Readonly<Values>,
  options: LinkOptions,
  isBase = false,
): MaybePromise<string> {
  const { request, actions, linker, givenLink } = context;
  if (isBase && name !== null) context.checkNesting(actions.find(name));
  if (linker !== null && name !== null)
    return blamingUrl(context, true, () => linker(context, name, params, options));
  const make = (): MaybePromise<string> => {
    checkFormat(options, request.settings.extensions);
    const remembered = (route: Route): Map<string, string> => memory(context, route, name ?? '');
    const own: BuiltPath = { segments: [], host: null, scheme: null, extra: params };
    const path =
      name === null
        ? own
        : actionPath(
            actions,
            name,
            { params, lowerCase: options.lowerCase, nested: isBase ? [PROBE] : undefined },
            remembered,
          );
    return andThen(path, (built) => {
      const given = givenLink?.().replace(/[?#].*/s, '');
      const isBelow = built.segments.length > 0;
      const base =
        given?.slice(request.basePath.length).split('/').filter(Boolean) ??
        (isBelow ? context.baseSegments() : context.ownSegments());
      const segments = base.concat(isBase ? built.segments.slice(0, -1) : built.segments);
      const { host, scheme, extra } = built;
      const last = isBelow || given !== undefined ? built.last : context.lastStep;
      return finishLink({ segments, last, host, scheme, extra }, options, request);
    });
  };
  return blamingUrl(context, true, () =>
    attempt(make, explaining(`${actions.handler.name}${name === null ? '' : `.${name}`}`)),
  );
}

/**
 * A link that lacks a variable because the client's URL left it out makes that URL a 404. So does one that
 * `remembers` the handler's values, and cannot use what the client sent.
 */
export function blamingUrl(
  context: HandlerContext,
  remembers: boolean,
  link: () => MaybePromise<string>,
): MaybePromise<string> {
  return attempt(link, (error) => {
    const name = error instanceof BatonError && error.code === 'missing-param' ? error.subject : null;
    if (name === null) throw error;
    const isUnfit = remembers && (context.match?.get(name) ?? null) !== null;
    if (isUnfit || context.lineage().some((each) => isLeftOut(each, name)))
      Object.assign(error as Error, { status: 404, expose: false });
    throw error;
  });
}

function isLeftOut({ match, arrival, action, parent }: HandlerContext, name: string): boolean {
  const matches = [match, parent === null ? arrival : null].filter((each) => each !== null);
  if (matches.some((each) => each.get(name) !== null)) return false;
  // An `index` that is not named has no place for what follows a name, so its link fails for every client.
  const isBare = match !== null && match.end === match.start;
  const hasPlace = ({ shape: { names, steps, shift } }: Match): boolean =>
    names.includes(name) &&
    !(isBare && steps.slice(shift).some((step) => step.type === 'variable' && step.variable.name === name));
  return (
    matches.some(hasPlace) || (action?.routes ?? []).some(({ shapes }) => shapes[0]?.names.includes(name))
  );
}

export const linkByRules: Linker = ({ services, request, actions }, action, params, options) =>
  services.url({ handler: actions.handler, action }, params, { ...options, from: request, remember: true });

/**
 * The values of the handler's own match that a link keeps: those that the pattern requires, and for the
 * current action all that it consumes. So a form at `edit/$ID` posts back to its own ID.
 */
function memory({ match, action, actions }: HandlerContext, route: Route, name: string): Map<string, string> {
  const texts = new Map<string, string>();
  if (match === null) return texts;
  const isCurrent = match.route === route && actions.find(name) === action;
  const shape = isCurrent ? match.shape : route.shapes.at(-1);
  const kept =
    shape?.steps.slice(0, isCurrent ? Math.max(shape.shift, shape.required) : shape.required) ?? [];
  for (const step of kept) {
    const variables =
      step.type === 'variable' ? [step.variable] : step.type === 'parts' ? variablesOf(step.tokens) : [];
    for (const variable of variables) {
      const text = textIn(match, variable.name);
      if (text !== null && (variable.constraint?.test(text) ?? true)) texts.set(variable.name, text);
    }
  }
  return texts;
}

const textIn = (match: Match, name: string): string | null =>
  match.texts[match.shape.names.indexOf(name)] ?? null;

/** Reverses a class's `url_handlers`: the path, below the handler, that runs an action. */
export function actionPath(
  actions: ActionTable,
  name: string,
  request: PathRequest,
  remembered: (route: Route) => ReadonlyMap<string, string> | undefined,
): MaybePromise<BuiltPath> {
  const action = actions.find(name);
  if (!action)
    throw new BatonError(
      `"${name}" is not in its allowed_actions.${didYouMean(name, actions.actions.keys())}`,
    );
  const { patterns } = actions;
  const { nested, format, lowerCase } = request;
  // Nothing can follow a root pattern, so a link to what it nests goes by the action's name.
  const canLead = (route: Route): boolean => !nested?.length || route.shapes.some((shape) => !shape.isRoot);
  const naming = routesNaming(actions, action).filter(canLead);
  const isNamed = action.byName !== 'closed' && (action.byName !== 'nesting' || nested !== undefined);
  const build = (route: Route, params: Readonly<Values>): MaybePromise<BuiltPath> =>
    patterns.build(route, { params, remembered: remembered(route), nested, format, lowerCase });

  if (naming.length > 0) {
    const best = (routes: Route[]): MaybePromise<BuiltPath> =>
      bestPath(routes, (route) => build(route, request.params));
    // Making the errors of routes that lack a value took a quarter of an admin page, so they are made only if none fits.
    const likely = naming.filter((route) => !lacksValue(route, request.params, remembered));
    if (likely.length === naming.length || likely.length === 0) return best(naming);
    return attempt(
      () => best(likely),
      (error) => {
        if (isMistake(error)) return best(naming);
        throw error;
      },
    );
  }
  const open = isNamed ? byPriority(patterns.routes.filter((route) => route.actionSlot !== null)) : [];
  return bestPath(open, (route) => {
    const spell = (spelled: string | null): MaybePromise<BuiltPath> =>
      build(route, { ...request.params, [route.action?.slice(1) ?? '']: spelled });
    // `index` needs no segment, unless a value follows it or a root pattern leads elsewhere.
    if (action.name !== 'index') return spell(name);
    return attempt(
      () => spell(null),
      () => spell(name),
    );
  });
}

const byPriority = (routes: Route[]): Route[] => routes.sort((a, b) => b.priority - a.priority);

const namingRoutes = new WeakMap<Action, Route[]>();

function routesNaming(actions: ActionTable, action: Action): Route[] {
  let routes = namingRoutes.get(action);
  if (routes === undefined) {
    routes = byPriority(
      actions.patterns.routes.filter((route) => actions.find(route.action ?? '') === action),
    );
    namingRoutes.set(action, routes);
  }
  return routes;
}

/** An error with a status is a converter's own, and no other route would mend it. */
const isMistake = (error: unknown): error is BatonError =>
  error instanceof BatonError && !('status' in error);

/** Of the paths that the candidates give, the one with least left over for the query, then the shortest. */
export function bestPath<T>(
  candidates: readonly T[],
  build: (candidate: T) => MaybePromise<BuiltPath>,
): MaybePromise<BuiltPath> {
  if (candidates.length === 1) return build(candidates[0] as T);
  const results = mapAll(candidates, (candidate) =>
    attempt<BuiltPath | BatonError>(
      () => build(candidate),
      (error) => {
        if (isMistake(error)) return error;
        throw error;
      },
    ),
  );
  return andThen(results, (all) => {
    const leftOver = ({ extra }: BuiltPath): number => Object.keys(extra).length;
    const paths = all.filter((result): result is BuiltPath => !(result instanceof BatonError));
    const [best] = paths.sort((a, b) => leftOver(a) - leftOver(b) || a.segments.length - b.segments.length);
    if (best) return best;
    throw all.find((result) => result instanceof BatonError) ?? new BatonError('no rule leads there.');
  });
}
