import { BatonError, describe, locating } from '../../errors/baton-error.js';
import { own, type Values } from '../../pattern/match.js';
import { isMap } from '../../routing/rule-options.js';
import { isAbsent, mapOf, stringOf, warnOfUnknown, type Warn } from '../settings.js';
import {
  fromData,
  fromDisk,
  packagesBelow,
  routesFromData,
  type Configuration,
  type Written,
} from './configuration.js';
import { mapDeep, overrule, valueAt } from './nested-values.js';
import type { FlowOptions } from './options.js';
import { byPosition } from './positions.js';
import { routesOf, SubRoutes } from './sub-routes.js';

const VENDORS = ['TYPO3', 'Neos'];

/** Every route in the order in which Flow tries them, with subroutes merged in. */
export function loadRoutes(options: FlowOptions, warn: Warn): Written[] {
  const root = isAbsent(options.root) ? null : stringOf('"root"', options.root);
  const contexts = contextsOf(options.context);
  const main = root === null ? null : fromDisk(root, warn);
  const given = { ...(root !== null && packagesBelow(root)), ...mapOf('"packages"', options.packages) };
  const packages = new Map(
    Object.entries(given).map(([key, each]) => [
      key,
      typeof each === 'string' ? fromDisk(each, warn) : fromData(mapOf(`the package "${key}"`, each), key),
    ]),
  );

  const { routes, settings } = options;
  const routesHome = typeof routes === 'string' ? fromDisk(routes, warn) : isAbsent(routes) ? main : null;
  const listed = routesHome
    ? routesOf(routesHome, 'Routes.yaml', contexts)
    : routesFromData(routes, 'routes');
  const settingsHome =
    typeof settings === 'string' ? fromDisk(settings, warn) : isAbsent(settings) ? main : null;
  const layers = settingsOf([...packages.values(), ...(settingsHome ? [settingsHome] : [])], contexts);
  if (settingsHome === null) layers.push(settingsFromData(settings));

  if (typeof settings === 'string' && layers.every(({ data }) => Object.keys(data).length === 0))
    warn(`${settings}: nothing stands under Neos.Flow.mvc.routes, so the settings include no routes.`);

  const all = [...(listed ?? []), ...includesOf(layers, warn)];
  const place = typeof routes === 'string' ? routes : root;
  if (all.length === 0 && listed === null)
    throw new BatonError(`${place ?? ''}: there is no Routes.yaml here, and the settings include no routes.`);
  return new SubRoutes(packages, contexts, warn).merge(all);
}

/** `Production/Staging` gives the folders `''`, `Production/` and `Production/Staging/`. */
function contextsOf(context: unknown): string[] {
  if (isAbsent(context)) return [''];
  if (typeof context !== 'string' || !/^(Development|Production|Testing)(\/\w[\w.-]*)*$/.test(context)) {
    throw new BatonError(
      `"context" is Development, Production or Testing, or one below them such as "Production/Staging", not ${describe(context)}.`,
    );
  }
  const names = context.split('/');
  return ['', ...names.map((_, index) => `${names.slice(0, index + 1).join('/')}/`)];
}

/** What each file has under `Neos.Flow.mvc.routes`, the weakest first. */
function settingsOf(homes: readonly Configuration[], contexts: readonly string[]): Written[] {
  return contexts.flatMap((context) => homes.flatMap((home) => home.settings(context).map(routeSettings)));
}

function routeSettings({ data, source }: Written): Written {
  const found = VENDORS.map((vendor) => valueAt(data, [vendor, 'Flow', 'mvc', 'routes']));
  const maps = found.map((each) => locating(source, () => mapOf('Neos.Flow.mvc.routes', each)));
  return { source, data: maps.reduce((all, each) => overrule(all, each) as Values) };
}

function settingsFromData(settings: unknown): Written {
  const written = { data: mapOf('"settings"', mapDeep(settings)), source: 'settings' };
  const isWhole = VENDORS.some((vendor) => valueAt(written.data, [vendor, 'Flow']) !== undefined);
  return isWhole ? routeSettings(written) : written;
}

/** For each package that the settings switch on, a route that includes its routes. */
function includesOf(layers: readonly Written[], warn: Warn): Written[] {
  const merged = layers.reduce<Values>((all, { data }) => overrule(all, data) as Values, {});
  const sourceOf = (key: string): string =>
    layers.findLast(({ data }) => Object.hasOwn(data, key))?.source ?? '';
  const positions = new Map(
    Object.entries(merged).map(([key, each]) => [key, isMap(each) ? own(each, 'position') : undefined]),
  );
  const sources = [...new Set([...positions.keys()].map(sourceOf))].join(', ');
  return locating(sources, () => byPosition(positions)).flatMap((key) => {
    const [setting, source] = [merged[key], sourceOf(key)];
    if (setting === false) return [];
    const options = locating(source, () =>
      setting === true ? {} : mapOf(`"${key}" is true or false, or it`, setting),
    );
    warnOfUnknown(options, ['position', 'suffix', 'variables'], (message) => warn(`${source}: ${message}`));
    const include = { package: key, suffix: options.suffix, variables: options.variables };
    return [{ source, data: { name: key, uriPattern: '<Routes>', subRoutes: { Routes: include } } }];
  });
}
