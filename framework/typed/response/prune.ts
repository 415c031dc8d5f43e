import type { JSONSchema } from '../../handlers/actions/contract.js';
import { isCollection, plainCollection } from '../../http/json.js';
import { isMap } from '../../routing/rule-options.js';
import { patternOf } from '../schema/alternatives.js';
import { targetOf } from '../schema/standard-schema.js';

export type Prune = (value: unknown) => unknown;

const SHAPING = [
  'type',
  'properties',
  'additionalProperties',
  'patternProperties',
  'items',
  'prefixItems',
  'const',
  'enum',
];

const isOpen = (schema: JSONSchema): boolean => !SHAPING.some((keyword) => keyword in schema);
const schemasIn = (value: unknown): JSONSchema[] =>
  [value].flat().flatMap<JSONSchema>((each) => (each === true ? {} : isMap(each) ? each : []));
const mapIn = (value: unknown): Record<string, unknown> => (isMap(value) ? value : {});

/** The schemas of the members that an object's schema does not name. One that only tolerates others declares none. */
export function restOf(schema: JSONSchema): JSONSchema[] {
  const isRecord =
    Object.keys({ ...mapIn(schema.properties), ...mapIn(schema.patternProperties) }).length === 0;
  const rest = schemasIn(schema.additionalProperties ?? isRecord);
  return isRecord ? rest : rest.filter((each) => Object.keys(each).length > 0);
}

/**
 * Copies of a value without the members that a JSON Schema does not declare. It checks nothing: the schema's library
 * does. Each part is compiled when a value first reaches it, so a schema may hold itself.
 */
export class Pruner {
  readonly prune: Prune;
  readonly #ids = new Map<JSONSchema, number>();
  readonly #compiled = new Map<string, Prune>();

  /** `finish` is given each value that has no members to drop, such as a number or a date. */
  constructor(
    private readonly root: JSONSchema,
    private readonly finish: Prune,
  ) {
    this.prune = this.#lazy([root]);
  }

  #lazy(schemas: readonly JSONSchema[]): Prune {
    let prune: Prune | undefined;
    return (value) => {
      if (typeof value !== 'object' || value === null || value instanceof Date) return this.finish(value);
      prune ??= this.#once('any', schemas, () => this.#anyOf(schemas.flatMap((each) => this.#partsOf(each))));
      return prune(value);
    };
  }

  #once(kind: string, schemas: readonly JSONSchema[], compile: () => Prune): Prune {
    for (const schema of schemas) if (!this.#ids.has(schema)) this.#ids.set(schema, this.#ids.size);
    const key = kind + [...new Set(schemas.map((schema) => this.#ids.get(schema)))].join();
    const prune = this.#compiled.get(key) ?? compile();
    this.#compiled.set(key, prune);
    return prune;
  }

  /** A schema's alternatives. Each is a list of plain schemas that all apply, and an empty one allows anything. */
  #partsOf(schema: JSONSchema): JSONSchema[][] {
    const { $ref, allOf, anyOf, oneOf } = schema;
    const factors = [
      ...[...(typeof $ref === 'string' ? [targetOf($ref, this.root)] : []), ...schemasIn(allOf)].map(
        (each) => [each],
      ),
      ...[anyOf, oneOf].filter(Array.isArray).map(schemasIn),
    ].map((choices) => choices.flatMap((each) => this.#partsOf(each)));
    return factors.reduce(
      (all, choices) => all.flatMap((parts) => choices.map((more) => [...parts, ...more])),
      [isOpen(schema) ? [] : [schema]],
    );
  }

  #anyOf(choices: readonly JSONSchema[][]): Prune {
    if (choices.some((parts) => parts.length === 0)) return (value) => value;
    const taking = (type: string): JSONSchema[][] =>
      choices.filter((parts) => parts.every((part) => [part.type ?? type].flat().includes(type)));
    const [lists, objects] = [taking('array').flat(), taking('object')];
    const list = lists.length > 0 ? this.#list(lists) : null;
    const only = objects.length === 1 ? this.#object(objects.flat()) : null;
    return (given) => {
      const value = isCollection(given) ? plainCollection(given) : given;
      if (Array.isArray(value)) return list ? list(value) : (value as unknown);
      if (objects.length === 0) return value;
      if (only) return only(value);
      // A member of one alternative is not declared for a value of another.
      const fitting = objects.filter((parts) => parts.every((part) => this.#fits(value, part)));
      const parts = (fitting.length > 0 ? fitting : objects).flat();
      return this.#once('object', parts, () => this.#object(parts))(value);
    };
  }

  /** Whether an object has the members that a schema requires, and the constants by which unions are told apart. */
  #fits(value: unknown, { required, properties }: JSONSchema): boolean {
    const members = value as Record<string, unknown>;
    if (Array.isArray(required) && required.some((name: string) => members[name] === undefined)) return false;
    return Object.entries(mapIn(properties)).every(([name, schema]) => {
      const { const: constant, enum: values = constant === undefined ? null : [constant] } = mapIn(schema);
      return members[name] === undefined || !Array.isArray(values) || values.includes(members[name]);
    });
  }

  #list(parts: readonly JSONSchema[]): Prune {
    const length = Math.max(...parts.map(({ prefixItems }) => schemasIn(prefixItems).length));
    const at = (index: number): Prune => {
      const given = parts.flatMap<JSONSchema>(
        ({ prefixItems, items }) => schemasIn(prefixItems)[index] ?? schemasIn(items),
      );
      return this.#lazy(given.length > 0 ? given : [{}]);
    };
    const [first, rest] = [Array.from({ length }, (_, index) => at(index)), at(length)];
    return (value) => (value as unknown[]).map((item, index) => (first[index] ?? rest)(item));
  }

  #object(all: readonly JSONSchema[]): Prune {
    // A part that says only "an object" adds nothing to one that names members.
    const naming = all.filter((part) => SHAPING.some((keyword) => keyword !== 'type' && keyword in part));
    const parts = naming.length > 0 ? naming : all;
    const names = new Set(parts.flatMap(({ properties }) => Object.keys(mapIn(properties))));
    const members = Array.from(names, (name) => ({
      name,
      prune: this.#lazy(parts.flatMap(({ properties }) => schemasIn(mapIn(properties)[name]))),
    }));
    const rest = parts.flatMap(restOf);
    const others = [
      ...parts.flatMap((part) =>
        Object.entries(mapIn(part.patternProperties)).map(([source, schema]) => ({
          pattern: patternOf(source, part),
          prune: this.#lazy(schemasIn(schema)),
        })),
      ),
      ...(rest.length > 0 ? [{ pattern: /^/, prune: this.#lazy(rest) }] : []),
    ];
    return (value) => {
      const source = value as Record<string, unknown>;
      const made: Record<string, unknown> = {};
      for (const { name, prune } of members) {
        const member = source[name];
        if (member !== undefined) made[name] = prune(member);
      }
      if (others.length === 0) return made;
      const more = Object.keys(source).flatMap((name) => {
        const other = names.has(name) ? undefined : others.find(({ pattern }) => pattern.test(name));
        return other ? [[name, other.prune(source[name])] as const] : [];
      });
      return { ...made, ...Object.fromEntries(more) };
    };
  }
}
