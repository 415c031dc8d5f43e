import type { JSONSchema } from '../../handlers/actions/contract.js';
import { isMap } from '../../routing/rule-options.js';
import type { Issue } from '../schema/model.js';
import { scalars } from '../schema/scalars.js';

/** The rows of `a[3]=…&a[17]=…` in the order of their numbers, or null if the value is no such thing. */
export function numberedRows(value: unknown): unknown[] | null {
  const keys = isMap(value) ? Object.keys(value) : [];
  if (keys.length === 0 || !keys.every((key) => /^(0|[1-9]\d*)$/.test(key))) return null;
  // An object orders only small numbers by itself, and scripts number new rows by the clock.
  keys.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  return keys.map((key) => (value as Record<string, unknown>)[key]);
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
  const rows = Array.isArray(value) ? (value as unknown[]) : allows('object') ? null : numberedRows(value);
  if (allows('array') && (rows || types.every((type) => type === 'array' || type === 'null'))) {
    return (rows ?? [value]).map((item, index) => {
      const items = choices.map(
        ({ prefixItems, items }) => (prefixItems as unknown[] | undefined)?.[index] ?? items,
      );
      return fromText(item, anyOf(items), [...path, index], issues);
    });
  }
  // The keys of a record may happen to be 0, 1 and 2.
  if (Array.isArray(value) && choices.some(({ type, properties }) => type === 'object' && !properties))
    return fromText(Object.fromEntries(value.entries()), schema, path, issues);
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
