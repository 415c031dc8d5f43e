import type { TypeMetadata } from 'class-transformer';
import { BatonError, describe } from '../../errors/baton-error.js';
import { transformationOf, transformedProperties, type Transformation } from './class-transformer.js';
import { loadValidator, rulesOf, type ValidationRule } from './class-validator.js';
import { keywordsOf } from './rule-keywords.js';
import { REQUIRED, type Class, type Field, type ObjectModel, type Model } from './model.js';

/** A `@Type` names a class that does not exist yet. It may by the time the Director is made. */
export class NotDefinedError extends BatonError {}

type Known = Map<Class, ObjectModel>;

const ANY: Model = { kind: 'any' };

const BY_CONSTRUCTOR = new Map<unknown, Model>([
  [String, { kind: 'string' }],
  [Number, { kind: 'number' }],
  [Boolean, { kind: 'boolean' }],
  [Date, { kind: 'date' }],
  [BigInt, { kind: 'bigint' }],
  [Object, ANY],
]);

const BY_KEYWORD = new Map<unknown, unknown>([
  ['string', String],
  ['number', Number],
  ['integer', Number],
  ['boolean', Boolean],
  ['object', Object],
]);

export const isBuiltIn = (type: unknown): boolean => BY_CONSTRUCTOR.has(type);

/** The compiler writes `Object` for a union or an interface, and `Array` for any list: neither says enough. */
export const emitted = (type: unknown): unknown => (type === Object || type === Array ? undefined : type);

/** The model of `Number`, `[Number]` or a class with decorated properties. */
export function modelOf(type: unknown, known: Known = new Map()): Model {
  const builtIn = BY_CONSTRUCTOR.get(type);
  if (builtIn) return builtIn;
  if (Array.isArray(type) && type.length === 1) return { kind: 'list', item: modelOf(type[0], known) };
  if (type === Array) throw new BatonError('a list needs the type of its items, as in [String].');
  return objectModel(type, known);
}

function objectModel(given: unknown, known: Known): ObjectModel {
  if (typeof given !== 'function' || given.prototype === undefined) {
    throw new BatonError(
      `${describe(given)} is no type. Give String, Number, Boolean, Date, BigInt, a class, a list such as [String], or a Standard Schema on its own.`,
    );
  }
  const type = given as Class;
  const earlier = known.get(type);
  if (earlier) return earlier;

  const rules = rulesOf(type);
  const properties = new Set([...rules.map((rule) => rule.propertyName), ...transformedProperties(type)]);
  if (properties.size === 0) {
    throw new BatonError(
      `${type.name} has no property that a request may set. Give each a decorator of class-validator or class-transformer, such as @IsString() or @Expose().`,
    );
  }
  if (rules.length > 0) loadValidator();

  const model: ObjectModel = { kind: 'object', class: type, fields: [], hasRules: rules.length > 0 };
  known.set(type, model);
  const sample = new type();
  const inOrder = Object.keys(sample).filter((property) => properties.has(property));
  for (const property of new Set([...inOrder, ...properties])) {
    const transformation = transformationOf(type, property);
    if (transformation.isExcluded || !isSettable(sample, property)) continue;
    const own = rules.filter((rule) => rule.propertyName === property);
    model.fields.push(fieldOf({ type, sample, property, rules: own, transformation }, known));
  }
  return model;
}

/** Not a method, and not a getter alone, which may well have rules. */
function isSettable(holder: object | null, property: string): boolean {
  if (holder === null) return true;
  const found = Object.getOwnPropertyDescriptor(holder, property);
  if (!found) return isSettable(Object.getPrototypeOf(holder) as object | null, property);
  return 'value' in found
    ? typeof found.value !== 'function'
    : found.set !== undefined && holder !== Object.prototype;
}

interface Property {
  type: Class;
  /** A new instance, for its defaults. */
  sample: object;
  property: string;
  rules: readonly ValidationRule[];
  transformation: Transformation;
}

function fieldOf(declared: Property, known: Known): Field {
  const { type, sample, property, rules, transformation } = declared;
  const initial: unknown = Object.getOwnPropertyDescriptor(sample, property)?.value;
  const designed: unknown = Reflect.getMetadata('design:type', type.prototype as object, property);
  if ((designed === Set || designed === Map) && transformation.transform === null)
    throw new BatonError(
      `${type.name}.${property} is a Set or a Map. Make it a list, or give it a @Transform.`,
    );
  const keywords = {
    own: keywordsOf(rules.filter(({ each }) => !each)),
    each: keywordsOf(rules.filter(({ each }) => each)),
  };
  const isList =
    designed === Array ||
    Array.isArray(initial) ||
    keywords.own.type === 'array' ||
    rules.some(({ each }) => each);

  const implied = isList ? keywords.each : keywords.own;
  const inferred =
    (isList ? undefined : emitted(designed)) ??
    (rules.some(({ name }) => name === 'isDate') ? Date : BY_KEYWORD.get(implied.type));
  const item = itemModel(declared, inferred, known);

  const isConditional = rules.some((rule) => rule.type === 'conditionalValidation');
  const { message } = rules.find(({ name }) => name === 'isDefined' || name === 'isNotEmpty') ?? {};
  const apply = transformation.transform;
  return {
    name: transformation.name ?? property,
    property,
    model: isList ? { kind: 'list', item } : item,
    ifAbsent:
      initial !== undefined || isConditional
        ? null
        : typeof message === 'string'
          ? message.replaceAll('$property', property)
          : REQUIRED,
    isNullable: initial === null || isConditional,
    cascades: rules.some((rule) => rule.type === 'nestedValidation'),
    transform: apply && { apply, comesFirst: transformation.type === undefined },
    keywords,
  };
}

/** The model of a property, or of each of its items. */
function itemModel(
  { type, sample, property, transformation }: Property,
  inferred: unknown,
  known: Known,
): Model {
  const where = `${type.name}.${property}`;
  if (transformation.type) return explicitModel(transformation.type, sample, where, known);
  // A transform may make anything, such as a URL. Only a plain result can be checked.
  if (transformation.transform) return isBuiltIn(inferred) ? modelOf(inferred) : ANY;
  if (inferred !== undefined) return modelOf(inferred, known);
  throw new BatonError(
    `the type of ${where} is not known at run time. Add a rule that says it, such as @IsInt(), or @Type(() => Number).`,
  );
}

function explicitModel(metadata: TypeMetadata, sample: object, where: string, known: Known): Model {
  const { discriminator, keepDiscriminatorProperty: keepsTag = false } = metadata.options;
  if (discriminator) {
    const options = discriminator.subTypes.map(
      ({ name, value }) => [name, objectModel(value, known)] as const,
    );
    return { kind: 'union', tag: discriminator.property, keepsTag, options: new Map(options) };
  }
  const typeFunction = metadata.typeFunction as TypeMetadata['typeFunction'] | undefined;
  let named: unknown;
  try {
    named = typeFunction
      ? typeFunction({ newObject: sample, object: {}, property: metadata.propertyName })
      : emitted(metadata.reflectedType);
  } catch (error) {
    if (!(error instanceof ReferenceError)) throw error;
  }
  if (named === undefined) throw new NotDefinedError(`the @Type of ${where} names no class that is defined.`);
  return modelOf(named, known);
}
