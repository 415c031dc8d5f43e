import { isThenable } from '../../async/maybe-promise.js';
import { BatonError, describe, locating } from '../../errors/baton-error.js';
import type { Constrained } from '../constraint.js';
import { literalSource } from '../php-regex.js';
import { flagOf, isAbsent, mapOf, stringOf, type Warn } from '../settings.js';
import { text } from '../tokens.js';
import { connect, type Connection, type MapperSettings } from './connection.js';
import type { HordeOptions, Mapper } from './options.js';
import { resource, type Connect } from './resource.js';
import { SubDomains } from './sub-domains.js';

function listOf(name: string, written: unknown): string[] {
  if (!Array.isArray(written)) throw new BatonError(`${name} must be a list, not ${describe(written)}.`);
  return Array.from(written, (each) => stringOf(`an item of ${name}`, each));
}

export function mapperSettings(options: HordeOptions): MapperSettings {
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

/** Runs the app's function, and gives what it connected. */
export function connectionsOf(define: unknown, settings: MapperSettings, warn: Warn): Connection[] {
  if (typeof define !== 'function')
    throw new BatonError(
      `hordeRoutes(options, define) needs a function that connects the routes, not ${describe(define)}.`,
    );
  const connections: Connection[] = [];
  let isOpen = true;
  const add: Connect = (name, path, options) => {
    const place = `route '${path}'`;
    if (!isOpen)
      throw new BatonError(`${place}: the table is already made. Connect every route inside the function.`);
    connections.push(
      locating(place, () =>
        connect(name, path, options, settings, (message) => warn(`${place}: ${message}`)),
      ),
    );
  };
  const mapper: Mapper = {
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
  return connections;
}
