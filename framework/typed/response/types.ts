import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Forward } from '../../http/forward.js';
import type { HTTPResponse } from '../../http/response.js';
import type { InputType } from '../binding/value-reader.js';

/** The type of a response: any type that a parameter can have, or a list of a Standard Schema such as `[Comment]`. */
export type ResponseType = InputType | readonly [ResponseType];

/** What an action with a `response` of this type returns. The value may have more members, which are not sent. */
export type ResultOf<Type> = Type extends StandardSchemaV1
  ? Data<StandardSchemaV1.InferInput<Type>>
  : Type extends readonly [infer Item]
    ? readonly ResultOf<Item>[]
    : Type extends ObjectConstructor
      ? unknown
      : Type extends DateConstructor
        ? Date
        : Type extends StringConstructor | NumberConstructor | BooleanConstructor | BigIntConstructor
          ? ReturnType<Type>
          : Type extends abstract new (...values: never[]) => infer Instance
            ? Data<Instance>
            : never;

/** A type without its methods, so that a row from a database can stand for an instance. */
type Data<Value> = Value extends string | number | boolean | bigint | Date
  ? Value
  : Value extends readonly unknown[]
    ? { readonly [Index in keyof Value]: Data<Value[Index]> }
    : Value extends object
      ? {
          [Key in keyof Value as Value[Key] extends (...values: never[]) => unknown ? never : Key]: Data<
            Value[Key]
          >;
        }
      : Value;

type Returned<Type> = ResultOf<Type> | HTTPResponse | Response | Forward;

/** A method whose result fits a response's type. */
export type Answering<Type> = (...values: never[]) => Returned<Type> | PromiseLike<Returned<Type>>;
