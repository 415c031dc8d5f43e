import { andThen, attempt, firstOf, type MaybePromise } from '../async/maybe-promise.js';
import { BatonError } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import type { Action } from '../handlers/action-table.js';
import type { Linker } from '../handlers/place.js';
import type { Site } from '../handlers/site.js';
import type { HTTPRequest } from '../http/request.js';
import { matchShape } from '../pattern/match.js';
import { Path } from '../pattern/path.js';
import { addressOf, explaining } from '../routing/address.js';
import type { DialectTable } from '../routing/dialect-table.js';
import { judge, type Found } from '../routing/find.js';
import type { ControllerNames } from './controller-names.js';
import type { HandlerSource } from './handler-registry.js';
import { Handover } from './handover.js';
import { nestsHandler, takesRest } from './nesting.js';

/** A match whose controller is in the list, and has the action. */
interface Claim {
  match: Found;
  source: HandlerSource;
  name: string;
  /** Null where a factory hides the class. */
  action: Action | null;
}

/** The most segments before a nested handler's own. It bounds the lookups for one URL. */
const MAX_DEPTH = 16;

/** Serves a dialect's table, whose params name the controller and the action. */
export class DialectRouter {
  readonly #hasNesting: boolean;

  constructor(
    private readonly table: DialectTable,
    private readonly names: ControllerNames,
    private readonly site: Site,
  ) {
    const actions = [...names.handlers.entries.values()].flatMap((source) =>
      source.class ? [...site.actionsOf(source.class).actions.values()] : [],
    );
    this.#hasNesting = actions.some(nestsHandler);
  }

  /** A warning for each controller that a route names and the list lacks. A site may move one at a time. */
  deadEnds(): string[] {
    const warnings = new Map<string, string>();
    for (const route of this.table.routes) {
      const controllers = this.table.fixedTargetOf(route)?.controllers ?? [];
      const [name] = controllers;
      if (name === undefined || warnings.has(name) || this.names.find(controllers)) continue;
      const near = this.names.near(controllers);
      const hint = near === null ? 'Add it to the router\'s "handlers".' : `Did you mean "${near}"?`;
      warnings.set(name, `${route.place}: no handler named "${name}", so its routes are not served. ${hint}`);
    }
    return [...warnings.values()];
  }

  match(request: HTTPRequest, deferFallbacks: boolean): MaybePromise<Handover | null> {
    return andThen(this.table.find(request, deferFallbacks), (match) => {
      const whole = match && this.#claimOf(match);
      const nested = this.#hasNesting ? this.#findNested(request) : null;
      return andThen(nested, (partial) => {
        const claim = partial && (!whole || this.#beats(partial, whole)) ? partial : whole;
        if (claim === null || (deferFallbacks && claim.match.route.fallback)) return null;
        if (claim === partial)
          request.tracer?.record({
            type: 'rule',
            route: claim.match.route,
            outcome: 'matched',
            match: claim.match,
          });
        request.accept(claim.match);
        return new Handover(claim.source, { action: claim.name, linker: this.#linker(claim) });
      });
    });
  }

  #claimOf(match: Found): Claim | null {
    const target = this.table.targetOf(match);
    const source = target && this.names.find(target.controllers);
    if (!target || !source) return null;
    if (source.class === null) return { match, source, name: target.action, action: null };
    const action = this.site.actionsOf(source.class).find(target.action);
    // Every class lists `index`, whether or not it has one.
    return action && (action.name !== 'index' || 'index' in source.class.prototype)
      ? { match, source, name: target.action, action }
      : null;
  }

  /** The earlier route wins. Within one action, a nested handler's segment is not taken for an optional param. */
  #beats(partial: Claim, whole: Claim): boolean {
    const { routes } = this.table;
    return (
      partial.action === whole.action ||
      routes.indexOf(partial.match.route) < routes.indexOf(whole.match.route)
    );
  }

  /** The shortest start of the path that leads to an action whose nested handler has a use for the rest. */
  #findNested(request: HTTPRequest): MaybePromise<Claim | null> {
    const { raw, extensions } = request.path;
    const starts = raw.slice(0, MAX_DEPTH + 1).flatMap((_, count) => {
      const start = `/${raw.slice(0, count).join('/')}`;
      return count === 0 ? [start] : [start, `${start}/`];
    });
    return firstOf(starts, (start) => this.#findAt(new Path(start, extensions), request));
  }

  #findAt(start: Path, request: HTTPRequest): MaybePromise<Claim | null> {
    const nesting = (match: Found): Claim | null => {
      const claim = this.#claimOf(match);
      return claim?.action && takesRest(claim.action, request.path, match.end, this.site) ? claim : null;
    };
    const matches = this.table.index
      .candidates(start, 0)
      .flatMap(({ route, shape }) => matchShape(route, shape, start, 0) ?? []);
    // Converters may ask a database, so none runs unless it could lead somewhere.
    if (!matches.some((match) => match.route.when.length > 0 || nesting(match))) return null;

    const winner = firstOf(matches, (match) =>
      andThen(judge(match, request), (outcome) => {
        if (outcome === 'method' && !nesting(match)) request.misses?.pop();
        return outcome === 'matched' ? match : null;
      }),
    );
    return andThen(winner, (match) => match && nesting(match));
  }

  #linker({ match, name }: Claim): Linker {
    return (place, wanted, params, options) => {
      const { actions, request } = place;
      const make = (): MaybePromise<string> => {
        const action = actions.find(wanted);
        if (action === undefined) {
          const hint = didYouMean(wanted, actions.actions.keys());
          throw new BatonError(`"${wanted}" is not in its allowed_actions.${hint}`);
        }
        const isCurrentAction = action === actions.find(name);
        // The URL that led here is sure to do so again, which the dialect's own spelling of it is not.
        if (isCurrentAction && Object.keys({ ...params, ...options }).length === 0)
          return addressOf(
            { segments: place.ownSegments(), host: null, scheme: null, extra: {} },
            {},
            request,
          );
        return this.table.linkToAction({
          current: match,
          action: isCurrentAction ? name : wanted,
          isAction: (spelled) => actions.find(spelled) === action,
          isCurrentAction,
          params,
          options,
          from: request,
        });
      };
      return attempt(make, explaining(`${actions.handler.name}.${wanted}`));
    };
  }
}
