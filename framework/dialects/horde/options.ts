import type { MaybePromise } from '../../async/maybe-promise.js';
import type { Values } from '../../pattern/match.js';
import type { RequestFacts } from '../../routing/plain-lookup.js';

export interface HordeOptions {
  /** What `:controller` matches. A name may hold `/`. Without the list, it matches any one segment. */
  controllers?: readonly string[];
  /** Switches off implicit defaults and route memory. */
  explicit?: boolean;
  /** What every path starts with, such as `/portal`. */
  prefix?: string;
  /** Ends every generated path with a slash. */
  appendSlash?: boolean;
  /** Gives every match a `subDomain`, and lets links take one. */
  subDomains?: boolean;
  /** Sub-domains that count as none, such as `www`. */
  subDomainsIgnore?: readonly string[];
  /** An expression for the domain itself. The last two labels by default. */
  domainMatch?: string;
}

/** Keys other than these are defaults. */
export interface ConnectOptions {
  requirements?: Readonly<Record<string, string | RegExp>>;
  conditions?: {
    method?: string | readonly string[];
    subDomain?: boolean | readonly string[];
    /** It passes on `true` alone, and may change `params`. */
    function?: (request: RequestFacts, params: Values) => MaybePromise<boolean>;
  };
  /** Changes the params of a link to this route by its name. It may also be written `filter`. */
  _filter?: (params: Values) => Values;
  /** A URL for links alone. */
  _static?: boolean;
  /** No implicit defaults for this route. */
  _explicit?: boolean;
  /** Links leave out the prefix under which the Director is mounted. */
  _absolute?: boolean;
  [param: string]: unknown;
}

/** Each of `collection`, `member` and `new` maps further actions to their verb, or to `any`. */
export interface HordeResourceOptions {
  controller?: string;
  collection?: Readonly<Record<string, string>>;
  member?: Readonly<Record<string, string>>;
  new?: Readonly<Record<string, string>>;
  pathPrefix?: string;
  namePrefix?: string;
  parentResource?: { memberName: string; collectionName: string };
}

/** Each of the `HordeOptions` may also be set on it, as in `map.subDomains = true`. */
export interface Mapper extends HordeOptions {
  connect(path: string, options?: ConnectOptions): void;
  connect(name: string, path: string, options?: ConnectOptions): void;
  /** The REST routes of `resource('message', 'messages')`. */
  resource(memberName: string, collectionName: string, options?: HordeResourceOptions): void;
}
