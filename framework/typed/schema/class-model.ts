import { File } from 'node:buffer';
import type { TypeMetadata } from 'class-transformer';
import { BatonError, describe } from '../../errors/baton-error.js';
import { Transformations, type Transformation } from './class-transformer.js';
import { isCondition, isNesting, rulesOf, type ValidationRule } from './class-validator.js';
import { keywordsOf } from './rule-keywords.js';
import { REQUIRED, type Class, type Direction, type Field, type ObjectModel, type Model } from './model.js';

/** A `@Type` names a class that does not exist yet. It may by the time the Director is made. */
export class NotDefinedError extends BatonError {}

/** What one call of `modelOf` is for, and the classes that it has met. */
interface Scope {
  direction: Direction;
  known: Map<Class, ObjectModel>;
}

const ANY: Model = { kind: 'any' };

const BY_CONSTRUCTOR = new Map<unknown, Model>([
  [String, { kind: 'string' }],
  [Number, { kind: 'number' }],
  [Boolean, { kind: 'boolean' }],
  [Date, { kind: 'date' }],
  [BigInt, { kind: 'bigint' }],
  [File, { kind: 'file' }],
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
export const modelOf = (type: unknown, direction: Direction): Model =>
  modelIn(type, { direction, known: new Map() });

function modelIn(type: unknown, scope: Scope): Model {
  const builtIn = BY_CONSTRUCTOR.get(type);
  if (builtIn) return builtIn;
  if (Array.isArray(type) && type.length === 1) return { kind: 'list', item: modelIn(type[0], scope) };
  if (type === Array) throw new BatonError('a list needs the type of its items, as in [String].');
  return objectModel(type, scope);
}

function objectModel(given: unknown, scope: Scope): ObjectModel {
  if (typeof given !== 'function' || given.prototype === undefined) {
    throw new BatonError(
      `${describe(given)} is no type. Give String, Number, Boolean, Date, BigInt, a class, a list such as [String], or a Standard Schema on its own.`,
    );
  }
  const type = given as Class;
  const earlier = scope.known.get(type);
  if (earlier) return earlier;

  const rules = rulesOf(type);
  const isInput = scope.direction === 'input';
  const transformations = new Transformations(type, scope.direction);
  const properties = new Set([...rules.map((rule) => rule.propertyName), ...transformations.properties()]);
  if (properties.size === 0) {
    throw new BatonError(
      `${type.name} has no property that ${isInput ? 'a request may set' : 'a response may send'}. Give each a decorator of class-validator or class-transformer, such as @IsString() or @Expose().`,
    );
  }

  const model: ObjectModel = { kind: 'object', class: type, fields: [] };
  scope.known.set(type, model);
  const sample = isInput ? new type() : sampleOf(type);
  const inOrder = Object.keys(sample).filter((property) => properties.has(property));
  for (const property of new Set([...inOrder, ...properties])) {
    const transformation = transformations.of(property);
    if (transformation.isExcluded || !isData(sample, property, isInput ? 'set' : 'get')) continue;
    const own = rules.filter((rule) => rule.propertyName === property);
    model.fields.push(fieldOf({ type, sample, property, rules: own, transformation }, scope));
  }
  return model;
}

/** Baton makes no instance of a response's class, so its constructor may need arguments. */
function sampleOf(type: Class): object {
  try {
    return new type();
  } catch {
    return Object.create(type.prototype as object) as object;
  }
}

/** Not a method, and not an accessor that works only the other way: a getter alone may well have rules. */
function isData(holder: object | null, property: string, accessor: 'get' | 'set'): boolean {
  if (holder === null) return true;
  const found = Object.getOwnPropertyDescriptor(holder, property);
  if (!found) return isData(Object.getPrototypeOf(holder) as object | null, property, accessor);
  return 'value' in found
    ? typeof found.value !== 'function'
    : found[accessor] !== undefined && holder !== Object.prototype;
}

interface Property {
  type: Class;
  /** A new instance, for its defaults. */
  sample: object;
  property: string;
  rules: readonly ValidationRule[];
  transformation: Transformation;
}

function fieldOf(declared: Property, scope: Scope): Field {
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
  const item = itemModel(declared, inferred, scope);

  const tests = rules.filter(({ constraintCls }) => constraintCls);
  const isConditional =
    rules.some(isCondition) || (tests.length > 0 && tests.every(({ validateIf }) => validateIf));
  const hasDefault = initial !== undefined && scope.direction === 'input';
  const { message } = rules.find(({ name }) => name === 'isDefined' || name === 'isNotEmpty') ?? {};
  const apply = transformation.transform;
  // On the way out the rules and the annotation describe what a transform is given, not what it makes.
  const isReshaped = scope.direction === 'output' && apply !== null && item === ANY;
  return {
    name: transformation.name ?? property,
    property,
    model: isList && !isReshaped ? { kind: 'list', item } : item,
    ifAbsent:
      hasDefault || isConditional
        ? null
        : typeof message === 'string'
          ? message.replaceAll('$property', property)
          : REQUIRED,
    isNullable: initial === null || isConditional,
    mayBeList: !isList && emitted(designed) === undefined && transformation.type !== undefined,
    transform: apply && { apply, comesFirst: transformation.type === undefined },
    keywords: isReshaped ? { own: {}, each: {} } : keywords,
  };
}

/** The model of a property, or of each of its items. */
function itemModel(
  { type, sample, property, rules, transformation }: Property,
  inferred: unknown,
  scope: Scope,
): Model {
  const where = `${type.name}.${property}`;
  if (transformation.type) return explicitModel(transformation.type, sample, where, scope);
  const isOutput = scope.direction === 'output';
  // A transform may make anything, such as a URL. Only a plain result can be checked.
  if (transformation.transform && !isOutput) return isBuiltIn(inferred) ? modelIn(inferred, scope) : ANY;
  if (transformation.transform) return hasRecords(inferred) ? modelIn(inferred, scope) : ANY;
  // It would pass whole, though the same source compiled with type metadata has it checked.
  if (inferred === Object && (isOutput || rules.some(isNesting))) {
    throw new BatonError(
      `the class of ${where} is not known at run time. Add @Type(() => TheClass), or @Type(() => Object) to let any members through.`,
    );
  }
  if (inferred !== undefined) return modelIn(inferred, scope);
  throw new BatonError(
    `the type of ${where} is not known at run time. Add a rule that says it, such as @IsInt(), or @Type(() => Number).`,
  );
}

const hasRecords = (type: unknown): boolean =>
  typeof type === 'function' &&
  rulesOf(type as Class).length + new Transformations(type as Class, 'output').properties().length > 0;

function explicitModel(metadata: TypeMetadata, sample: object, where: string, scope: Scope): Model {
  const { discriminator, keepDiscriminatorProperty: keepsTag = false } = metadata.options;
  if (discriminator) {
    const options = discriminator.subTypes.map(
      ({ name, value }) => [name, objectModel(value, scope)] as const,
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
  return modelIn(named, scope);
}
