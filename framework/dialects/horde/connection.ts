import { BatonError, describe } from '../../errors/baton-error.js';
import { isClass } from '../../errors/instantiate.js';
import { didYouMean, slips } from '../../errors/suggest.js';
import type { Values } from '../../pattern/match.js';
import { readMethods } from '../../pattern/methods.js';
import { WholePath, type Captured } from '../../pattern/whole-path.js';
import type { RequestFacts } from '../../routing/plain-lookup.js';
import { Route, type Condition } from '../../routing/route.js';
import { constrainedBy, type Constrained } from '../constraint.js';
import { isScalar, phpText } from '../php-url.js';
import { flagOf, isAbsent, mapOf, stringOf, warnOfUnknown, type Warn } from '../settings.js';
import { isCatchAll } from '../tokens.js';
import { namesOf, parsePath, tokensOf, type Part } from './route-path.js';
import type { SubDomains } from './sub-domains.js';

/** What the options of a mapper come to. */
export interface MapperSettings {
  controllers: Constrained | null;
  isExplicit: boolean;
  prefix: string;
  appendsSlash: boolean;
  subDomains: SubDomains | null;
}

/** One call of `connect`: a route as the table matches it, with what it takes to write its URL. */
export interface ConnectedRoute {
  route: Route;
  parts: readonly Part[];
  /** The params of the path. */
  names: readonly string[];
  defaults: Readonly<Values>;
  requirements: ReadonlyMap<string, Constrained>;
  filter: ((params: Values) => unknown) | null;
  isAbsolute: boolean;
}

const OPTIONS = ['requirements', 'conditions', '_filter', '_static', '_explicit', '_absolute'];

export function connect(
  name: string | null,
  path: string,
  options: Values,
  mapper: MapperSettings,
  warn: Warn,
): ConnectedRoute {
  const isStatic = flagOf('"_static"', options._static) === true;
  const parts = isStatic ? [] : parsePath(path);
  const names = namesOf(parts);
  const filter = options._filter ?? (typeof options.filter === 'function' ? options.filter : null);
  if (filter !== null && typeof filter !== 'function')
    throw new BatonError(`a filter is a function, not ${describe(filter)}.`);
  for (const each of [filter, mapOf('"conditions"', options.conditions).function].filter(isClass))
    throw new BatonError(`a filter or a condition is a function, not the class ${each.name}.`);
  if (name === null && (filter || isStatic))
    warn(`${filter ? 'a filter' : 'a static route'} works only with a name.`);

  const isExplicit = flagOf('"_explicit"', options._explicit) === true || mapper.isExplicit;
  const defaults = defaultsOf(options, isExplicit || isStatic ? null : names, warn);
  const requirements = new Map(
    Object.entries(mapOf('"requirements"', options.requirements)).map(([key, written]) => {
      if (!names.includes(key))
        warn(`the path has no "${key}" for its requirement.${didYouMean(key, names)}`);
      return [key, constrainedBy(key, written, warn)];
    }),
  );
  const conditions = mapOf('"conditions"', options.conditions);
  warnOfUnknown(conditions, ['method', 'subDomain', 'function'], warn);

  const tokens = tokensOf(parts, { ...mapper, defaults, requirements });
  const gather = (captured: Captured): Values => {
    const params: Values = {};
    for (const key of names) {
      const value = captured.value(key) ?? '';
      params[key] = value === '' && Object.hasOwn(defaults, key) ? defaults[key] : value;
    }
    return { ...params, ...defaults, ...params };
  };
  const route = new Route({
    pattern: {
      source: path,
      methods: isAbsent(conditions.method) ? null : readMethods(conditions.method),
      tokens,
    },
    whole: new WholePath({ stages: [tokens], ignores: 'last', plusIsSpace: true, gather }),
    source: `route '${path}'`,
    name,
    defaults,
    when: conditionsOf(conditions, mapper.subDomains, warn),
    isExternal: isStatic,
    fallback: isCatchAll(tokens, ['controller']),
  });
  const isAbsolute = flagOf('"_absolute"', options._absolute) === true;
  return {
    route,
    parts,
    names,
    defaults,
    requirements,
    filter: filter as ConnectedRoute['filter'],
    isAbsolute,
  };
}

/** With the `names` of the path, the implicit defaults are added. */
function defaultsOf(options: Values, names: readonly string[] | null, warn: Warn): Values {
  const entries = Object.entries(options).filter(
    ([key, value]) =>
      value !== undefined && !OPTIONS.includes(key) && !(key === 'filter' && typeof value === 'function'),
  );
  for (const [key, value] of entries) {
    const meant = [...OPTIONS, 'controller'].find((option) => option !== key && slips(key, option) <= 1);
    if (meant !== undefined && key !== 'filter')
      warn(`"${key}" is taken for a default. Did you mean "${meant}"?`);
    else if (!isScalar(value) && value !== null)
      warn(`the default "${key}" is ${describe(value)}, which no URL can hold.`);
  }
  const defaults = Object.fromEntries(
    entries.map(([key, value]) => [key, isScalar(value) ? phpText(key, value) : value]),
  );
  if (names === null) return defaults;
  const implicit = {
    ...(!names.includes('controller') && { controller: 'content' }),
    action: 'index',
    ...(names.includes('id') && { id: null }),
  };
  return { ...defaults, ...implicit, ...defaults };
}

function conditionsOf(
  { subDomain, function: own }: Values,
  subDomains: SubDomains | null,
  warn: Warn,
): Condition[] {
  if (!isAbsent(own) && typeof own !== 'function')
    throw new BatonError(`the condition "function" must be a function, not ${describe(own)}.`);
  const listed = typeof subDomain === 'string' || Array.isArray(subDomain) ? [subDomain].flat() : null;
  const allowed = listed?.map((each) => stringOf('a sub-domain', each).toLowerCase());
  const isNeeded = allowed !== undefined || flagOf('the condition "subDomain"', subDomain) === true;
  if (isNeeded && !subDomains)
    warn('it needs a sub-domain, so it never matches without the option "subDomains".');

  const hasSubDomain = (request: RequestFacts, params: Values): boolean => {
    const found = (params.subDomain = subDomains?.of(request.host) ?? null);
    return !isNeeded || (found !== null && (allowed?.includes(found) ?? true));
  };
  return [...(subDomains || isNeeded ? [hasSubDomain] : []), ...(own ? [own as Condition] : [])];
}
