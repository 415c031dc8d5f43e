import { BatonError } from '../../errors/baton-error.js';
import type { JSONSchema } from '../../handlers/actions/contract.js';
import { isMap } from '../../routing/rule-options.js';
import type { UploadLimits } from '../../uploads/collector.js';
import { alternativesOf, membersOf, typesOf, type Member } from '../schema/alternatives.js';

/** Where a schema names no limit. The size is that of a `FileField`. */
const MAX_SIZE = 10 * 1024 * 1024;
const MAX_FILES = 10;

/** A member of a body, with its limits if it holds files. */
export interface BodyField extends Member {
  limits: UploadLimits | null;
}

/** The members of a body's type, or of the one member that `name` picks. */
export function bodyFieldsOf(name: string | null, schema: JSONSchema): BodyField[] {
  const members = name === null ? membersOf(schema) : [{ name, schema, required: false }];
  const fields = members.map((member) => ({ ...member, limits: limitsOf(member.schema) }));
  if (takesFiles(fields) || limitsOf(schema) === null) return fields;
  throw new BatonError(
    "a file in a body needs a name, as in z.object({ file: z.file() }) or @Body('file', File).",
  );
}

export const takesFiles = (fields: readonly BodyField[]): boolean =>
  fields.some(({ limits }) => limits !== null);

/** The largest file and the most files that a value can hold, at any depth. Null if it holds none. */
function limitsOf(schema: unknown): UploadLimits | null {
  if (!isMap(schema)) return null;
  return combine(alternativesOf(schema).map(plainLimitsOf), Math.max);
}

function plainLimitsOf(schema: JSONSchema): UploadLimits | null {
  const { maxLength, maxItems, properties, prefixItems, items, additionalProperties } = schema;
  if (typesOf(schema).includes('file')) return { maxSize: Number(maxLength ?? MAX_SIZE), maxFiles: 1 };
  const repeated = limitsOf(items ?? additionalProperties);
  const named = [properties, prefixItems].flatMap((each) =>
    Object.values((each ?? {}) as Record<string, unknown>),
  );
  return combine(
    [
      ...named.map(limitsOf),
      repeated && { ...repeated, maxFiles: repeated.maxFiles * Number(maxItems ?? MAX_FILES) },
    ],
    (first, second) => first + second,
  );
}

const combine = (
  all: (UploadLimits | null)[],
  count: (first: number, second: number) => number,
): UploadLimits | null =>
  all.reduce(
    (first, second) =>
      first && second
        ? {
            maxSize: Math.max(first.maxSize, second.maxSize),
            maxFiles: count(first.maxFiles, second.maxFiles),
          }
        : (first ?? second),
    null,
  );
