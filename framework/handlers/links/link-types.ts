// What the file of `baton types` needs to check `this.link`. Apps have no use for these types.
// In a method, `this` is a type parameter, on which the compiler decides no condition.
// So what the conditions need is inferred from it first: the generated member, and the keys of the class.
import type { Values } from '../../pattern/match.js';
import type { TypesIn } from '../generated-types.js';

/** The compiler infers from `Pattern`, since it looks at both branches, but checks no argument against it. */
type Inferring<Witness, Pattern> = [Witness] extends [unknown] ? never : Pattern;

export type LinkOwner<Member, Keys extends PropertyKey> =
  { '~baton'?: Member; link?: unknown } | Inferring<Keys, { [Key in Keys]: unknown }>;

/**
 * Any key. The `keyof` makes the compiler infer `Keys` without working out each member's type, which would go in a
 * circle for `get url() { return this.link(); }`.
 */
export type AnyKey<Member> = PropertyKey | keyof Member[never];

type Part<Types, Name extends string> = Types extends Record<Name, infer Found> ? Found : never;

/** An action's name as `ActionTable.find` compares it. */
type Folded<Name> = Name extends `${infer Start}${'-' | '_'}${infer Rest}`
  ? Folded<`${Start}${Rest}`>
  : Lowercase<Name & string>;

/** The action that a name means, in any of its spellings. */
type Meant<Links, Name> = Name extends keyof Links
  ? Name
  : keyof { [Action in keyof Links as Folded<Action> extends Folded<Name> ? Action : never]: 1 };

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- only a record with no fixed key accepts {}
type KindOf<Name extends string> = {} extends Record<Name, 1> ? 'text' : 'literal';

/** An index, unlike a condition, is decided for a generic name too: by its constraint. */
type AnyText<Name> = { literal: never; text: string }[Name extends string ? KindOf<Name> : 'literal'];

type Respelled<Links, Name> = Name extends string
  ? [Meant<Links, Name>] extends [never]
    ? never
    : Name
  : never;

/** With no params at all, the slip can be shown only at the action's name. */
type ActionName<Links, Name, Given> = [Links] extends [never]
  ? string
  : [unknown extends Given ? NeedyActions<Links> : never] extends [never]
    ? keyof Links | Respelled<Links, Name> | AnyText<Name>
    : Name extends NeedyActions<Links>
      ? `${Name & string} needs its param ${keyof Links[Name] & string}`
      : keyof Links | Respelled<Links, Name> | AnyText<Name>;

type NeedyActions<Links> = {
  [Action in keyof Links]: Partial<Links[Action]> extends Links[Action] ? never : Action;
}[keyof Links];

export type LinkAction<Member, Keys, Name, Given = object> = ActionName<
  Part<TypesIn<Member, Keys>, 'links'>,
  Name,
  Given
>;

export type LinkParams<Member, Keys, Name, Given> =
  ParamsOf<TypesIn<Member, Keys>, Name, Given> | Inferring<Given, { [Key in keyof Given]: Given[Key] }>;

type ParamsOf<Types, Name, Given, Links = Part<Types, 'links'>> = [Links] extends [never]
  ? Readonly<Values>
  : ByAction<
      { [Action in keyof Links]: Checked<Links[Action], Given, Part<Types, 'isExact'>, Action> },
      Name
    >;

/** As in `AnyText`, the index decides for a generic name. */
type ByAction<Table, Name> =
  | { literal: never; text: Readonly<Values> }[Name extends string ? KindOf<Name> : 'text']
  | Table[Meant<Table, Name> & keyof Table];

/** A name that has no place in the pattern goes to the query, unless it looks like a slip. */
type Checked<Wanted, Given, IsExact, Action> = {
  readonly [Name in keyof Wanted]: Wanted[Name] | Tolerated<Given[Name & keyof Given], IsExact>;
} & {
  readonly [Name in Exclude<keyof Given, keyof Wanted>]?: true extends
    IsNear<Name, Exclude<keyof Wanted, keyof Given>> | (IsExact & IsCapitalized<Name>)
    ? `${Action & string} has no param ${Name & string}`
    : unknown;
};

/** A plain request gives every param as `string | null`, so a class that has only those may pass them on. */
type Tolerated<Value, IsExact> = unknown extends Value
  ? Value
  : [IsExact] extends [never]
    ? NotLiteral<Value> | Extract<Value, bigint> | ([Value] extends [null] ? never : null)
    : never;

type NotLiteral<Value> = Value extends string ? (KindOf<Value> extends 'text' ? Value : never) : never;

/** Params begin with a capital by custom. `redirectBack` reads `BackURL` from the query. */
type IsCapitalized<Name> = Name extends 'BackURL' | Uncapitalize<Name & string> ? false : true;

/** Whether two names differ only in case, or by one slip of the keyboard after the first letter. */
type IsNear<Name, Known> = Known extends `${infer First}${infer Rest}`
  ? Lowercase<Name & string> extends Lowercase<Known>
    ? true
    : Name extends `${First}${infer Written}`
      ? IsOneSlip<Written, Rest>
      : false
  : false;

type Head<Text> = Text extends `${infer First}${string}` ? First : '';
type Tail<Text> = Text extends `${string}${infer Rest}` ? Rest : '';

type IsOneSlip<A extends string, B extends string> = A extends `${Head<B>}${infer Rest}`
  ? B extends ''
    ? Tail<A> extends ''
      ? true
      : false
    : IsOneSlip<Rest, Tail<B>>
  : A extends Tail<B> | `${Head<A>}${B | Tail<B>}` | `${Head<Tail<B>>}${Head<B>}${Tail<Tail<B>>}`
    ? true
    : false;

/** A converter formats only the values that are given. One from the current URL is text already. */
export type LinkResult<Member, Keys, Name, Given> = 0 extends 1 & Member
  ? string
  : ResultOf<Part<TypesIn<Member, Keys>, 'promises'>, Name, Given>;

type ResultOf<Promises, Name, Given> = [Promises] extends [never]
  ? string
  : Name extends keyof Promises
    ? string extends keyof Given
      ? string
      : [Given[Promises[Name] & keyof Given]] extends [null | undefined]
        ? string
        : Extract<Given[Promises[Name] & keyof Given], null | undefined> extends never
          ? Promise<string>
          : string | Promise<string>
    : string;
