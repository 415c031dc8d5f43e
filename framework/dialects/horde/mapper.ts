import { isThenable } from '../../async/maybe-promise.js';
import { BatonError, describe, locating } from '../../errors/baton-error.js';
import type { Values } from '../../pattern/match.js';
import { isMap } from '../../routing/rule-options.js';
import type { Constrained } from '../constraint.js';
import { literalSource } from '../php-regex.js';
import { flagOf, isAbsent, mapOf, stringOf, warnOfUnknown, type Warn } from '../settings.js';
import { text } from '../tokens.js';
import { connect, type ConnectedRoute, type MapperSettings } from './connection.js';
import type { HordeOptions, Mapper } from './options.js';
import { resource, type Connect } from './resource.js';
import { SubDomains } from './sub-domains.js';

export const MAPPER_OPTIONS = [
  'controllers',
  'explicit',
  'prefix',
  'appendSlash',
  'subDomains',
  'subDomainsIgnore',
  'domainMatch',
];

/** What the app's function connected. */
export interface Mapped {
  settings: MapperSettings;
  connections: ConnectedRoute[];
  /** Those of the connections that Horde itself does not make. */
  aliases: Set<ConnectedRoute>;
}

function listOf(name: string, written: unknown): string[] {
  if (!Array.isArray(written)) throw new BatonError(`${name} must be a list, not ${describe(written)}.`);
  return Array.from(written, (each) => stringOf(`an item of ${name}`, each));
}

function mapperSettings(options: HordeOptions): MapperSettings {
  const prefix = stringOf('"prefix"', options.prefix ?? '')
    .split('/')
    .filter(Boolean);
  const ignored = listOf('"subDomainsIgnore"', options.subDomainsIgnore ?? []).map((each) =>
    each.toLowerCase(),
  );
  return {
    controllers: isAbsent(options.controllers) ? null : oneOf(listOf('"controllers"', options.controllers)),
    isExplicit: flagOf('"explicit"', options.explicit) === true,
    prefix: prefix.map((segment) => `/${text(segment).text}`).join(''),
    appendsSlash: flagOf('"appendSlash"', options.appendSlash) === true,
    subDomains: flagOf('"subDomains"', options.subDomains)
      ? new SubDomains(ignored, options.domainMatch)
      : null,
  };
}

/** The first name that fits wins, as in Horde. */
function oneOf(names: readonly string[]): Constrained {
  const sources = names.map((name) => literalSource(text(name).text));
  const source = sources.join('|') || '(?!)';
  const maxLength = names.reduce((most, name) => Math.max(most, text(name).text.length), 0);
  const whole = new RegExp(`^(?:${source})$`);
  return {
    kind: names.join('|'),
    constraint: whole,
    extent: { type: 'expression', sticky: new RegExp(source, 'y'), whole, maxLength },
    stops: '',
  };
}

/** Runs the app's function. The routes are made afterwards, since it may set an option at any point. */
export function runMapper(define: unknown, given: HordeOptions, warn: Warn): Mapped {
  if (typeof define !== 'function')
    throw new BatonError(
      `hordeRoutes(options, define) needs a function that connects the routes, not ${describe(define)}.`,
    );
  const calls: { name: string | null; path: string; options: Values; isAlias: boolean; explicit: unknown }[] =
    [];
  let isOpen = true;
  const add: Connect = (name, path, options, isAlias = false) => {
    const place = `route '${path}'`;
    if (!isOpen)
      throw new BatonError(`${place}: the table is already made. Connect every route inside the function.`);
    calls.push({ name, path, options: snapshotOf(options), isAlias, explicit: mapper.explicit });
  };
  const mapper: Mapper = {
    ...given,
    connect(first: unknown, second?: unknown, third?: unknown) {
      const [name, path, options] =
        typeof second === 'string' ? [first, second, third] : [null, first, second];
      add(
        isAbsent(name) ? null : stringOf("a route's name", name),
        stringOf("a route's path", path),
        mapOf("a route's options", options),
      );
    },
    resource(member, collection, options) {
      const [one, many] = [
        stringOf("a resource's member name", member),
        stringOf("a resource's collection name", collection),
      ];
      const place = `resource '${many}'`;
      locating(place, () =>
        resource(one, many, mapOf('the options', options), add, (message) => warn(`${place}: ${message}`)),
      );
    },
  };
  const result = (define as (mapper: Mapper) => unknown)(mapper);
  if (isThenable(result)) {
    // Its later calls fail, and nobody is left to hear of it.
    result.then(undefined, () => undefined);
    throw new BatonError('the function that connects the routes cannot be async. Load what it needs first.');
  }
  isOpen = false;
  warnOfUnknown({ ...mapper }, [...MAPPER_OPTIONS, 'connect', 'resource'], (message) =>
    warn(`the mapper: ${message}`),
  );

  const settings = mapperSettings(mapper);
  const own = new Set(calls.filter(({ isAlias }) => !isAlias).map(({ path }) => outlineOf(path)));
  const mapped: Mapped = { settings, connections: [], aliases: new Set() };
  for (const { name, path, options, isAlias, explicit } of calls) {
    if (isAlias && own.has(outlineOf(path))) continue;
    const place = `route '${path}'`;
    // As in Horde, this one option counts from where it is set.
    const current = { ...settings, isExplicit: Boolean(explicit) };
    const connection = locating(place, () =>
      connect(name, path, options, current, (message) => warn(`${place}: ${message}`)),
    );
    mapped.connections.push(connection);
    if (isAlias) mapped.aliases.add(connection);
  }
  return mapped;
}

/** The app may change one object from call to call. */
function snapshotOf(options: Values): Values {
  const copy = { ...options };
  for (const key of ['requirements', 'conditions']) if (isMap(copy[key])) copy[key] = { ...copy[key] };
  return copy;
}

/** The same for paths that differ only in the names of their parts. */
const outlineOf = (path: string): string => path.replace(/^\/|(?<=:)\(?\w+\)?/g, '');
