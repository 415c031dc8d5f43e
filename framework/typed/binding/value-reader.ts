import type { StandardSchemaV1 } from '@standard-schema/spec';
import { andThen, isThenable, type MaybePromise } from '../../async/maybe-promise.js';
import type { JSONSchema, ShareSchema } from '../../handlers/actions/contract.js';
import { isMap } from '../../routing/rule-options.js';
import { allows } from '../schema/alternatives.js';
import { modelOf } from '../schema/class-model.js';
import { REQUIRED, schemaOf, type Issue, type Model } from '../schema/model.js';
import { inputSchemaOf, isStandardSchema, issueOf, withoutDefs } from '../schema/standard-schema.js';
import { fromText } from './from-text.js';
import { isBlank, ModelReader } from './model-reader.js';
import { Validation } from './validation.js';

/**
 * The type of a typed action's parameter: `String`, `Number`, `Boolean`, `Date`, `BigInt`, `File`, a class with decorated
 * properties, a list of one of those such as `[Number]`, or a Standard Schema. `Object` takes any value unchecked.
 */
export type InputType = PlainType | StandardSchemaV1;

type PlainType = BigIntConstructor | (abstract new (...values: never[]) => unknown) | readonly [PlainType];

export interface ReadResult {
  value: unknown;
  issues: readonly Issue[];
}

/** An `InputType`, compiled. */
export interface ValueReader {
  /** `sent` is undefined where the client left it out. `isText` says that it came from a URL or a form. */
  read(sent: unknown, isText: boolean, isOptional: boolean): MaybePromise<ReadResult>;
  schema(share?: ShareSchema): JSONSchema;
  /** Whether the type itself allows the value to be left out. */
  allowsAbsence(): boolean;
}

const ABSENT: ReadResult = { value: undefined, issues: [] };
const MISSING: ReadResult = { value: undefined, issues: [{ path: [], message: REQUIRED }] };

export const readerOf = (type: unknown): ValueReader =>
  isStandardSchema(type) ? bySchema(type) : byModel(modelOf(type, 'input'));

function byModel(model: Model): ValueReader {
  return {
    read(sent, isText, isOptional) {
      if (sent === undefined || (isText && isBlank(sent, model)) || (sent === null && isOptional))
        return isOptional ? ABSENT : MISSING;
      const reader = new ModelReader(isText);
      const read = { value: reader.read(model, sent), issues: reader.issues };
      if (reader.made.length === 0) return read;
      return andThen(new Validation(reader.made, reader.issues).run(), () => read);
    },
    schema: (share) => schemaOf(model, share),
    allowsAbsence: () => false,
  };
}

function bySchema(standard: StandardSchemaV1): ValueReader {
  let described: JSONSchema | undefined;
  const schema = (): JSONSchema => (described ??= withoutDefs(inputSchemaOf(standard)));
  const reader: ValueReader = {
    read(sent, isText, isOptional) {
      const unreadable: Issue[] = [];
      const input = isText ? fromText(sent, schema(), [], unreadable) : sent;
      if (input === undefined && isOptional) return ABSENT;
      return andThen(standard['~standard'].validate(input), (result): MaybePromise<ReadResult> => {
        if (!result.issues) return { value: result.value, issues: unreadable };
        if (isText && isEmpty(input) && isNullableObject(schema())) return reader.read(null, false, false);
        if (input === undefined) return MISSING;
        const paths = new Set(unreadable.map(({ path }) => path.join('.')));
        const found = result.issues.map(issueOf).filter(({ path }) => !paths.has(path.map(String).join('.')));
        const issues = [...unreadable, ...found];
        if (issues.length === 0) issues.push({ path: [], message: 'is not valid' });
        return { value: undefined, issues };
      });
    },
    schema: (share) => (share ? withoutDefs(inputSchemaOf(standard), share) : schema()),
    allowsAbsence() {
      const result = standard['~standard'].validate(undefined);
      if (!isThenable(result)) return !result.issues;
      result.then(undefined, () => undefined);
      return false;
    },
  };
  return reader;
}

const isEmpty = (input: unknown): boolean =>
  input === undefined || (isMap(input) && Object.keys(input).length === 0);

/** Text has no null, so such an object is null if none of its members is sent. */
export const isNullableObject = (schema: JSONSchema): boolean =>
  allows(schema, 'object') && allows(schema, 'null');
