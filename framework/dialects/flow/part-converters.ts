import { andThen } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import { instantiate } from '../../errors/instantiate.js';
import { didYouMean } from '../../errors/suggest.js';
import { wholeText, type Converter } from '../../pattern/converters.js';
import type { Values } from '../../pattern/match.js';
import { isAbsent, mapOf, registered, stringOf } from '../settings.js';
import type { FlowOptions } from './options.js';

/** Makes the converters that a route's `routeParts` ask for, from what the app supplied. */
export class PartConverters {
  /** One for each class and template, so that all links to such objects share their queries. */
  readonly #ofObjects = new Map<string, Converter>();

  constructor(private readonly options: FlowOptions) {}

  of(name: string, { handler, options, objectType, uriPattern }: Values): Converter | null {
    if (!isAbsent(handler))
      return this.#make('partHandlers', stringOf('"handler"', handler), mapOf('"options"', options), name);
    if (isAbsent(objectType)) return null;
    const type = stringOf('"objectType"', objectType);
    const template = stringOf('"uriPattern"', uriPattern ?? '') || undefined;
    const key = JSON.stringify([type, template]);
    const converter = this.#ofObjects.get(key) ?? this.#make('objectTypes', type, template);
    this.#ofObjects.set(key, converter);
    return converter;
  }

  #make(option: 'partHandlers' | 'objectTypes', name: string, ...settings: unknown[]): Converter {
    const entries = mapOf(`"${option}"`, this.options[option]);
    const factory = registered(entries, name);
    if (typeof factory !== 'function') {
      const hint = didYouMean(name.slice(name.lastIndexOf('\\') + 1), Object.keys(entries));
      throw new BatonError(`"${option}" has no function for ${name}.${factory === undefined ? hint : ''}`);
    }
    const made = instantiate(factory, ...settings) as Partial<Converter> | null | undefined;
    if (typeof made?.parse !== 'function' || typeof made.format !== 'function')
      throw new BatonError(
        `the function for ${name} must give parse(text) and format(value), not ${describe(made)}.${made && 'matchValue' in Object(made) ? ' They do the jobs of matchValue and resolveValue.' : ''}`,
      );
    const { pattern, segments = 1 } = made;
    if (!(segments >= 1 && (Number.isSafeInteger(segments) || segments === Infinity)))
      throw new BatonError(
        `the "segments" of ${name} must be a count or Infinity, not ${describe(segments)}.`,
      );
    const form = pattern ? wholeText(pattern.source, pattern.flags) : null;
    const converter = made as Converter;
    return {
      segments,
      // PHP's handlers say no with false.
      parse: (text) =>
        form?.test(text) === false
          ? null
          : andThen(converter.parse(text), (value) => (value === false ? null : value)),
      format: (value) => converter.format(value),
      watchRules: (isTaken) => converter.watchRules?.(isTaken),
    };
  }
}
