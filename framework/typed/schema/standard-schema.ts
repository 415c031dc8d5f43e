import { Blob, File } from 'node:buffer';
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { BatonError } from '../../errors/baton-error.js';
import type { JSONSchema, ShareSchema } from '../../handlers/actions/contract.js';
import { isMap } from '../../routing/rule-options.js';
import { BIGINT_SCHEMA, DATE_SCHEMA, FILE_SCHEMA, type Direction, type Issue } from './model.js';

/** Some libraries' schemas are functions. */
export const isStandardSchema = (type: unknown): type is StandardSchemaV1 =>
  (typeof type === 'function' || isMap(type)) && '~standard' in type;

export function issueOf({ message, path = [] }: StandardSchemaV1.Issue): Issue {
  return { message, path: Array.from(path, (step) => (typeof step === 'object' ? step.key : step)) };
}

interface ZodSchema {
  _zod: {
    def: { type: string; in?: ZodSchema; keyType?: ZodSchema; pattern?: unknown; checks?: ZodSchema[] };
    bag?: { Class?: unknown };
  };
}

interface ZodNode {
  zodSchema: ZodSchema;
  jsonSchema: JSONSchema;
}

interface ValibotNode {
  valibotSchema: { type: string; class?: unknown };
}

interface ValibotAction {
  valibotAction: { type: string; requirement?: unknown };
  jsonSchema: JSONSchema;
}

const isFileClass = (type: unknown): boolean => type === File || type === Blob;

/** JSON Schema has no flags, so `/^[a-z]+$/i` would drop the keys that have a capital. */
function noteFlags({ _zod: { def } }: ZodSchema, jsonSchema: JSONSchema): void {
  const patterns = [def.pattern, ...(def.checks ?? []).map((check) => check._zod.def.pattern)];
  const flags = patterns
    .map((each) => (each instanceof RegExp ? each.flags : ''))
    .find((each) => /[imsv]/.test(each));
  if (flags !== undefined) jsonSchema['x-pattern-flags'] = flags.replace(/[gy]/g, '');
}

/** By vendor, the options under which a library describes what JSON lacks, such as a date, and does not throw. */
const LIBRARY_OPTIONS: Readonly<Record<string, (direction: Direction) => Record<string, unknown>>> = {
  zod: (direction) => ({
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }: ZodNode): void {
      const { def, bag } = zodSchema._zod;
      if (jsonSchema.patternProperties && def.keyType) noteFlags(def.keyType, jsonSchema);
      if (isFileClass(bag?.Class)) Object.assign(jsonSchema, FILE_SCHEMA);
      // Zod lists a file's media types as alternatives, which generators of clients take for any value.
      if (def.type === 'file') delete jsonSchema.anyOf;
      if (def.type === 'date') Object.assign(jsonSchema, DATE_SCHEMA);
      if (direction === 'output') {
        if (def.type === 'bigint') Object.assign(jsonSchema, BIGINT_SCHEMA);
        if (def.type === 'set' || def.type === 'map') throw new BatonError(`JSON has no ${def.type}.`);
      } else if (def.in?._zod.def.type === 'transform') {
        // Zod describes `preprocess` by its result, but the function expects the value as it was sent.
        for (const keyword of Object.keys(jsonSchema)) Reflect.deleteProperty(jsonSchema, keyword);
      }
    },
  }),
  arktype: () => ({
    fallback: {
      date: () => DATE_SCHEMA,
      proto: ({ proto, base }: { proto: unknown; base: unknown }) =>
        isFileClass(proto) ? FILE_SCHEMA : base,
      default: ({ base }: { base: unknown }) => base,
    },
  }),
  valibot: () => ({
    errorMode: 'ignore',
    overrideSchema: ({ valibotSchema: { type, class: made } }: ValibotNode) =>
      type === 'file' || type === 'blob' || isFileClass(made) ? { ...FILE_SCHEMA } : undefined,
    overrideAction: ({ valibotAction: { type, requirement }, jsonSchema }: ValibotAction) =>
      type === 'max_size' ? { ...jsonSchema, maxLength: requirement } : undefined,
  }),
};

/**
 * What a schema takes or gives, with its `$defs`. Null if its library has no JSON Schema. The standard has a library
 * throw for a schema that JSON Schema cannot express.
 */
export function jsonSchemaOf(schema: StandardSchemaV1, direction: Direction): JSONSchema | null {
  const { jsonSchema, vendor = '' } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>;
  const libraryOptions = LIBRARY_OPTIONS[vendor]?.(direction) ?? {};
  return jsonSchema?.[direction]({ target: 'draft-2020-12', libraryOptions }) ?? null;
}

/** What a schema takes, as far as its library can say. */
export function inputSchemaOf(schema: StandardSchemaV1): JSONSchema {
  try {
    return jsonSchemaOf(schema, 'input') ?? {};
  } catch {
    return {};
  }
}

/** What a `$ref` inside `root` points at. */
export function targetOf(ref: string, root: JSONSchema): JSONSchema {
  const target = stepsOf(ref).reduce<unknown>((at, step) => (isMap(at) ? at[step] : {}), root);
  return isMap(target) ? target : {};
}

const stepsOf = (ref: string): string[] =>
  ref
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));

/**
 * A schema that can stand in another document. Each `$ref`'s target is shared or, without `share`, put in its place,
 * where one that leads back to itself allows anything.
 */
export function withoutDefs(root: JSONSchema, share?: ShareSchema): JSONSchema {
  const copy = (node: unknown, within: readonly string[]): unknown => {
    if (Array.isArray(node)) return node.map((item) => copy(item, within));
    if (!isMap(node)) return node;
    const isKept = (key: string): boolean => node !== root || (key !== '$schema' && key !== '$defs');
    const entries = Object.entries(node).filter(([key]) => isKept(key));
    const members = Object.fromEntries(entries.map(([key, value]) => [key, copy(value, within)]));
    const { $ref, ...rest } = members;
    return typeof $ref === 'string' ? { ...follow($ref, within), ...rest } : members;
  };
  const follow = (ref: string, within: readonly string[]): JSONSchema => {
    const target = targetOf(ref, root);
    if (!share) return within.includes(ref) ? {} : (copy(target, [...within, ref]) as JSONSchema);
    // Zod numbers the definitions that nobody named.
    const name =
      stepsOf(ref)
        .at(-1)
        ?.replace(/^__schema\d+$/, '') || target.title;
    return share(target, typeof name === 'string' ? name : null, () => copy(target, []) as JSONSchema);
  };
  return share && typeof root.title === 'string' ? follow('#', []) : (copy(root, ['#']) as JSONSchema);
}
