import { andThen, attempt, firstOf, type MaybePromise } from '../../async/maybe-promise.js';
import { BatonError } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import type { Linker } from '../../handlers/context.js';
import { refuse } from '../../handlers/dispatch/refusal.js';
import { HTTPError } from '../../http/http-error.js';
import type { HTTPRequest } from '../../http/request.js';
import { matchShape } from '../../pattern/match.js';
import { Path } from '../../pattern/path.js';
import { explaining } from '../../routing/finish-link.js';
import type { DialectTable } from '../../routing/dialect-table.js';
import { actionNamedBy, checkAll, type Found } from '../../routing/find.js';
import type { ControllerNames } from './controller-names.js';
import { destinationsOf, factsOf, type Destination } from './dialect-actions.js';
import { RouterResult } from './router-result.js';
import type { ActionTable } from '../../handlers/actions/action-table.js';
import { nestingOf, nestsHandler } from '../../handlers/actions/returns.js';
import { linkFrom } from '../../handlers/links/action-link.js';
import type { Route } from '../../routing/route.js';
import type { HandlerRegistry, HandlerSource } from '../handler-registry.js';
import { Links } from '../links.js';
import type { Setup } from '../setup.js';
import type { MountedTable } from './router.js';

/** A match whose controller is in the list, and has the action. */
interface Claim {
  match: Found;
  /** What the URL leads to with any verb. */
  all: readonly Destination[];
  /** That for the request's verb. */
  chosen: Destination | undefined;
}

/** The most segments before a nested handler's own. It bounds the lookups for one URL. */
const MAX_DEPTH = 16;

/** Serves a dialect's table, whose params name the controller and the action. */
export class DialectRouter implements MountedTable {
  readonly handlers: HandlerRegistry;
  readonly links: Links;
  readonly #hasNesting: boolean;

  constructor(
    readonly name: string,
    readonly table: DialectTable,
    readonly names: ControllerNames,
    readonly setup: Setup,
  ) {
    this.handlers = names.handlers;
    // A dialect links by name alone.
    this.links = new Links(setup, { table, sourceOf: () => null });
    const actions = [...names.handlers.entries.values()].flatMap((source) =>
      source.class ? [...setup.actionsOf(source.class).actions.values()] : [],
    );
    this.#hasNesting = actions.some(nestsHandler);
  }

  get warnings(): string[] {
    return [...this.table.warnings, ...this.deadEnds()];
  }

  sourceOf(route: Route): HandlerSource | null {
    return this.names.find(this.table.fixedTargetOf(route)?.controllers ?? []) ?? null;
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

  match(request: HTTPRequest, deferFallbacks: boolean): MaybePromise<RouterResult | null> {
    return andThen(this.table.find(request, deferFallbacks), (match) => {
      const whole = match && this.#claimOf(match, request);
      const nested = this.#hasNesting ? this.#findNested(request) : null;
      return andThen(nested, (partial) => {
        const claim = partial && (!whole || this.#beats(partial, whole)) ? partial : whole;
        if (claim === null || (deferFallbacks && claim.match.route.fallback)) return null;
        if (claim === partial)
          request.routing.tracer?.record({
            type: 'rule',
            route: claim.match.route,
            outcome: 'matched',
            match: claim.match,
          });
        request.routing.accept(claim.match);
        return this.#handOver(claim, request);
      });
    });
  }

  #claimOf(match: Found, request: HTTPRequest): Claim | null {
    const all = destinationsOf(this, match, (name) => request.getVar(name));
    const chosen = all.find(({ methods }) => methods?.includes(request.method) ?? true);
    return all.length === 0 ? null : { match, all, chosen };
  }

  #handOver(claim: Claim, request: HTTPRequest): RouterResult {
    const { match, all, chosen } = claim;
    if (chosen === undefined) {
      const verbs = all.flatMap(({ methods, name }) => (name === null ? [] : (methods ?? [])));
      const allowed = verbs.filter((verb) => match.route.methods?.includes(verb) ?? true);
      return new RouterResult({ create: () => refuse(request, allowed) });
    }
    if (chosen.name === null)
      throw new HTTPError(400, `${request.method} needs a URL that names a resource.`);
    if (chosen.params) Object.assign(match.params(), chosen.params);
    return new RouterResult(chosen.source, { action: chosen.name, linker: this.#linker(claim) });
  }

  /** The earlier route wins. Within one action, a nested handler's segment is not taken for an optional param. */
  #beats(partial: Claim, whole: Claim): boolean {
    const { routes } = this.table;
    return (
      partial.chosen?.action === whole.chosen?.action ||
      routes.indexOf(partial.match.route) < routes.indexOf(whole.match.route)
    );
  }

  /** The shortest start of the path that leads to an action whose nested handler has a use for the rest. */
  #findNested(request: HTTPRequest): MaybePromise<Claim | null> {
    const { raw, extensions } = request.routing.path;
    const starts = raw.slice(0, MAX_DEPTH + 1).flatMap((_, count) => {
      const start = `/${raw.slice(0, count).join('/')}`;
      return count === 0 ? [start] : [start, `${start}/`];
    });
    return firstOf(starts, (start) => this.#findAt(new Path(start, extensions), request));
  }

  #findAt(start: Path, request: HTTPRequest): MaybePromise<Claim | null> {
    const nesting = (match: Found): Claim | null => {
      const claim = this.#claimOf(match, request);
      return claim?.chosen && this.#takesRest(claim.chosen, request.routing.path, match.end) ? claim : null;
    };
    const matches = this.table.index
      .candidates(start, 0)
      .flatMap(({ route, shape }) => matchShape(route, shape, start, 0) ?? []);
    // Converters may ask a database, so none runs unless it could lead somewhere.
    if (!matches.some((match) => match.route.when.length > 0 || nesting(match))) return null;

    const winner = firstOf(matches, (match) =>
      andThen(checkAll(match, request), (outcome) => {
        if (outcome === 'method' && nesting(match)) request.routing.missed(match);
        return outcome === 'matched' ? match : null;
      }),
    );
    return andThen(winner, (match) => match && nesting(match));
  }

  /** Whether a handler that the action declares has an action for the segments from `start` on. */
  #takesRest({ action, source }: Destination, path: Path, start: number): boolean {
    const nesting = action && source.class && nestingOf(action, source.class);
    const takes = (actions: ActionTable): boolean =>
      actions.patterns.index.candidates(path, start).some(({ route, shape }) => {
        const match = matchShape(route, shape, path, start);
        return match !== null && actions.find(actionNamedBy(match)) !== undefined;
      });
    if (!nesting) return false;
    return (
      nesting.unknown !== null ||
      nesting.classes.some((each) => !each.class || takes(this.setup.actionsOf(each.class)))
    );
  }

  #linker({ match, all, chosen }: Claim): Linker {
    return (context, wanted, params, options) => {
      const { actions, request } = context;
      const make = (): MaybePromise<string> => {
        const action = actions.find(wanted);
        if (action === undefined) {
          const hint = didYouMean(wanted, actions.actions.keys());
          throw new BatonError(`"${wanted}" is not in its allowed_actions.${hint}`);
        }
        const linkAmong = (atThisUrl: readonly Destination[], byVerb: boolean): MaybePromise<string> => {
          const here = atThisUrl.find(({ name }) => name !== null && actions.find(name) === action);
          // The URL that led here is sure to do so again, which the dialect's own spelling of it is not.
          if (here && Object.keys({ ...here.params, ...params, ...options }).length === 0)
            return linkFrom(context, null, {}, {});
          return this.table.linkToAction({
            current: match,
            controller: byVerb ? factsOf(actions) : null,
            action: here?.name ?? wanted,
            isAction: (spelled) => actions.find(spelled) === action,
            isCurrentAction: here !== undefined,
            params: { ...here?.params, ...params },
            options,
            from: request,
          });
        };
        if (chosen?.action === action) return linkAmong([chosen], chosen.methods !== null);
        // A URL that names the action leads there with any verb, so it beats one of a RESTful controller.
        return attempt(
          () => linkAmong([], false),
          (error) => {
            if (!(error instanceof BatonError)) throw error;
            return linkAmong(all, true);
          },
        );
      };
      return attempt(make, explaining(`${actions.handler.name}.${wanted}`));
    };
  }
}
