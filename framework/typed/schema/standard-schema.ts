import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { isMap } from '../../routing/rule-options.js';
import { scalars } from './scalars.js';
import type { Issue, JSONSchema } from './model.js';

/** Some libraries' schemas are functions. */
export const isStandardSchema = (type: unknown): type is StandardSchemaV1 =>
  (typeof type === 'function' || isMap(type)) && '~standard' in type;

export function issueOf({ message, path = [] }: StandardSchemaV1.Issue): Issue {
  return { message, path: Array.from(path, (step) => (typeof step === 'object' ? step.key : step)) };
}

interface ZodNode {
  zodSchema: { _zod: { def: { type: string; in?: ZodNode['zodSchema'] } } };
  jsonSchema: JSONSchema;
}

const ZOD_OPTIONS = {
  unrepresentable: 'any',
  override({ zodSchema, jsonSchema }: ZodNode): void {
    const { def } = zodSchema._zod;
    if (def.type === 'date') Object.assign(jsonSchema, { type: 'string', format: 'date-time' });
    // Zod describes `preprocess` by its result, but the function expects the value as it was sent.
    if (def.in?._zod.def.type === 'transform')
      for (const keyword of Object.keys(jsonSchema)) Reflect.deleteProperty(jsonSchema, keyword);
  },
};

/** What a schema takes, as far as its library can say. */
export function jsonSchemaOf(schema: StandardSchemaV1): JSONSchema {
  const { jsonSchema, vendor } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>;
  let root: JSONSchema;
  try {
    const libraryOptions = vendor === 'zod' ? ZOD_OPTIONS : {};
    root = jsonSchema?.input({ target: 'draft-2020-12', libraryOptions }) ?? {};
  } catch {
    // The standard has a library throw for a schema that JSON Schema cannot express.
    return {};
  }
  const whole = Object.fromEntries(
    Object.entries(root).filter(([key]) => key !== '$schema' && key !== '$defs'),
  );
  return inline(whole, root, ['#']) as JSONSchema;
}

/** Puts each `$ref`'s target in its place. One that leads back to itself allows anything. */
function inline(node: unknown, root: JSONSchema, within: readonly string[]): unknown {
  if (Array.isArray(node)) return node.map((item) => inline(item, root, within));
  if (!isMap(node)) return node;
  const { $ref, ...rest } = node;
  if (typeof $ref !== 'string')
    return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, inline(value, root, within)]));
  const steps = $ref.split('/').slice(1);
  const target = within.includes($ref)
    ? {}
    : steps.reduce<unknown>(
        (at, step) => (isMap(at) ? at[step.replaceAll('~1', '/').replaceAll('~0', '~')] : {}),
        root,
      );
  return inline({ ...(target as object), ...rest }, root, [...within, $ref]);
}

/** A schema and its alternatives, without those that only group others. */
function choicesOf(schema: unknown): JSONSchema[] {
  if (!isMap(schema)) return [{}];
  const choices = schema.anyOf ?? schema.oneOf ?? schema.allOf;
  return Array.isArray(choices) ? choices.flatMap(choicesOf) : [schema];
}

function typesOf({ type, enum: values }: JSONSchema): unknown[] {
  return type === undefined && Array.isArray(values) ? values.map((value) => typeof value) : [type].flat();
}

/**
 * Gives the text of a URL or a form the types that a schema asks for, so that `z.boolean()` reads `false`.
 * Empty text where no text will do is left out.
 */
export function fromText(value: unknown, schema: unknown, path: Issue['path'], issues: Issue[]): unknown {
  const choices = choicesOf(schema);
  const types = choices.flatMap(typesOf);
  if (value === undefined || value === null || types.includes(undefined)) return value;
  const allows = (type: string): boolean => types.includes(type);
  const anyOf = (schemas: unknown[]): JSONSchema => {
    const given = schemas.filter(isMap);
    return given.length > 0 ? { anyOf: given } : {};
  };

  if (value === '' && !allows('string')) return undefined;
  if (
    allows('array') &&
    (Array.isArray(value) || types.every((type) => type === 'array' || type === 'null'))
  ) {
    return [value].flat().map((item, index) => {
      const items = choices.map(
        ({ prefixItems, items }) => (prefixItems as unknown[] | undefined)?.[index] ?? items,
      );
      return fromText(item, anyOf(items), [...path, index], issues);
    });
  }
  if (Array.isArray(value)) return fromText(value.at(-1), schema, path, issues);
  if (isMap(value) && allows('object')) {
    const members = Object.entries(value).map(([name, member]) => {
      const schemas = choices.map(({ properties, additionalProperties }) =>
        isMap(properties) && Object.hasOwn(properties, name) ? properties[name] : additionalProperties,
      );
      return [name, fromText(member, anyOf(schemas), [...path, name], issues)] as const;
    });
    return Object.fromEntries(members.filter(([, member]) => member !== undefined));
  }
  if (typeof value !== 'string') return value;

  // Beside a number, only text from a fixed list, such as "all", leaves no doubt which is meant.
  const takesAnyText = choices.some(
    (each) => typesOf(each).includes('string') && !each.enum && !('const' in each),
  );
  if (takesAnyText || choices.some((each) => [each.const, each.enum].flat().includes(value))) return value;
  const readers = [
    ...(allows('number') || allows('integer') ? [scalars.number] : []),
    ...(allows('boolean') ? [scalars.boolean] : []),
  ];
  const read = readers.map((reader) => reader.read(value, true)).find((result) => result !== undefined);
  // Left to `z.coerce.boolean()`, any word would be true.
  if (read === undefined && readers[0] && !allows('string'))
    issues.push({ path, message: readers[0].message });
  return read ?? value;
}
