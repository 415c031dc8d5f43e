import type Koa from 'koa';
import type { MaybePromise } from '../async/maybe-promise.js';
import type { RouterSettings } from '../config/chain.js';
import { isEnvironment, unknownEnvironment } from '../config/environment.js';
import { BatonError, describe } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import type { Middleware } from '../http/koa-bridge.js';
import type { HTTPRequest } from '../http/request.js';
import { DEFAULT_LIMITS, type Environment, type Limits, type Settings } from '../http/settings.js';
import type { Converters } from '../pattern/converters.js';
import { DEFAULT_EXTENSIONS } from '../pattern/path.js';
import type { RuleOrder } from '../routing/route-index.js';
import type { RulesOf, TargetOf, When } from '../routing/rule-types.js';
import type { Router } from './routers/router.js';
import type { HandlerEntry, Handlers } from './handler-registry.js';
import { checkOptionNames } from '../errors/options.js';

export type RuleTarget = TargetOf<Exclude<HandlerEntry, { create: unknown }>, HTTPRequest, Middleware>;
export type Rules = RulesOf<RuleTarget>;

/** Answers a request that would get 404, or gives nothing to let the next one try. */
export type NoRouteHandler = (request: HTTPRequest, error: Error) => unknown;

export interface Logger {
  error(message: string): void;
  warn(message: string): void;
}

export interface DirectorOptions {
  rules?: Rules;
  /** For new apps: each action answers only the URLs that were written for it. */
  strict?: boolean;
  /** The classes or factories that names in the rules refer to. */
  handlers?: Handlers;
  /** Decides on the permission codes in `allowed_actions`. Without it, every code is refused. */
  permissions?: (code: string, request: HTTPRequest) => MaybePromise<boolean>;
  /** How a client proves who it is, as OpenAPI's security schemes by name. Only `baton openapi` reads them. */
  securitySchemes?: Readonly<Record<string, { type: string; [member: string]: unknown }>>;
  /** Signs cookies and form tokens. In a list, the first signs and all are accepted. */
  secret?: string | readonly string[];
  /** `live` by default. The others show the cause of an error to the client. */
  environment?: Environment;
  routers?: readonly (Router | (new () => Router))[];
  /** Adds, moves or switches off routers by name. YAML sets it through `routers`. */
  chain?: Readonly<Record<string, RouterSettings>>;
  /** Tried in order on any 404. */
  noRoute?: readonly NoRouteHandler[];
  /** Koa middleware around every request that reaches the Director. */
  middleware?: readonly Middleware[];
  converters?: Converters;
  /** What names in YAML refer to. */
  named?: {
    middleware?: Readonly<Record<string, Middleware>>;
    conditions?: Readonly<Record<string, When<HTTPRequest>>>;
    routers?: Readonly<
      Record<string, (Pick<Router, 'match'> & Partial<Router>) | (new () => Pick<Router, 'match'>)>
    >;
  };
  /** Hears of every error. A response or `` html`…` `` that it returns is sent in place of Baton's page. */
  onError?: (error: Error, request: HTTPRequest) => unknown;
  /** Gets server errors and warnings. `console` by default. pino gets each error and its route as fields. */
  logger?: Logger;
  /** Logged at start-up. `loadConfig` gives them. */
  warnings?: readonly string[];
  ruleOrder?: RuleOrder;
  /** The endings that count as formats. */
  extensions?: readonly string[];
  limits?: Partial<Limits>;
  /** Believe `X-Forwarded-Host` and `X-Forwarded-Proto`. Under Koa, `app.proxy` says the same. */
  trustProxy?: boolean;
  /** False writes each answer at once, and leaves the socket's methods alone. */
  batchWrites?: boolean;
  /** The public address of the site, such as `https://example.org/club` or `/club`. */
  baseURL?: string;
  /** The app whose contexts `listener()` and `test()` use, for middleware that must be given one. */
  koa?: Koa;
}

type Form = 'function' | 'list' | 'map' | 'boolean' | 'string';

const FORMS: Record<keyof DirectorOptions, readonly Form[]> = {
  rules: ['map', 'list'],
  strict: ['boolean'],
  handlers: ['map'],
  permissions: ['function'],
  securitySchemes: ['map'],
  secret: ['string', 'list'],
  environment: ['string'],
  routers: ['list'],
  chain: ['map'],
  noRoute: ['list'],
  middleware: ['list'],
  converters: ['map'],
  named: ['map'],
  onError: ['function'],
  logger: ['map'],
  warnings: ['list'],
  ruleOrder: ['string'],
  extensions: ['list'],
  limits: ['map'],
  trustProxy: ['boolean'],
  batchWrites: ['boolean'],
  baseURL: ['string'],
  koa: ['map'],
};

/** Checks the form of every option, and gives those that a request needs. */
export function settingsFrom(options: DirectorOptions): Settings {
  if (options instanceof Promise)
    throw new BatonError('the Director was given a promise. Await loadConfig() first.');
  checkOptionNames('the Director', options, Object.keys(FORMS));
  for (const [key, value] of Object.entries(options) as [string, unknown][]) {
    const forms: readonly string[] = FORMS[key as keyof DirectorOptions];
    const form = Array.isArray(value)
      ? 'list'
      : typeof value === 'object' && value !== null
        ? 'map'
        : typeof value;
    if (value !== undefined && !forms.includes(form)) {
      throw new BatonError(`the option "${key}" must be a ${forms.join(' or a ')}, not ${describe(value)}.`);
    }
  }
  for (const key of ['middleware', 'noRoute'] as const) {
    if (options[key]?.some((each) => typeof each !== 'function'))
      throw new BatonError(`the option "${key}" must be a list of functions.`);
  }
  const { environment = 'live', secret = [], extensions = DEFAULT_EXTENSIONS, trustProxy = false } = options;
  if (!isEnvironment(environment)) throw new BatonError(unknownEnvironment(environment));
  const secrets = [secret].flat();
  if (secrets.some((each) => typeof each !== 'string' || each === ''))
    throw new BatonError('a secret must be text that is not empty.');
  if (extensions.some((each) => typeof each !== 'string' || !/^\.?\w+$/.test(each))) {
    throw new BatonError('"extensions" must be a list of endings such as "json".');
  }
  return {
    environment,
    secrets,
    limits: limitsFrom(options.limits ?? {}),
    extensions: extensions.map((each) => each.replace('.', '')),
    strict: options.strict ?? false,
    trustProxy,
    ...baseFrom(options.baseURL ?? '/'),
  };
}

function limitsFrom(given: Partial<Limits>): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries<number | undefined>(given)) {
    if (!Object.hasOwn(limits, name))
      throw new BatonError(`there is no limit "${name}".${didYouMean(name, Object.keys(limits))}`);
    if (value === undefined) continue;
    if (!Number.isSafeInteger(value) || value < 1)
      throw new BatonError(`the limit "${name}" must be a whole number above 0, not ${describe(value)}.`);
    limits[name as keyof Limits] = value;
  }
  return limits;
}

function baseFrom(baseURL: string): { origin: string; basePath: string } {
  const isPath = /^\/(?![/\\])/.test(baseURL);
  const full = isPath ? `http://localhost${baseURL}` : baseURL;
  if (!/^https?:\/\//i.test(full) || !URL.canParse(full)) {
    throw new BatonError(
      `baseURL must be like "https://example.org/club" or "/club", not ${describe(baseURL)}.`,
    );
  }
  const { origin, pathname } = new URL(full);
  return { origin: isPath ? '' : origin, basePath: pathname.replace(/\/+$/, '') };
}
