import { BatonError, describe, locating } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import type { Values } from '../../pattern/match.js';
import { isMap } from '../../routing/rule-options.js';
import { phpText } from '../php-url.js';
import { isAbsent, mapOf, MAX_DEPTH, stringOf, warnOfUnknown, type Warn } from '../settings.js';
import { checkLength } from '../tokens.js';
import type { Configuration, Written } from './configuration.js';
import { mapDeep, overrule } from './nested-values.js';

/** Several subroutes in one route multiply. */
const MAX_ROUTES = 50_000;

/** The routes of a file in each context, the most specific first. Null if no context has the file. */
export function routesOf(home: Configuration, name: string, contexts: readonly string[]): Written[] | null {
  const files = contexts.toReversed().map((context) => home.routes(context + name));
  return files.every((file) => file === null) ? null : files.flatMap((file) => file ?? []);
}

export function patternOf({ uriPattern }: Values): string {
  if (isMap(uriPattern))
    throw new BatonError('"uriPattern" is a map. Put a pattern that starts with "{" in quotes.');
  if (uriPattern === null) throw new BatonError(`"uriPattern" has no value. For the home page, write ''.`);
  const pattern = stringOf('"uriPattern"', uriPattern);
  checkLength(pattern);
  return pattern;
}

/** Replaces each route that has `subRoutes` by one for every combination of them. */
export class SubRoutes {
  readonly #merged = new Map<string, Written[]>();
  /** The files that are being merged, outermost first. */
  readonly #open: string[] = [];

  constructor(
    private readonly packages: ReadonlyMap<string, Configuration>,
    private readonly contexts: readonly string[],
    private readonly warn: Warn,
  ) {}

  merge(routes: readonly Written[]): Written[] {
    const merged: Written[] = [];
    for (const route of routes) {
      for (const each of this.#combinations(route)) merged.push(each);
      checkCount(merged.length, route);
    }
    return merged;
  }

  #combinations(route: Written): Written[] {
    const { subRoutes, ...data } = route.data;
    const { source } = route;
    const warn = (message: string): void => this.warn(`${source}: ${message}`);
    let combined = [{ data, source }];
    for (const [key, written] of Object.entries(locating(source, () => mapOf('"subRoutes"', subRoutes)))) {
      const include = locating(source, () => mapOf(`the subroutes "${key}"`, written));
      warnOfUnknown(include, ['package', 'suffix', 'variables'], warn);
      if (!locating(source, () => patternOf(data)).includes(`<${key}>`))
        warn(`the uriPattern has no <${key}>, so the patterns of those subroutes are not used.`);
      const variables = locating(source, () => variablesOf(include.variables));
      const children = this.#included(include, source);
      checkCount(children.length * combined.length, route);
      const parents = combined;
      combined = children.flatMap((child) =>
        parents.map((parent) => ({
          source: child.source,
          data: locating(child.source, () => below(parent.data, key, child.data, variables)),
        })),
      );
    }
    return combined;
  }

  #included(include: Values, source: string): Written[] {
    const { home, name, label } = locating(source, () => this.#fileOf(include));
    let routes = this.#merged.get(label);
    if (routes) return routes;
    const written = routesOf(home, name, this.contexts);
    if (written === null) this.warn(`${source}: there is no ${label}, so it adds no routes.`);
    this.#open.push(label);
    this.#merged.set(label, (routes = this.merge(written ?? [])));
    this.#open.pop();
    return routes;
  }

  #fileOf({ package: written, suffix }: Values): { home: Configuration; name: string; label: string } {
    const key = stringOf('the "package" of the subroutes', written);
    const home = this.packages.get(key);
    if (home === undefined) {
      const hint = didYouMean(key, this.packages.keys()) || ' Add it to "packages".';
      throw new BatonError(`no package is named ${describe(key)}.${hint}`);
    }
    const name = isAbsent(suffix) ? 'Routes.yaml' : `Routes.${stringOf('"suffix"', suffix)}.yaml`;
    if (/[/\\\0]/.test(name))
      throw new BatonError(`a suffix is part of a file's name, so it cannot be ${describe(suffix)}.`);
    const label = `${key}/${name}`;
    if (this.#open.includes(label))
      throw new BatonError(`subroutes include themselves: ${[...this.#open, label].join(' → ')}.`);
    if (this.#open.length >= MAX_DEPTH) throw new BatonError(`subroutes nest more than ${MAX_DEPTH} deep.`);
    return { home, name, label };
  }
}

function checkCount(count: number, { source }: Written): void {
  if (count > MAX_ROUTES)
    throw new BatonError(`${source}: these subroutes make more than ${MAX_ROUTES} routes.`);
}

const variablesOf = (written: unknown): Map<string, string> =>
  new Map(
    Object.entries(mapOf('"variables"', written)).map(([name, value]) => [name, phpText(name, value ?? '')]),
  );

const filled = (text: string, variables: ReadonlyMap<string, string>): string =>
  text.replace(/<([^<>]+)>/g, (written, name: string) => variables.get(name) ?? written);

function below(parent: Values, key: string, child: Values, variables: ReadonlyMap<string, string>): Values {
  const nameOf = ({ name }: Values, fallback: string): string => stringOf('"name"', name ?? fallback);
  const fill = (leaf: unknown): unknown => (typeof leaf === 'string' ? filled(leaf, variables) : leaf);
  const own = patternOf(child);
  const pattern = filled(patternOf(parent), new Map([[key, filled(own, variables)]]));
  const merged: Values = {
    ...child,
    name: filled(`${nameOf(parent, 'Unnamed Route')} :: ${nameOf(child, 'Unnamed Subroute')}`, variables),
    uriPattern: own === '' ? pattern.replace(/\/+$/, '') : pattern,
    defaults: mapDeep(mapOf('"defaults"', child.defaults), fill),
    routeParts: Object.fromEntries(
      Object.entries(mapOf('"routeParts"', child.routeParts)).map(([name, part]) => [
        fill(name),
        mapDeep(part, fill),
      ]),
    ),
  };
  return overrule(parent, merged) as Values;
}
