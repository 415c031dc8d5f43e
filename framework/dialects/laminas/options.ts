import type { MaybePromise } from '../../async/maybe-promise.js';
import type { Values } from '../../pattern/match.js';
import type { RequestFacts } from '../../routing/plain-lookup.js';

/** A route as a module's configuration has it. */
export interface LaminasRoute {
  /** Such as `segment`, or the name of its PHP class. */
  type: string;
  options?: Readonly<Values>;
  may_terminate?: boolean;
  child_routes?: LaminasRoutes | readonly LaminasRoute[];
  /** Routes, or names of prototypes, that must match after this one. */
  chain_routes?: readonly (LaminasRoute | string)[];
  priority?: number;
}

/** By name. JavaScript moves keys such as `404` to the front of an object, so give those in a `Map`. */
export type LaminasRoutes = Readonly<Record<string, LaminasRoute>> | ReadonlyMap<string, LaminasRoute>;

/** A route of the app's own type. It can be a parent or a child like any other. */
export interface CustomRoute {
  /** What it takes of the path. All that is left by default, and nothing if it is null. */
  regex?: string | RegExp | null;
  /** The params for that text, which is still encoded, or null if the route does not match. */
  match(text: string, request: RequestFacts): MaybePromise<Readonly<Values> | null | undefined>;
  /** Its encoded part of a URL. The params that it reads count as used. */
  assemble?(params: Readonly<Values>): string;
}

/** Makes a route from its `options`, as `factory()` does in PHP. */
export type RouteType = (options: Readonly<Values>) => CustomRoute;

export interface LaminasOptions {
  /** The routes, or the path of a JSON file that has them. */
  routes?: LaminasRoutes | readonly LaminasRoute[] | string;
  /** The app's own route types, by name or by the last part of a class's name. */
  types?: Readonly<Record<string, RouteType | (new (options: Readonly<Values>) => CustomRoute)>>;
  /** Routes for `chain_routes` to name. */
  prototypes?: Readonly<Record<string, LaminasRoute>>;
  /** Values for every link. */
  default_params?: Readonly<Values>;
}
