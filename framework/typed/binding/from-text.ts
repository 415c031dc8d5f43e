import type { JSONSchema } from '../../handlers/actions/contract.js';
import { isMap } from '../../routing/rule-options.js';
import {
  allows,
  alternativesOf,
  anyOf,
  patternOf,
  requiredIn,
  typesOf,
  valuesIn,
} from '../schema/alternatives.js';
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

/**
 * Gives the text of a URL or a form the types that a schema asks for, so that `z.boolean()` reads `false`.
 * Empty text where no text will do is left out.
 */
export function fromText(value: unknown, schema: unknown, path: Issue['path'], issues: Issue[]): unknown {
  const choices = alternativesOf(schema);
  const types = choices.flatMap(typesOf);
  if (value === undefined || value === null || types.includes(undefined)) return value;

  if (value === '' && !types.includes('string')) return undefined;
  const isObject = types.includes('object');
  const rows = Array.isArray(value) ? (value as unknown[]) : isObject ? null : numberedRows(value);
  if (types.includes('array') && (rows || types.every((type) => type === 'array' || type === 'null'))) {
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
  if (isMap(value) && isObject && !(value instanceof Blob))
    return objectFromText(value, choices, path, issues);
  if (typeof value !== 'string') return value;

  const readers = [
    ...(types.includes('number') || types.includes('integer') ? [scalars.number] : []),
    ...(types.includes('boolean') ? [scalars.boolean] : []),
  ];
  if (readers[0] === undefined && types.includes('string')) return value;
  if (choices.some((each) => takesText(each, value))) return value;
  const read = readers.map((reader) => reader.read(value, true)).find((result) => result !== undefined);
  // In a union of a list and something else, one item is sent just as that would be.
  if (read === undefined && types.includes('array')) return fromText([value], schema, path, issues);
  // Left to `z.coerce.boolean()`, any word would be true.
  if (read === undefined && readers[0] && !types.includes('string'))
    issues.push({ path, message: readers[0].message });
  return read ?? value;
}

/** No number or flag is in one of these formats. */
const WORDY_FORMAT = /^(date|time|date-time|duration|email|uri|uuid|ipv[46])$/;

/** Whether a plain schema takes a text as it is. Beside a number, such text stays text. */
function takesText(schema: JSONSchema, text: string): boolean {
  const { pattern, format } = schema;
  if (!typesOf(schema).includes('string')) return false;
  if (typeof pattern === 'string') return patternOf(pattern, schema).test(text);
  if (WORDY_FORMAT.test(String(format)) && /^(\w*|[\d.+-]\d*\.?\d*)$/.test(text)) return false;
  return valuesIn(schema)?.includes(text) ?? true;
}

type Members = Record<string, unknown>;

/** In a union, a member may be text in one object and a number in another. The first object that fits decides. */
function objectFromText(
  value: Members,
  choices: readonly JSONSchema[],
  path: Issue['path'],
  issues: Issue[],
): Members {
  const objects = choices.filter((each) => typesOf(each).includes('object'));
  const convert = (chosen: readonly JSONSchema[], found: Issue[]): Members => {
    const members = Object.entries(value).map(([name, member]) => {
      const own = chosen.map((each) => memberSchema(each, name)).filter(isMap);
      // The library may yet settle on another object, so members that only those have are converted too.
      const schema = anyOf(own.length > 0 ? own : objects.map((each) => memberSchema(each, name)));
      const read = fromText(member, schema, [...path, name], own.length > 0 ? found : []);
      const isNull =
        read === undefined &&
        allows(schema, 'null') &&
        chosen.some((each) => requiredIn(each).includes(name));
      return [name, isNull ? null : read] as const;
    });
    return Object.fromEntries(members.filter(([, member]) => member !== undefined));
  };
  if (objects.length === 1) return convert(objects, issues);

  const tagged: JSONSchema[] = [];
  for (const object of objects) {
    const found: Issue[] = [];
    const members = convert([object], found);
    if (!hasListedValues(members, object)) continue;
    if (found.length === 0 && requiredIn(object).every((name) => Object.hasOwn(members, name)))
      return members;
    tagged.push(object);
  }
  return convert(tagged.length > 0 ? tagged : objects, issues);
}

function memberSchema(object: JSONSchema, name: string): unknown {
  const { properties, patternProperties, additionalProperties } = object;
  if (isMap(properties) && Object.hasOwn(properties, name)) return properties[name];
  const patterns = isMap(patternProperties) ? Object.entries(patternProperties) : [];
  const rest = patterns.find(([source]) => patternOf(source, object).test(name))?.[1] ?? additionalProperties;
  // An object that only tolerates other members says nothing of their types.
  return isMap(rest) && Object.keys(rest).length > 0 ? rest : undefined;
}

/** Whether each member has one of the values that its schema lists, as the tag of a union does. */
const hasListedValues = (members: Members, object: JSONSchema): boolean =>
  Object.entries(members).every(([name, member]) =>
    alternativesOf(memberSchema(object, name)).some((each) => valuesIn(each)?.includes(member) ?? true),
  );
