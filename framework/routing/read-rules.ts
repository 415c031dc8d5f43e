import { BatonError, describe, locating } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import type { Kinds } from '../pattern/converters.js';
import type { Values } from '../pattern/match.js';
import { readMethods } from '../pattern/methods.js';
import { parsePattern } from '../pattern/parse.js';
import type { Pattern } from '../pattern/tokens.js';
import { parseHost } from './host.js';
import { checkRedirect, readRedirect } from './redirect.js';
import { readResource } from './resource.js';
import { Route, type Condition, type RouteSettings } from './route.js';
import { isMap, readOptions, substitute, type RuleOptions } from './rule-options.js';

export interface RuleContext {
  kinds: Kinds;
  /** What a `when` that is a name refers to. */
  conditions: Readonly<Record<string, Condition>>;
}

/** What a rule hands down to its children. */
interface Parent {
  settings: RouteSettings;
  /** The pattern that children go under, without verbs. */
  path: string;
  variables: Readonly<Values> | null;
  depth: number;
}

const MAX_DEPTH = 32;
const EXTERNAL = /^(https?):\/\/([^/]+)(.*)$/is;

/** Native rules as routes, in declared order, with children and resources spelled out. */
export function readRules(rules: unknown, context: RuleContext, parent: Parent | null = null): Route[] {
  return entriesOf(rules).flatMap(({ pattern, target, source }) => {
    const variables = parent?.variables;
    const targets: unknown[] = Array.isArray(target) ? target : [target];
    return targets.flatMap((each) => {
      const { routes, children } = locating(source ?? `rule '${pattern}'`, () => {
        const written = variables ? substitute(pattern, variables) : pattern;
        const options = readOptions(variables ? substitute(each, variables) : each, written);
        return readRule(written, options, source, context, parent);
      });
      return children ? [...readRules(children.rules, context, children.parent), ...routes] : routes;
    });
  });
}

interface WrittenRule {
  pattern: string;
  target: unknown;
  source: string | null;
}

/** The rules that are switched on. A null target also takes out earlier rules with its pattern. */
export function entriesOf(rules: unknown): WrittenRule[] {
  if (typeof rules !== 'object' || rules === null || rules instanceof Promise) {
    throw new BatonError(`rules must be a record or a list of [pattern, target], not ${describe(rules)}.`);
  }
  let entries: WrittenRule[] = [];
  for (const entry of Symbol.iterator in rules ? (rules as Iterable<unknown>) : Object.entries(rules)) {
    if (!Array.isArray(entry) || typeof entry[0] !== 'string') {
      throw new BatonError(`a rule in a list is [pattern, target], not ${describe(entry)}.`);
    }
    const [pattern, target] = entry as [string, unknown];
    const { source = null } = entry as { source?: string };
    if (target === null || target === false || target === '')
      entries = entries.filter((each) => each.pattern !== pattern);
    else entries.push({ pattern, target, source });
  }
  return entries;
}

interface ReadRule {
  routes: Route[];
  children?: { rules: object; parent: Parent };
}

function readRule(
  written: string,
  options: RuleOptions,
  source: string | null,
  context: RuleContext,
  parent: Parent | null,
): ReadRule {
  if (EXTERNAL.test(written)) return { routes: [externalRoute(written, options, source, context)] };
  const own = parsePattern(written, context.kinds);
  const ownPath = own.methods ? written.replace(/^\s*[a-z]+(?:[,|] ?[a-z]+)* +/i, '') : written;
  const path = parent ? join(parent.path, ownPath) : ownPath;
  const pattern = parent ? parsePattern(path, context.kinds) : own;
  const settings = settingsOf(pattern, own.methods, options, source, context, parent?.settings);

  const resource = options.resource
    ? readResource(isMap(options.resource) ? options.resource : {}, path)
    : null;
  const routes = resource
    ? resource.routes.map(
        ({ action, methods, isStandard, path: below }) =>
          new Route({
            ...settings,
            pattern: parsePattern(join(path, below), context.kinds),
            name: settings.name ? `${settings.name}/${action}` : null,
            action,
            methods,
            isExact: isStandard,
            isImplied: isStandard,
          }),
      )
    : [new Route(settings)];
  if (settings.redirect) {
    const names = routes.flatMap((route) => route.variables.map(({ name }) => name));
    checkRedirect(settings.redirect, [...names, ...Object.keys(settings.defaults ?? {})]);
  }
  if (!options.children) return { routes };

  const depth = (parent?.depth ?? 0) + 1;
  if (depth > MAX_DEPTH)
    throw new BatonError(`rules nest more than ${MAX_DEPTH} deep. Is a rule its own child?`);
  const isGroup =
    options.Controller === undefined && options.action === undefined && !settings.redirect && !resource;
  return {
    routes: isGroup ? [] : routes,
    children: {
      rules: options.children,
      parent: {
        settings: { ...settings, name: settings.name ?? parent?.settings.name },
        path: resource ? join(path, resource.parentSegment) : consumedPart(path, pattern),
        variables: { ...parent?.variables, ...options.variables },
        depth,
      },
    },
  };
}

/** A child takes from its parent whatever it does not set itself, and adds to its conditions and middleware. */
function settingsOf(
  pattern: Pattern,
  verbs: readonly string[] | null,
  options: RuleOptions,
  source: string | null,
  context: RuleContext,
  parent?: RouteSettings,
): RouteSettings {
  const { name, redirect, status, defaults, host } = options;
  if (verbs && options.methods !== undefined)
    throw new BatonError('give the verbs in the pattern or in "methods", not both.');
  if (redirect === undefined && status !== undefined)
    throw new BatonError('"status" is for a rule that redirects.');
  if (redirect !== undefined && options.Controller !== undefined)
    throw new BatonError('a rule has a Controller or redirects, not both.');
  return {
    pattern,
    source,
    name: name !== undefined && parent?.name ? `${parent.name}/${name}` : name,
    methods: options.methods === undefined ? (verbs ?? parent?.methods) : readMethods(options.methods),
    host: host === undefined ? parent?.host : parseHost(host, context.kinds),
    scheme: options.scheme?.toLowerCase() ?? parent?.scheme,
    priority: options.priority ?? parent?.priority,
    when: added(parent?.when, options.when, (condition) => conditionOf(condition, context)),
    middleware: added(parent?.middleware, options.middleware, (middleware) => middleware),
    defaults: defaults ? { ...parent?.defaults, ...defaults } : parent?.defaults,
    handler: redirect === undefined ? (options.Controller ?? parent?.handler) : null,
    action: options.action,
    redirect: redirect === undefined ? null : readRedirect(redirect, status, options.keepQuery),
    fallback: options.fallback ?? parent?.fallback,
    lowerCase: options.lowerCase ?? parent?.lowerCase,
  };
}

function added<T>(
  inherited: readonly T[] | undefined,
  own: unknown,
  read: (item: unknown) => T,
): readonly T[] | undefined {
  return own === undefined ? inherited : [...(inherited ?? []), ...[own].flat().map(read)];
}

function conditionOf(written: unknown, { conditions }: RuleContext): Condition {
  const condition =
    typeof written === 'string' && Object.hasOwn(conditions, written) ? conditions[written] : written;
  if (typeof condition === 'function') return condition as Condition;
  const hint = typeof written === 'string' ? didYouMean(written, Object.keys(conditions)) : '';
  throw new BatonError(
    `"when" must be a function, or a name in "named.conditions", not ${describe(written)}.${hint}`,
  );
}

function externalRoute(
  written: string,
  options: RuleOptions,
  source: string | null,
  { kinds }: RuleContext,
): Route {
  const [, scheme = '', host = '', path = ''] = EXTERNAL.exec(written) ?? [];
  if (
    options.name === undefined ||
    options.Controller !== undefined ||
    /[?#]/.test(path.replace(/<.*>/, ''))
  ) {
    throw new BatonError(
      'a full URL is only for links: give it a "name", and no Controller, query or fragment. To match a host, use "host".',
    );
  }
  const { name, defaults } = options;
  const pattern = { ...parsePattern(path, kinds), source: written };
  return new Route({
    pattern,
    source,
    name,
    defaults,
    scheme: scheme.toLowerCase(),
    host: parseHost(host, kinds),
    isExternal: true,
  });
}

/** The part of a pattern before `//` or a wildcard. */
function consumedPart(path: string, { tokens }: Pattern): string {
  if (!tokens.some(({ type }) => type === 'shift' || type === 'rest')) return path;
  // Constraints are skipped whole, since a regular expression may hold either mark.
  return /^(?:<[^>]*>|\\.|(?!\/\/|\$[*@]).)*/s.exec(path)?.[0] ?? path;
}

function join(parent: string, child: string): string {
  const base = parent.replace(/(?<!\/)\/+$/, '');
  if (child.startsWith('//') || child.startsWith('(/')) return base + child;
  return [base, child.replace(/^\//, '')].filter(Boolean).join('/');
}
