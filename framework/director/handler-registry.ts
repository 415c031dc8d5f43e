import type { MaybePromise } from '../async/maybe-promise.js';
import { BatonError, describe } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import { RequestHandler, type HandlerClass, type HasRequestHandler } from '../handlers/request-handler.js';
import type { HTTPRequest } from '../http/request.js';
import type { HTTPResponse } from '../http/response.js';
import { lostFactory, mayHaveBeenNamed, seemsMadeBy } from './renamed-classes.js';
import { isClass } from '../errors/instantiate.js';

type Handler = RequestHandler | HasRequestHandler;

/** Makes a handler for one request: the seam for dependency injection. */
export type HandlerFactory = (request: HTTPRequest) => MaybePromise<Handler>;

/** A class, a factory, or both, so that links and tools know what the factory makes. A function may also answer. */
export type HandlerEntry =
  | (new () => Handler)
  | HandlerFactory
  | ((request: HTTPRequest) => MaybePromise<Handler | HTTPResponse | Response>)
  | { class: HandlerClass; create: HandlerFactory };

export type Handlers = Readonly<Record<string, HandlerEntry>>;

/** How to make the handler that a rule leads to. */
export interface HandlerSource {
  /** The last part of its registered name, or the name of its class. */
  name: string;
  /** Null where only running a factory would tell. */
  class: HandlerClass | null;
  create: (request: HTTPRequest) => unknown;
}

const lastPart = (name: string): string => name.slice(name.lastIndexOf('\\') + 1);

/** Looks up the targets of rules. Only what was registered can be found: no name is ever imported. */
export class HandlerRegistry {
  readonly #byName = new Map<string, HandlerSource>();
  readonly #byFunction = new Map<unknown, HandlerSource>();
  /** The factories that come without their class, and so find it by its name alone. */
  readonly #factories: HandlerSource[] = [];
  /** The entries that a name has led to. */
  readonly #named = new Set<HandlerSource>();
  /** Classes that no factory has claimed. */
  readonly #unclaimed: HandlerClass[] = [];

  constructor(handlers: Handlers = {}) {
    for (const [name, entry] of Object.entries(handlers)) {
      const source = sourceOf(entry, lastPart(name));
      this.#byName.set(name.replace(/^\\/, ''), source);
      if (source.class !== null && !this.#byFunction.has(source.class))
        this.#byFunction.set(source.class, source);
      if (source.create === entry) this.#factories.push(source);
    }
  }

  /** A name is looked up whole, then without `%$`, then by its last part. A registered class is made by its factory. */
  resolve(target: unknown): HandlerSource {
    if (typeof target === 'string') {
      const source = this.find(target);
      if (source) {
        this.#named.add(source);
        return source;
      }
      const hint = /^(\/|https?:)/.test(target)
        ? ` For a redirect, write '->${target}'.`
        : didYouMean(lastPart(target.replace(/^%\$/, '')), this.#byName.keys());
      throw new BatonError(
        `no handler named "${target}".${hint || ' Add it to the Director\'s "handlers".'}`,
        { code: 'unknown-handler' },
      );
    }
    let source = this.#byFunction.get(target);
    if (source) return source;
    source = sourceOf(target, null);
    if (source.class !== null) source = this.#withFactory(source, source.class);
    this.#byFunction.set(target, source);
    return source;
  }

  #withFactory(source: HandlerSource, handler: HandlerClass): HandlerSource {
    // esbuild puts an underscore before the name of a class that mentions itself.
    const factory = this.#byName.get(source.name) ?? this.#byName.get(source.name.replace(/^_/, ''));
    if (factory?.class === null) {
      this.#named.add(factory);
      return { ...source, create: factory.create };
    }
    this.#refuseRenamed(handler, ({ create }) => seemsMadeBy(handler, create));
    this.#unclaimed.push(handler);
    return source;
  }

  /** Once all rules are resolved: a factory that no name has led to may belong to a class that has lost its name. */
  checkFactories(): void {
    for (const handler of this.#unclaimed)
      this.#refuseRenamed(handler, (factory) => !this.#named.has(factory));
  }

  #refuseRenamed(handler: HandlerClass, isCandidate: (factory: HandlerSource) => boolean): void {
    const lost = this.#factories.find((each) => mayHaveBeenNamed(handler, each.name) && isCandidate(each));
    if (lost) throw lostFactory(handler, lost.name);
  }

  find(name: string): HandlerSource | undefined {
    const bare = name.replace(/^(%\$)?\\?/, '');
    return this.#byName.get(name) ?? this.#byName.get(bare) ?? this.#byName.get(lastPart(bare));
  }

  get entries(): ReadonlyMap<string, HandlerSource> {
    return this.#byName;
  }
}

function sourceOf(entry: unknown, registered: string | null): HandlerSource {
  const name = registered ?? (typeof entry === 'function' ? entry.name : '');
  if (typeof entry === 'function') {
    const prototype: unknown = entry.prototype;
    const isHandler = entry === RequestHandler || prototype instanceof RequestHandler;
    if (
      isHandler ||
      typeof (prototype as Partial<HasRequestHandler> | undefined)?.getRequestHandler === 'function'
    ) {
      return {
        name,
        class: isHandler ? (entry as HandlerClass) : null,
        create: () => new (entry as new () => unknown)(),
      };
    }
    if (isClass(entry)) {
      throw new BatonError(`the class ${entry.name} must extend Controller or RequestHandler.`);
    }
    return { name, class: null, create: entry as HandlerFactory };
  }
  const { class: made, create } = (entry ?? {}) as { class?: unknown; create?: unknown };
  if (typeof made === 'function' && typeof create === 'function') {
    return { ...sourceOf(made, registered), create: create as HandlerFactory };
  }
  throw new BatonError(
    `the handler${name && ` "${name}"`} must be a class, a factory or { class, create }, not ${describe(entry)}.`,
  );
}
