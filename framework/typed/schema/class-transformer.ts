import type { TransformationType, TypeMetadata } from 'class-transformer';
import type { MetadataStorage } from 'class-transformer/types/MetadataStorage.js';
import type { Class, Direction, Transform } from './model.js';
import { transformerStorages } from './transformer-copies.js';

/** What class-transformer's decorators say of one property. */
export interface Transformation {
  /** From `@Expose({ name })`. */
  name: string | undefined;
  isExcluded: boolean;
  type: TypeMetadata | undefined;
  transform: Transform['apply'] | null;
}

/** `PLAIN_TO_CLASS` and `CLASS_TO_PLAIN`. Importing the enum would load the package. */
const TYPES = { input: 0, output: 1 } as unknown as Record<Direction, TransformationType>;

/**
 * Baton reads the decorators and does the work itself. `plainToInstance` copies undeclared keys, turns `'false'`
 * into true, calls a body's own `constructor` member, and takes time quadratic in the number of keys.
 */
export class Transformations {
  readonly #storages = transformerStorages();
  readonly #way: TransformationType;

  constructor(
    private readonly type: Class,
    direction: Direction,
  ) {
    this.#way = TYPES[direction];
  }

  /** The properties that have `@Type`, `@Transform` or `@Expose`, here or in a parent class. */
  properties(): string[] {
    type ByClass = Map<Class, Map<string | undefined, unknown>>;
    return ['_typeMetadatas', '_transformMetadatas', '_exposeMetadatas']
      .flatMap((list) => this.#storages.flatMap((storage) => [...(Reflect.get(storage, list) as ByClass)]))
      .filter(([owner]) => owner === this.type || this.type.prototype instanceof owner)
      .flatMap(([, properties]) => [...properties.keys()].filter((property) => property !== undefined));
  }

  of(property: string): Transformation {
    const [type, way] = [this.type, this.#way];
    const all = <T>(ask: (storage: MetadataStorage) => T | T[] | undefined): T[] =>
      this.#storages.flatMap((storage) => ask(storage) ?? []);
    const isExposed = all((storage) => storage.getExposedProperties(type, way)).includes(property);
    const [exposure] = all((storage) => storage.findExposeMetadata(type, property));
    // No group is ever asked for, so what belongs to one is left out, as class-transformer would.
    const steps = all((storage) => storage.findTransformMetadatas(type, property, way)).filter(
      ({ options }) => !options.groups?.length,
    );
    const transform: Transform['apply'] = (given, obj) =>
      steps.reduce(
        (value, { transformFn }): unknown =>
          transformFn({ value, key: property, obj, type: way, options: {} }),
        given,
      );
    return {
      name: isExposed ? exposure?.options.name : undefined,
      isExcluded:
        all((storage) => storage.getExcludedProperties(type, way)).includes(property) ||
        Boolean(exposure?.options.groups?.length) ||
        (!isExposed && this.#hidesByDefault(type)),
      type: all((storage) => storage.findTypeMetadata(type, property))[0],
      transform: steps.length > 0 ? transform : null,
    };
  }

  #hidesByDefault(type: Class): boolean {
    const strategies = this.#storages.map((storage) => storage.getStrategy(type));
    const parent = Object.getPrototypeOf(type) as Class;
    return strategies.every((strategy) => strategy === 'none')
      ? parent !== Function.prototype && this.#hidesByDefault(parent)
      : strategies.includes('excludeAll');
  }
}
