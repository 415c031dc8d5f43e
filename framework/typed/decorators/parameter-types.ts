/* eslint-disable @typescript-eslint/no-explicit-any, @typescript-eslint/no-invalid-void-type -- see `Refusing` */
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { TypesOf } from '../../handlers/generated-types.js';

/** What a parameter gets for an `InputType`. */
export type InputOf<Type> = Type extends StandardSchemaV1
  ? StandardSchemaV1.InferOutput<Type>
  : Type extends readonly [infer Item]
    ? InputOf<Item>[]
    : Type extends ObjectConstructor
      ? unknown
      : Type extends StringConstructor | NumberConstructor | BooleanConstructor | BigIntConstructor
        ? ReturnType<Type>
        : Type extends abstract new (...values: never[]) => infer Instance
          ? Instance
          : unknown;

/**
 * Decorates a parameter that can take `Value`. With `Name`, the value is that param of the path. A decorator must
 * return nothing, so one that returns the description of a slip does not compile.
 */
export type InputDecoratorFor<Value, Name = never> = <Handler extends object, Key, Index extends number>(
  prototype: Handler,
  key: Key & (string | symbol | undefined),
  index: Index,
) => Key extends keyof Handler
  ? Handler[Key] extends (...values: infer Declared) => any
    ? Verdict<Value, Name, Declared[Index], TypesOf<Handler>, Key>
    : void
  : void;

type Verdict<Value, Name, Declared, Types, Action> = Types | [] extends infer Each
  ? Each extends { params: Record<Action & string, infer Params> }
    ? ParamVerdict<Value, Name, Declared, Params, Types>
    : ValueVerdict<Value, Declared>
  : never;

/** A param that is given no type comes as its converter made it, unless the compiler's metadata converts it. */
type ParamVerdict<Value, Name, Declared, Params, Types> = [Name] extends [never]
  ? void
  : Name extends keyof Params
    ? unknown extends Value
      ? NonNullable<Params[Name]> extends (Types extends { isExact: true } ? number | object : object)
        ? ValueVerdict<Params[Name], Declared>
        : void
      : void
    : string extends Name
      ? void
      : Refusing<undefined extends Declared ? true : any, `no pattern on the way here has $${Name & string}`>;

type ValueVerdict<Value, Declared> = unknown extends Value
  ? void
  : Refusing<Fits<NonNullable<Value>, Declared>, { gives: Value; butTheParameterIs: Declared }>;

type Scalar = string | number | boolean | bigint;

/** A parameter may narrow a scalar, as to an enum. */
type Fits<Value, Declared> = (() => Value) extends () => Declared
  ? true
  : (() => NonNullable<Declared>) extends () => Extract<Readonly<Value>, Scalar | readonly Scalar[]>
    ? true
    : any;

/**
 * No is spelled `any`, because the compiler leaves that branch out of a condition that it cannot decide yet.
 * So a generic class or factory is not refused on suspicion.
 */
type Refusing<Answer, Slip> = Answer extends unknown ? (0 extends 1 & Answer ? Slip : void) : never;
