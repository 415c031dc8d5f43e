import type { StandardSchemaV1 } from '@standard-schema/spec';
import { andThen, isThenable, type MaybePromise } from '../../async/maybe-promise.js';
import { validateAll } from './class-validator.js';
import { isBlank, Reading } from './read.js';
import { shapeOf } from './shape-of.js';
import { REQUIRED, schemaOf, type Issue, type JSONSchema, type Shape } from './shape.js';
import { isStandardSchema, issueOf, jsonSchemaOf, typed } from './standard-schema.js';

/**
 * The type of a typed action's parameter: `String`, `Number`, `Boolean`, `Date`, `BigInt`, a class with decorated
 * properties, a list of one of those such as `[Number]`, or a Standard Schema. `Object` takes any value unchecked.
 */
export type InputType = PlainType | StandardSchemaV1;

type PlainType = BigIntConstructor | (abstract new (...values: never[]) => unknown) | readonly [PlainType];

export interface Outcome {
  value: unknown;
  issues: readonly Issue[];
}

/** An `InputType`, compiled. */
export interface ValueType {
  /** `sent` is undefined where the client left it out. `isText` says that it came from a URL or a form. */
  read(sent: unknown, isText: boolean, isOptional: boolean): MaybePromise<Outcome>;
  schema(): JSONSchema;
  /** Whether the type itself allows the value to be left out. */
  allowsAbsence(): boolean;
}

const ABSENT: Outcome = { value: undefined, issues: [] };
const MISSING: Outcome = { value: undefined, issues: [{ path: [], message: REQUIRED }] };

export const valueType = (type: unknown): ValueType =>
  isStandardSchema(type) ? bySchema(type) : byShape(shapeOf(type));

function byShape(shape: Shape): ValueType {
  return {
    read(sent, isText, isOptional) {
      if (sent === undefined || (isText && isBlank(sent, shape)) || (sent === null && isOptional))
        return isOptional ? ABSENT : MISSING;
      const reading = new Reading(isText);
      const outcome = { value: reading.read(shape, sent, []), issues: reading.issues };
      return reading.made.size === 0 ? outcome : validateAll(reading).then(() => outcome);
    },
    schema: () => schemaOf(shape),
    allowsAbsence: () => false,
  };
}

function bySchema(standard: StandardSchemaV1): ValueType {
  let described: JSONSchema | undefined;
  const schema = (): JSONSchema => (described ??= jsonSchemaOf(standard));
  return {
    read(sent, isText, isOptional) {
      const unreadable: Issue[] = [];
      const input = isText ? typed(sent, schema(), [], unreadable) : sent;
      if (input === undefined && isOptional) return ABSENT;
      return andThen(standard['~standard'].validate(input), (result): Outcome => {
        if (!result.issues) return { value: result.value, issues: unreadable };
        if (input === undefined) return MISSING;
        const paths = new Set(unreadable.map(({ path }) => path.join('.')));
        const found = result.issues.map(issueOf).filter(({ path }) => !paths.has(path.map(String).join('.')));
        const issues = [...unreadable, ...found];
        return {
          value: undefined,
          issues: issues.length > 0 ? issues : [{ path: [], message: 'is not valid' }],
        };
      });
    },
    schema,
    allowsAbsence() {
      const result = standard['~standard'].validate(undefined);
      if (!isThenable(result)) return !result.issues;
      result.then(undefined, () => undefined);
      return false;
    },
  };
}
