import type { JSONSchema } from '../../handlers/actions/contract.js';
import { isMap } from '../../routing/rule-options.js';

const known = new WeakMap<JSONSchema, readonly JSONSchema[]>();

/** The plain schemas of which a value must fit one: unions are spread out, and intersections are merged. */
export function alternativesOf(schema: unknown): readonly JSONSchema[] {
  if (!isMap(schema)) return [{}];
  const earlier = known.get(schema);
  if (earlier) return earlier;
  const { anyOf, oneOf, allOf, ...own } = schema;
  const factors = [
    ...[anyOf, oneOf].filter(Array.isArray).map((choices) => choices.flatMap(alternativesOf)),
    ...(Array.isArray(allOf) ? allOf.map(alternativesOf) : []),
  ];
  const all = factors.reduce<JSONSchema[]>(
    (sofar, choices) => sofar.flatMap((first) => choices.map((second) => merge(first, second))),
    [own],
  );
  known.set(schema, all);
  return all;
}

function merge(first: JSONSchema, second: JSONSchema): JSONSchema {
  if (!isMap(first.properties) || !isMap(second.properties)) return { ...first, ...second };
  const properties = { ...first.properties, ...second.properties };
  for (const [name, schema] of Object.entries(first.properties))
    if (Object.hasOwn(second.properties, name))
      properties[name] = { allOf: [schema, second.properties[name]] };
  return { ...first, ...second, properties, required: [...requiredIn(first), ...requiredIn(second)] };
}

export const requiredIn = ({ required }: JSONSchema): string[] =>
  Array.isArray(required) ? (required as string[]) : [];

/** The values that a plain schema lists, or null if it lists none. */
export const valuesIn = (schema: JSONSchema): unknown[] | null =>
  'const' in schema ? [schema.const] : Array.isArray(schema.enum) ? schema.enum : null;

/** The types of a plain schema, with `file` for an upload. Undefined stands for any. */
export function typesOf(schema: JSONSchema): unknown[] {
  if (schema.format === 'binary') return ['file'];
  if (schema.type !== undefined) return [schema.type].flat();
  return valuesIn(schema)?.map((value) => (value === null ? 'null' : typeof value)) ?? [undefined];
}

export const allows = (schema: unknown, type: string): boolean =>
  alternativesOf(schema).some((each) => typesOf(each).includes(type));

/** One schema for any of several. With none, it allows anything. */
export function anyOf(schemas: readonly unknown[]): JSONSchema {
  const given = schemas.filter(isMap);
  return given.length > 1 ? { anyOf: given } : (given[0] ?? {});
}

export interface Member {
  name: string;
  required: boolean;
  schema: JSONSchema;
}

/** The members of an object, or of a union's objects. One is required only if all of those require it. */
export function membersOf(schema: JSONSchema): Member[] {
  const objects = alternativesOf(schema).filter(
    (each) => typesOf(each).includes('object') || each.properties,
  );
  const entries = objects.flatMap(({ properties }) => Object.entries(isMap(properties) ? properties : {}));
  return Array.from(new Set(entries.map(([name]) => name)), (name) => {
    const distinct = new Map(
      entries.flatMap(([key, each]) => (key === name ? [[JSON.stringify(each), each]] : [])),
    );
    const required = objects.every((each) => requiredIn(each).includes(name));
    return { name, required, schema: anyOf([...distinct.values()]) };
  });
}

/** A schema's pattern, with the flags that its library was asked to note. */
export function patternOf(source: string, { 'x-pattern-flags': flags }: JSONSchema): RegExp {
  if (typeof flags === 'string') return new RegExp(source, flags);
  try {
    return new RegExp(source, 'u');
  } catch {
    // JSON Schema asks for Unicode patterns, but libraries pass on whatever they were given.
    return new RegExp(source);
  }
}
