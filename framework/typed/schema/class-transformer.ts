import { createRequire } from 'node:module';
import type { TransformationType, TypeMetadata } from 'class-transformer';
import type { MetadataStorage } from 'class-transformer/types/MetadataStorage.js';
import type { Class, Transform } from './model.js';

/** What class-transformer's decorators say of one property. */
export interface Transformation {
  /** From `@Expose({ name })`. */
  name: string | undefined;
  isExcluded: boolean;
  type: TypeMetadata | undefined;
  transform: Transform['apply'] | null;
}

// eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- importing the enum would load the package
const TO_CLASS = 0 as TransformationType.PLAIN_TO_CLASS;

/**
 * Baton reads the decorators and does the work itself. `plainToInstance` copies undeclared keys, turns `'false'`
 * into true, calls a body's own `constructor` member, and takes time quadratic in the number of keys.
 */
function storage(): MetadataStorage {
  const load = createRequire(import.meta.url);
  return (load('class-transformer/cjs/storage.js') as { defaultMetadataStorage: MetadataStorage })
    .defaultMetadataStorage;
}

/** The properties that have `@Type`, `@Transform` or `@Expose`, here or in a parent class. */
export function transformedProperties(type: Class): string[] {
  type ByClass = Map<Class, Map<string | undefined, unknown>>;
  return ['_typeMetadatas', '_transformMetadatas', '_exposeMetadatas']
    .flatMap((list) => [...(Reflect.get(storage(), list) as ByClass)])
    .filter(([owner]) => owner === type || type.prototype instanceof owner)
    .flatMap(([, properties]) => [...properties.keys()].filter((property) => property !== undefined));
}

export function transformationOf(type: Class, property: string): Transformation {
  const all = storage();
  const isExposed = all.getExposedProperties(type, TO_CLASS).includes(property);
  const exposure = all.findExposeMetadata(type, property) as
    ReturnType<typeof all.findExposeMetadata> | undefined;
  // No group is ever asked for, so what belongs to one is left out, as class-transformer would.
  const steps = all
    .findTransformMetadatas(type, property, TO_CLASS)
    .filter(({ options }) => !options.groups?.length);
  const transform: Transform['apply'] = (sent, obj) =>
    steps.reduce(
      (value, { transformFn }): unknown =>
        transformFn({ value, key: property, obj, type: TO_CLASS, options: {} }),
      sent,
    );
  return {
    name: isExposed ? exposure?.options.name : undefined,
    isExcluded:
      all.getExcludedProperties(type, TO_CLASS).includes(property) ||
      Boolean(exposure?.options.groups?.length) ||
      (!isExposed && hidesByDefault(type)),
    type: all.findTypeMetadata(type, property),
    transform: steps.length > 0 ? transform : null,
  };
}

function hidesByDefault(type: Class): boolean {
  const strategy = storage().getStrategy(type);
  const parent = Object.getPrototypeOf(type) as Class;
  return strategy === 'none'
    ? parent !== Function.prototype && hidesByDefault(parent)
    : strategy === 'excludeAll';
}
