import { existsSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { isFolder, suggestNeighbour } from '../../config/files.js';
import { isNull, mistake, shown, toData, type YamlNode } from '../../config/yaml/nodes.js';
import { displayPath, reading, readYaml } from '../../config/yaml/read.js';
import { BatonError, describe, locating } from '../../errors/baton-error.js';
import { own, type Values } from '../../pattern/match.js';
import { isMap } from '../../routing/rule-options.js';
import { isAbsent, mapOf, type Warn } from '../settings.js';
import { mapDeep } from './nested-values.js';

/** A map, and where it was written. */
export interface Written {
  data: Values;
  source: string;
}

/** A `Configuration` folder, on disk or as data. Names are like `Production/Routes.yaml`. */
export interface Configuration {
  /** The entries of a routes file, or null if there is no such file. */
  routes(name: string): Written[] | null;
  /** The settings files of a context, or with `''` those of the folder itself. */
  settings(context: string): Written[];
}

export function routesFromData(routes: unknown, where: string): Written[] {
  if (isAbsent(routes) || (isMap(routes) && Object.keys(routes).length === 0)) return [];
  if (!Array.isArray(routes)) throw new BatonError(`${where}: routes are a list, not ${describe(routes)}.`);
  return Array.from(routes, (route: unknown, index) => {
    const source = `${where}[${index}]`;
    return { source, data: locating(source, () => mapOf('a route', mapDeep(route))) };
  });
}

export function fromData(files: Readonly<Values>, key: string): Configuration {
  return {
    routes: (name) => (Object.hasOwn(files, name) ? routesFromData(files[name], `${key}/${name}`) : null),
    settings(context) {
      const name = `${context}Settings.yaml`;
      const source = `${key}/${name}`;
      return [{ source, data: locating(source, () => mapOf('the settings', mapDeep(own(files, name)))) }];
    },
  };
}

const SETTINGS = /^Settings(\.(?!(?:bak|old|orig)\.)[^.]+)*\.yaml$/;

/**
 * `place` is a package's folder, a `Configuration` folder, or a file. A file stands for the folder's
 * `Routes.yaml` or settings, and its contexts are the folders beside it.
 */
export function fromDisk(place: string, warn: Warn): Configuration {
  if (!existsSync(place))
    throw new BatonError(`${displayPath(place)}: there is no such file or folder.${suggestNeighbour(place)}`);
  const file = isFolder(place) ? null : place;
  const below = path.join(place, 'Configuration');
  const folder = file ? path.dirname(file) : existsSync(below) ? below : place;
  const warnAt = ({ source }: { source: string }, message: string): void => warn(`${source}: ${message}`);
  const documents = (each: string): YamlNode[] => readYaml(each, warnAt).filter((node) => !isNull(node));

  return {
    routes(name) {
      const each = file && name === 'Routes.yaml' ? file : path.join(folder, name);
      if (existsSync(each)) return documents(each).flatMap((node) => routesIn(node, warnAt));
      const slip = each.replace(/yaml$/, 'yml');
      if (existsSync(slip)) warn(`${displayPath(slip)}: this file is not read. Flow's files end in .yaml.`);
      return null;
    },
    settings(context) {
      const files = file && context === '' ? [file] : settingsFiles(path.join(folder, context));
      return files.flatMap(documents).map((node) => {
        const data = locating(node.source, () => mapOf('the settings', toData(node, warnAt)));
        return { data, source: lineOfRoutes(node) };
      });
    },
  };
}

/** Split files such as `Settings.Routes.yaml` come first, so that `Settings.yaml` has the last word. */
function settingsFiles(folder: string): string[] {
  const names = namesIn(folder).filter((name) => SETTINGS.test(name));
  const isMain = (name: string): number => Number(name === 'Settings.yaml');
  return names.sort((a, b) => isMain(a) - isMain(b)).map((name) => path.join(folder, name));
}

function lineOfRoutes(node: YamlNode): string {
  const entries = node.kind === 'map' ? node.entries : [];
  const entry = entries.find(({ key }) => ['Neos', 'TYPO3', 'Flow', 'mvc', 'routes'].includes(key));
  if (entry === undefined) return node.source;
  return entry.key === 'routes' ? entry.source : lineOfRoutes(entry.value);
}

function routesIn(node: YamlNode, warn: Parameters<typeof toData>[1]): Written[] {
  if (node.kind === 'map' && node.entries.length === 0) return [];
  if (node.kind !== 'list')
    throw mistake(node, `routes are a list, but this is ${shown(node)}. Start each route with a dash.`);
  return node.items
    .filter((item) => !isNull(item))
    .map((item) => {
      if (item.kind !== 'map')
        throw mistake(
          item,
          `a route is a map with a "uriPattern", not ${shown(item)}. Is a space missing after a colon?`,
        );
      const data = toData(item, warn) as Values;
      // Unquoted, `007` and `1.10` are numbers to YAML, which forgets how they were spelled.
      for (const { key, value } of item.entries) {
        const isText = key === 'uriPattern' || key === 'name';
        if (isText && value.kind === 'scalar' && value.value !== null && typeof data[key] !== 'string')
          data[key] = value.text;
      }
      return { data, source: item.source };
    });
}

function namesIn(folder: string): string[] {
  const isThere = reading(folder, () => existsSync(folder) && statSync(folder).isDirectory());
  return isThere ? reading(folder, () => readdirSync(folder)).sort() : [];
}

/** The folder of each package of an installation, by its key. */
export function packagesBelow(root: string): Record<string, string> {
  const groups = namesIn(path.join(root, 'Packages')).map((group) => path.join(root, 'Packages', group));
  return Object.fromEntries(
    [...groups, path.join(root, 'DistributionPackages')]
      .flatMap((group) => namesIn(group).map((key) => [key, path.join(group, key)] as const))
      .filter(([, folder]) => existsSync(path.join(folder, 'Configuration'))),
  );
}
