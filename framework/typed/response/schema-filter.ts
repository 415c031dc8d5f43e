import type { StandardSchemaV1 } from '@standard-schema/spec';
import { andThen } from '../../async/maybe-promise.js';
import { BatonError } from '../../errors/baton-error.js';
import type { JSONSchema } from '../../handlers/actions/contract.js';
import { isMap } from '../../routing/rule-options.js';
import { inputSchemaOf, issueOf, jsonSchemaOf, withoutDefs } from '../schema/standard-schema.js';
import { Mismatch, type Filter } from './filter.js';
import { isoText } from './iso-text.js';
import { Pruner, restOf } from './prune.js';

/**
 * Sends what a schema gives for the result. Libraries differ in what they do with unknown members, so Baton drops
 * those itself, by the schema's JSON Schema.
 */
export function schemaFilter(standard: StandardSchemaV1): Filter {
  const described = outputSchemaOf(standard);
  const props = standard['~standard'];
  const before = new Pruner(inputSchemaOf(standard), (value) => value).prune;
  const after = new Pruner(described, asJsonValue).prune;
  const conclude = (result: StandardSchemaV1.Result<unknown>): unknown => {
    if (!result.issues) return after(result.value);
    const { message, path } = issueOf(result.issues[0] ?? { message: '' });
    throw new Mismatch(`is not valid: ${message}`, [...path]);
  };
  const pruneFirst = (value: unknown): unknown => andThen(props.validate(before(value)), conclude);
  // Zod drops unknown members by itself, except that a strict object refuses them.
  const validateFirst = (value: unknown): unknown =>
    andThen(props.validate(value), (result) => (result.issues ? pruneFirst(value) : conclude(result)));
  return {
    apply: props.vendor === 'zod' ? validateFirst : pruneFirst,
    schema: (share) => withoutDefs(asSent(described) as JSONSchema, share),
  };
}

const asJsonValue = (value: unknown): unknown =>
  typeof value === 'bigint' ? String(value) : value instanceof Date ? isoText(value) : value;

function outputSchemaOf(standard: StandardSchemaV1): JSONSchema {
  try {
    return jsonSchemaOf(standard, 'output') ?? {};
  } catch (cause) {
    throw new BatonError(`the response's schema cannot be put as JSON Schema: ${(cause as Error).message}`, {
      cause,
    });
  }
}

/** Promises no members that are dropped, and forbids none, so that a client goes on working when one is added. */
function asSent(node: unknown): unknown {
  if (Array.isArray(node)) return node.map(asSent);
  if (!isMap(node)) return node;
  const dropsRest = node.type === 'object' && restOf(node).length === 0;
  const entries = Object.entries(node).filter(([key]) => !dropsRest || key !== 'additionalProperties');
  return Object.fromEntries(entries.map(([key, value]) => [key, asSent(value)]));
}
