import type { MaybePromise } from '../async/maybe-promise.js';
import type { Values } from '../pattern/match.js';

/** A record of pattern to target, or a list of `[pattern, target]`, in which a pattern may come twice. */
export type RulesOf<Target> = Readonly<Record<string, Target>> | Iterable<readonly [string, Target]>;

/** The REST routes of a rule. Verbs are `'POST'`, a list, or `'*'` for any. */
export interface ResourceOptions {
  /** Further actions on one item, such as `{ cancel: 'POST' }` for `orders/7/cancel`. */
  member?: Readonly<Record<string, string | readonly string[]>>;
  /** Further actions on the whole, such as `{ overdue: 'GET' }` for `orders/overdue`. */
  collection?: Readonly<Record<string, string | readonly string[]>>;
  only?: readonly string[];
  except?: readonly string[];
  /** The item's variable, such as `'ID<int>'`. `'ID'` by default. */
  param?: string;
  /** The item's variable in child rules. `orders` gives `'OrderID'` by default. */
  parentParam?: string;
}

export type When<Request> = (request: Request, params: Values) => MaybePromise<boolean>;

/** A target written as a map. Keys other than these options are defaults for params. */
export interface RuleMap<Handler, Request, Middleware> {
  Controller?: Handler | string;
  /** The action to run, in place of the handler's `url_handlers`. */
  action?: string;
  name?: string;
  methods?: string | readonly string[];
  host?: string;
  scheme?: string;
  priority?: number;
  when?: When<Request> | string | readonly (When<Request> | string)[];
  middleware?: Middleware | string | readonly (Middleware | string)[];
  children?: RulesOf<TargetOf<Handler, Request, Middleware>>;
  /** Values for `{{name}}` in the children. */
  variables?: Readonly<Record<string, string | number>>;
  resource?: boolean | ResourceOptions;
  redirect?: string;
  status?: number;
  keepQuery?: boolean;
  /** Whether stored URLs come first. By default, true for a pattern with no fixed text. */
  fallback?: boolean;
  lowerCase?: boolean;
  /** Defaults whose names would be taken for options. */
  defaults?: Readonly<Values>;
  [param: string]: unknown;
}

export type TargetOf<Handler, Request, Middleware> =
  | Handler
  | string
  | RuleMap<Handler, Request, Middleware>
  | readonly RuleMap<Handler, Request, Middleware>[]
  | false
  | null;
