import { andThen, attempt, type MaybePromise } from '../async/maybe-promise.js';
import { BatonError } from '../errors/baton-error.js';
import { actionPath, bestPath, PROBE } from '../handlers/links/action-link.js';
import type { HandlerClass } from '../handlers/request-handler.js';
import type { UrlOptions, UrlTarget } from '../handlers/services.js';
import { HTTPRequest } from '../http/request.js';
import type { Match, Values } from '../pattern/match.js';
import {
  finishLink,
  checkFormat,
  explaining,
  whereaboutsOf,
  type Whereabouts,
} from '../routing/finish-link.js';
import type { BuiltPath, PathRequest } from '../routing/build-path.js';
import { textsOf } from '../routing/route-table.js';
import type { Route } from '../routing/route.js';
import type { HandlerSource } from './handler-registry.js';
import type { MountedTable } from './routers/router.js';
import type { Setup } from './setup.js';

/** A Director's rules in the other direction. */
export class Links {
  #routesByHandler: Map<HandlerClass | string, Route[]> | null = null;

  constructor(
    private readonly setup: Setup,
    private readonly rules: Pick<MountedTable, 'table' | 'sourceOf'>,
  ) {}

  /** Whether any rule has that name, or leads to that class. */
  knows(target: { name: string } | { handler: HandlerClass }): boolean {
    return 'name' in target ? this.rules.table.has(target.name) : this.#routesTo(target.handler).length > 0;
  }

  url(target: UrlTarget, params: Readonly<Values>, options: UrlOptions): MaybePromise<string> {
    const { from, ...rest } = options;
    const base = this.#baseOf(from);
    return andThen(options.remember ? this.#current(from) : null, (current) => {
      if ('name' in target)
        return this.rules.table.link({ ...rest, name: target.name, params }, base, current);
      const make = (): MaybePromise<string> => {
        checkFormat(options, this.setup.settings.extensions);
        const request = { params, remembered: textsOf(current), lowerCase: options.lowerCase };
        const actions = this.setup.actionsOf(target.handler);
        const leadsThere = ({ action }: Route): boolean =>
          action === null || actions.find(action) === actions.find(target.action);
        const path = bestPath(this.#routesTo(target.handler).filter(leadsThere), (route) =>
          this.#through(route, target, request),
        );
        return andThen(path, (built) => finishLink(built, options, base));
      };
      return attempt(make, explaining(`${target.handler.name}.${target.action}`));
    });
  }

  mountOf(handler: HandlerClass): string[] {
    const routes = this.#routesTo(handler).filter(
      (route) => route.action === null && !route.shapes[0]?.isRoot,
    );
    if (routes.length === 0) {
      throw new BatonError(
        `the root rule takes "/" alone. Add a second rule for ${handler.name}, such as 'home', to reach its actions.`,
      );
    }
    // With no params there is nothing for a converter to format, so nothing to wait for.
    const built = bestPath(routes, (route) =>
      this.rules.table.build(route, { params: {}, nested: [PROBE] }),
    ) as BuiltPath;
    return built.segments.slice(0, -1);
  }

  /** The path to an action by way of one rule. */
  #through(
    route: Route,
    { handler, action }: { handler: HandlerClass; action: string },
    request: PathRequest,
  ): MaybePromise<BuiltPath> {
    const { table } = this.rules;
    const actions = this.setup.actionsOf(handler);
    if (route.action !== null) return table.build(route, request);
    const consumed = consumedNames(route);
    const split = (belongsToRule: boolean): Values =>
      Object.fromEntries(
        Object.entries(request.params).filter(([name]) => consumed.has(name) === belongsToRule),
      );
    return andThen(
      actionPath(actions, action, { ...request, params: split(false) }, () => request.remembered),
      (below) => {
        const nested = (): MaybePromise<BuiltPath> =>
          andThen(
            table.build(route, { ...request, params: split(true), nested: below.segments }),
            (built) => ({ ...built, last: below.last ?? built.last, extra: below.extra }),
          );
        // `teams//$Action/$ID/$Name` has a place for a Name, of which the handler's own pattern knows nothing.
        const fitsBetter = Object.keys(below.extra).some((name) =>
          route.variables.some((variable) => variable.name === name),
        );
        const viaAction =
          route.variables.some(({ name }) => name === 'Action') &&
          !consumed.has('Action') &&
          (below.segments[0] ?? 'index') === action;
        if (!fitsBetter || !viaAction) return nested();
        return attempt(
          () => table.build(route, { ...request, params: { ...request.params, Action: action } }),
          nested,
        );
      },
    );
  }

  #routesTo(handler: HandlerClass): Route[] {
    this.#routesByHandler ??= this.#groupRoutes();
    return [
      ...(this.#routesByHandler.get(handler) ?? []),
      ...(this.#routesByHandler.get(handler.name) ?? []),
    ];
  }

  /** By class or, where a factory hides the class, by the name that it was registered under. */
  #groupRoutes(): Map<HandlerClass | string, Route[]> {
    const groups = new Map<HandlerClass | string, Route[]>();
    for (const route of this.rules.table.routes) {
      const source = this.rules.sourceOf(route);
      if (source === null) continue;
      const group = groups.get(keyOf(source)) ?? [];
      groups.set(keyOf(source), group);
      group.push(route);
    }
    return groups;
  }

  #baseOf(from: UrlOptions['from']): Whereabouts {
    if (from instanceof HTTPRequest) return from;
    const { origin, basePath } = this.setup.settings;
    return whereaboutsOf(from, whereaboutsOf(origin, { scheme: '', host: '', origin, basePath }));
  }

  #current(from: UrlOptions['from']): MaybePromise<Match | null> {
    if (from === undefined) return null;
    if (from instanceof HTTPRequest) return from.routing.newest;
    const { basePath } = this.setup.settings;
    const [, origin = '', path = ''] = /^(https?:\/\/[^/]*)?(.*)$/is.exec(String(from)) ?? [];
    return this.rules.table.findUrl({
      url: origin + (path.startsWith(`${basePath}/`) ? path.slice(basePath.length) : path),
    });
  }
}

const keyOf = (source: HandlerSource): HandlerClass | string => source.class ?? source.name;

/** The params that a rule takes for itself: those before `//`, those of its host, and its fixed defaults. */
function consumedNames({ variables, shapes, defaults }: Route): Set<string> {
  const after = shapes.flatMap(({ steps, shift }) =>
    steps.slice(shift).map((step) => step.type === 'variable' && step.variable.name),
  );
  const names = [...variables.map(({ name }) => name), ...Object.keys(defaults ?? {})];
  return new Set(names.filter((name) => !after.includes(name)));
}
