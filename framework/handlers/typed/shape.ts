export type JSONSchema = Record<string, unknown>;

export type Class = new () => object;

/** A declared type as plain data. Reading a value and describing it are two functions over these. */
export type Shape =
  | { kind: Scalar }
  | { kind: 'any' }
  | { kind: 'list'; item: Shape }
  | ObjectShape
  /** One of several classes, told apart by the member `tag`. */
  | { kind: 'union'; tag: string; keepsTag: boolean; options: ReadonlyMap<string, ObjectShape> };

export type Scalar = 'string' | 'number' | 'boolean' | 'date' | 'bigint';

export interface ObjectShape {
  kind: 'object';
  class: Class;
  fields: Field[];
  /** Whether class-validator has anything to check. */
  hasRules: boolean;
}

export interface Field {
  /** As the client spells it. */
  name: string;
  property: string;
  shape: Shape;
  /** What to tell a client that leaves it out, or null where it may. */
  ifAbsent: string | null;
  isNullable: boolean;
  /** Whether it has `@ValidateNested()`, so that what it holds is validated along with its holder. */
  cascades: boolean;
  transform: Transform | null;
  /** What its validators add to its JSON Schema, and to that of its items. */
  keywords: { own: JSONSchema; each: JSONSchema };
}

export interface Transform {
  apply: (value: unknown, source: object) => unknown;
  /** Whether it is given the value as sent, and not as converted. */
  comesFirst: boolean;
}

/** What is wrong with the value at `path`, such as `['players', 0, 'name']`. */
export interface Issue {
  path: readonly PropertyKey[];
  message: string;
}

export const REQUIRED = 'is required';

/** A body can hold far more mistakes than anyone would read. */
export const MAX_ISSUES = 100;

/** A class that holds itself is spelled out once, since the result has no references. */
export function schemaOf(shape: Shape, within: readonly Class[] = []): JSONSchema {
  switch (shape.kind) {
    case 'string':
    case 'number':
    case 'boolean':
      return { type: shape.kind };
    case 'date':
      return { type: 'string', format: 'date-time' };
    case 'bigint':
      return { type: 'string', pattern: '^-?\\d+$' };
    case 'any':
      return {};
    case 'list':
      return { type: 'array', items: schemaOf(shape.item, within) };
    case 'object':
      return within.includes(shape.class) ? { type: 'object' } : objectSchema(shape, within);
    case 'union':
      return {
        oneOf: Array.from(shape.options, ([name, option]) => {
          const { properties = {}, required = [] } = schemaOf(option, within);
          return {
            type: 'object',
            properties: { ...(properties as object), [shape.tag]: { const: name } },
            required: [...new Set([shape.tag, ...(required as string[])])],
          };
        }),
      };
  }
}

function objectSchema({ class: type, fields }: ObjectShape, within: readonly Class[]): JSONSchema {
  const properties = fields.map(({ name, shape, keywords, isNullable }): [string, JSONSchema] => {
    const schema = { ...schemaOf(shape, [...within, type]), ...keywords.own };
    if (shape.kind === 'list') schema.items = { ...(schema.items as JSONSchema), ...keywords.each };
    return [name, isNullable && shape.kind !== 'any' ? { anyOf: [schema, { type: 'null' }] } : schema];
  });
  const required = fields.filter(({ ifAbsent }) => ifAbsent !== null).map(({ name }) => name);
  return { type: 'object', properties: Object.fromEntries(properties), required };
}
