import type { JSONSchema, ShareSchema } from '../../handlers/actions/contract.js';

/** A request's value, or a response's. */
export type Direction = 'input' | 'output';

export type Class = new () => object;

/** A declared type as plain data. ModelReader a value and describing it are two functions over these. */
export type Model =
  | { kind: Scalar }
  | { kind: 'any' }
  | { kind: 'list'; item: Model }
  | ObjectModel
  /** One of several classes, told apart by the member `tag`. */
  | { kind: 'union'; tag: string; keepsTag: boolean; options: ReadonlyMap<string, ObjectModel> };

export type Scalar = 'string' | 'number' | 'boolean' | 'date' | 'bigint' | 'file';

export interface ObjectModel {
  kind: 'object';
  class: Class;
  fields: Field[];
}

export interface Field {
  /** As the client spells it. */
  name: string;
  property: string;
  model: Model;
  /** What to tell a client that leaves it out, or null where it may. */
  ifAbsent: string | null;
  isNullable: boolean;
  /** Whether only type metadata, which the compiler left out, could have said that it is a list. */
  mayBeList: boolean;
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

export const DATE_SCHEMA = { type: 'string', format: 'date-time' };
export const FILE_SCHEMA = { type: 'string', format: 'binary' };
export const BIGINT_SCHEMA = { type: 'string', format: 'bigint', pattern: '^-?\\d+$' };

/** Each class is given to `share`. Without that, one that holds itself is spelled out once. */
export function schemaOf(model: Model, share?: ShareSchema, within: readonly Class[] = []): JSONSchema {
  switch (model.kind) {
    case 'string':
    case 'number':
    case 'boolean':
      return { type: model.kind };
    case 'date':
      return DATE_SCHEMA;
    case 'bigint':
      return BIGINT_SCHEMA;
    case 'file':
      return FILE_SCHEMA;
    case 'any':
      return {};
    case 'list':
      return { type: 'array', items: schemaOf(model.item, share, within) };
    case 'object':
      if (share) return share(model, model.class.name || null, () => objectSchema(model, share, []));
      return within.includes(model.class) ? { type: 'object' } : objectSchema(model, share, within);
    case 'union':
      return {
        oneOf: Array.from(model.options, ([name, option]) => {
          const tag = { [model.tag]: { const: name } };
          const schema = schemaOf(option, share, within);
          if (share) return { allOf: [schema, { type: 'object', properties: tag, required: [model.tag] }] };
          const { properties = {}, required = [] } = schema;
          return {
            type: 'object',
            properties: { ...(properties as object), ...tag },
            required: [...new Set([model.tag, ...(required as string[])])],
          };
        }),
      };
  }
}

function objectSchema(
  { class: type, fields }: ObjectModel,
  share: ShareSchema | undefined,
  within: readonly Class[],
): JSONSchema {
  const properties = fields.map(({ name, model, keywords, isNullable }): [string, JSONSchema] => {
    const schema = { ...schemaOf(model, share, [...within, type]), ...keywords.own };
    if (model.kind === 'list') schema.items = { ...(schema.items as JSONSchema), ...keywords.each };
    const allowsAnything = Object.keys(schema).length === 0;
    return [name, isNullable && !allowsAnything ? { anyOf: [schema, { type: 'null' }] } : schema];
  });
  const required = fields.filter(({ ifAbsent }) => ifAbsent !== null).map(({ name }) => name);
  return { type: 'object', properties: Object.fromEntries(properties), required };
}
