export type JSONSchema = Record<string, unknown>;

export type Class = new () => object;

/** A declared type as plain data. ModelReader a value and describing it are two functions over these. */
export type Model =
  | { kind: Scalar }
  | { kind: 'any' }
  | { kind: 'list'; item: Model }
  | ObjectModel
  /** One of several classes, told apart by the member `tag`. */
  | { kind: 'union'; tag: string; keepsTag: boolean; options: ReadonlyMap<string, ObjectModel> };

export type Scalar = 'string' | 'number' | 'boolean' | 'date' | 'bigint';

export interface ObjectModel {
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
  model: Model;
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
export function schemaOf(model: Model, within: readonly Class[] = []): JSONSchema {
  switch (model.kind) {
    case 'string':
    case 'number':
    case 'boolean':
      return { type: model.kind };
    case 'date':
      return { type: 'string', format: 'date-time' };
    case 'bigint':
      return { type: 'string', format: 'bigint', pattern: '^-?\\d+$' };
    case 'any':
      return {};
    case 'list':
      return { type: 'array', items: schemaOf(model.item, within) };
    case 'object':
      return within.includes(model.class) ? { type: 'object' } : objectSchema(model, within);
    case 'union':
      return {
        oneOf: Array.from(model.options, ([name, option]) => {
          const { properties = {}, required = [] } = schemaOf(option, within);
          return {
            type: 'object',
            properties: { ...(properties as object), [model.tag]: { const: name } },
            required: [...new Set([model.tag, ...(required as string[])])],
          };
        }),
      };
  }
}

function objectSchema({ class: type, fields }: ObjectModel, within: readonly Class[]): JSONSchema {
  const properties = fields.map(({ name, model, keywords, isNullable }): [string, JSONSchema] => {
    const schema = { ...schemaOf(model, [...within, type]), ...keywords.own };
    if (model.kind === 'list') schema.items = { ...(schema.items as JSONSchema), ...keywords.each };
    return [name, isNullable && model.kind !== 'any' ? { anyOf: [schema, { type: 'null' }] } : schema];
  });
  const required = fields.filter(({ ifAbsent }) => ifAbsent !== null).map(({ name }) => name);
  return { type: 'object', properties: Object.fromEntries(properties), required };
}
