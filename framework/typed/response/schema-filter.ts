import type { StandardSchemaV1 } from '@standard-schema/spec';
import { andThen } from '../../async/maybe-promise.js';
import { BatonError } from '../../errors/baton-error.js';
import type { JSONSchema } from '../../handlers/actions/contract.js';
import { isCollection } from '../../http/json.js';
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
  const conclude = (result: StandardSchemaV1.Result<unknown>, given: unknown): unknown => {
    if (!result.issues) {
      const emptied = findEmptied(given, result.value);
      if (emptied === null) return after(result.value);
      throw new Mismatch(
        'is a Map or a Set, which its schema takes for an empty object. Give a plain object',
        emptied,
      );
    }
    const { message, path } = issueOf(result.issues[0] ?? { message: '' });
    throw new Mismatch(`is not valid: ${message}`, [...path]);
  };
  const pruneFirst = (value: unknown): unknown => {
    const pruned = before(value);
    return andThen(props.validate(pruned), (result) => conclude(result, pruned));
  };
  // Zod drops unknown members by itself, except that a strict object refuses them.
  const validateFirst = (value: unknown): unknown =>
    andThen(props.validate(value), (result) => (result.issues ? pruneFirst(value) : conclude(result, value)));
  return {
    apply: props.vendor === 'zod' ? validateFirst : pruneFirst,
    schema: (share) => withoutDefs(asSent(described) as JSONSchema, share),
  };
}

/** The path of a collection that a library has read as an object with no members, or null. */
function findEmptied(given: unknown, made: unknown): string[] | null {
  if (
    typeof made !== 'object' ||
    made === null ||
    typeof given !== 'object' ||
    given === null ||
    made === given
  )
    return null;
  if (isCollection(given)) {
    const { size } = given as { size?: number };
    return size !== 0 && made.constructor === Object && Object.keys(made).length === 0 ? [] : null;
  }
  for (const key of Object.keys(made)) {
    const member = (made as Record<string, unknown>)[key];
    const path =
      typeof member === 'object' ? findEmptied((given as Record<string, unknown>)[key], member) : null;
    if (path !== null) return [key, ...path];
  }
  return null;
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
