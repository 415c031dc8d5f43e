import type { HTTPRequest } from '../http/request.js';

/**
 * What `baton types` says of one class. It merges this into the class as `'~baton'?: object | { … }`, a member
 * that exists only for the compiler. The `object` lets any subclass's member fit its parent's.
 */
export interface GeneratedTypes {
  /** `keyof` the class. A subclass that has more was not seen by the command, so these types are not its own. */
  members: PropertyKey;
  /** The params of each action. One that may be absent is optional. */
  params: object;
  /** The params of a link to each action. Left out where a router makes the links by rules of its own. */
  links?: object;
  /** For each action, the params whose converter makes the link a promise. */
  promises?: object;
  /** Set where the class uses `RequestFor`. Other classes may still hold their params as strings. */
  isExact?: true;
}

/** Of the member's type, the part that describes a class with these keys. `never` if there is none. */
export type TypesIn<Member, Keys> = Member extends GeneratedTypes
  ? [Keys] extends [Member['members']]
    ? Member
    : never
  : never;

export type TypesOf<Handler> = '~baton' extends keyof Handler
  ? TypesIn<Handler['~baton'], keyof Handler>
  : never;

type ParamsByAction<Handler> = TypesOf<Handler>['params' & keyof TypesOf<Handler>];

type ActionOf<Handler> = [TypesOf<Handler>] extends [never] ? string : keyof ParamsByAction<Handler>;

/**
 * The request of an action, with the params of every pattern and rule on the way to it. Without an action, it is
 * that of any action of the class. For a class that `baton types` has not typed, it is a plain `HTTPRequest`.
 *
 * @example
 * show(request: RequestFor<Issues, 'show'>) {
 *   request.param('Issue'); // a number, for 'GET $Issue<int>!'
 * }
 */
export type RequestFor<Handler, Action extends ActionOf<Handler> = ActionOf<Handler>> = [
  TypesOf<Handler>,
] extends [never]
  ? HTTPRequest
  : TypedRequest<Joined<ParamsByAction<Handler>[Action & keyof ParamsByAction<Handler>]>>;

type KeysOfAny<Each> = Each extends unknown ? keyof Each : never;
type ValueInAny<Each, Name> = Each extends unknown
  ? Name extends keyof Each
    ? Each[Name]
    : undefined
  : never;

/** The params of one action as they are, or those of several as one object. */
type Joined<All, Each = All> = Each extends unknown
  ? [All] extends [Each]
    ? [KeysOfAny<All>] extends [keyof Each]
      ? Each
      : Merged<All>
    : Merged<All>
  : never;

type Merged<All> = Pick<All, keyof All> & {
  [Name in Exclude<KeysOfAny<All>, keyof All>]?: ValueInAny<All, Name>;
};

export type OrNull<Value> = Value extends undefined ? null : Value;

/** `never` for a literal such as `'ID'`. Text that only a run can tell, such as `string`, stays as it is. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- only a record with no fixed key accepts {}
export type NotLiteral<Text> = Text extends string ? ({} extends Record<Text, 1> ? Text : never) : never;

/** A request whose params are known. `RequestFor` gives it. */
export interface TypedRequest<out Params> extends HTTPRequest {
  /** Only for the compiler: a request fits wherever its params do. */
  readonly '~params'?: Params;

  /** A param of any match so far; the deepest value wins. */
  param<Name extends string>(
    name: (keyof Params & string) | NotLiteral<Name> | (Name extends keyof Params ? Name : never),
  ): unknown extends Name ? unknown : Name extends keyof Params ? OrNull<Params[Name]> : unknown;
  // With a second signature each, these methods let the compiler take either kind of request for the other.
  param(name: never, unused: never): unknown;

  /** The params of all matches so far, with the rule's defaults. A name that no pattern had is left out. */
  params<
    All = { [Name in keyof Params]: undefined extends Params[Name] ? Params[Name] | null : Params[Name] },
  >(): NoInfer<All>;
  params(unused: never): unknown;
}
