import type { HTTPRequest } from '../http/request.js';

// `baton types` merges `'~baton'?: object | { … }` into each class, a member that exists only for the compiler.
// The `object` lets any subclass's member fit its parent's. The other part has:
// - `members`: `keyof` the class. A subclass that has more was not seen by the command, so it is not typed.
// - `params`: the params of each action. One that may be absent is optional.
// - `links`: the params of a link to each action. Left out where a router makes links by rules of its own.
// - `promises`: for each action, the params whose converter makes the link a promise.
// - `isExact`: set where the class uses `RequestFor`. Other classes may still hold their params as strings.

/** Of the member's type, the part that describes a class with these keys. `never` if there is none. */
export type TypesIn<Member, Keys> = Member extends { members: unknown }
  ? [Keys] extends [Member['members']]
    ? Member
    : never
  : never;

export type TypesOf<Handler> = '~baton' extends keyof Handler
  ? TypesIn<Handler['~baton'], keyof Handler>
  : never;

// `RequestFor` is in every action, so these do the same with less work: a tuple in a condition is slow to compare.
type ParamsIn<Member, Handler> = Member extends { members: unknown; params: unknown }
  ? keyof Handler extends Member['members']
    ? Member['params']
    : never
  : never;

/** For a class that is not typed it is `never`, which has every key. */
type ParamsByAction<Handler> = '~baton' extends keyof Handler ? ParamsIn<Handler['~baton'], Handler> : never;

type AnyAction = true;

/**
 * The request of an action, with the params of every pattern and rule on the way to it. Without an action, it is
 * that of any action of the class. For a class that `baton types` has not typed, it is a plain `HTTPRequest`.
 *
 * @example
 * show(request: RequestFor<Issues, 'show'>) {
 *   request.param('Issue'); // a number, for 'GET $Issue<int>!'
 * }
 */
export type RequestFor<
  Handler,
  Action extends keyof ParamsByAction<Handler> | AnyAction = AnyAction,
> = RequestIn<ParamsByAction<Handler>, Action>;

type RequestIn<Table, Action> = string extends keyof Table
  ? HTTPRequest
  : AnyAction extends Action
    ? TypedRequest<Merged<Table[keyof Table]>>
    : TypedRequest<Table[Action & keyof Table]>;

type KeysOfAny<Each> = Each extends unknown ? keyof Each : never;
type ValueInAny<Each, Name> = Each extends unknown
  ? Name extends keyof Each
    ? Each[Name]
    : undefined
  : never;

/** The params of several actions as one object. */
type Merged<All> = Pick<All, keyof All> & {
  [Name in Exclude<KeysOfAny<All>, keyof All>]?: ValueInAny<All, Name>;
};

type OrNull<Value> = Value extends undefined ? null : Value;

/** A request whose params are known. `RequestFor` gives it. */
export interface TypedRequest<out Params> extends HTTPRequest {
  /** Only for the compiler: a request fits wherever its params do. */
  readonly '~params'?: Params;

  /** A param of any match so far; the deepest value wins. */
  param<Name extends keyof Params>(name: Name): OrNull<Params[Name]>;
  // With a second signature each, these methods let the compiler take either kind of request for the other.
  param(name: never, unused: never): unknown;

  /** The params of all matches so far, with the rule's defaults. A name that no pattern had is left out. */
  params<
    All = { [Name in keyof Params]: undefined extends Params[Name] ? Params[Name] | null : Params[Name] },
  >(): NoInfer<All>;
  params(unused: never): unknown;
}
