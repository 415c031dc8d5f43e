import { BatonError, describe } from '../../errors/baton-error.js';
import type { Values } from '../../pattern/match.js';
import type { HandlerClass } from '../request-handler.js';
import type { UrlOptions, UrlTarget } from '../services.js';

/**
 * The app's named rules: `name: { params; url }`, where `url` is a promise if a converter is async.
 * `baton types` writes them. While it is empty, any name and any params compile.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- apps add to it by declaration merging
export interface NamedRules {}

export type RuleName = [keyof NamedRules] extends [never] ? string : keyof NamedRules;

type RuleOf<Name> = Name extends keyof NamedRules ? NamedRules[Name] : { params: object; url: string };
type ParamsOf<Name> = RuleOf<Name> extends { params: infer Params } ? Params & Readonly<Values> : never;

export type NamedUrl<Name> = RuleOf<Name> extends { url: infer Url } ? Url : string;

export type NamedUrlRest<Name> =
  Partial<ParamsOf<Name>> extends ParamsOf<Name>
    ? [params?: ParamsOf<Name>, options?: UrlOptions]
    : | [params: ParamsOf<Name>, options?: UrlOptions]
      | [params: Partial<ParamsOf<Name>>, options: UrlOptions & { remember: true }];

/** Reads the arguments of `url(name, params, options)` or `url(Class, action, params, options)`. */
export function urlCall([first, ...rest]: unknown[]): [UrlTarget, Readonly<Values>, UrlOptions] {
  const target =
    typeof first === 'function'
      ? { handler: first as HandlerClass, action: (rest.shift() ?? 'index') as string }
      : { name: first as string };
  const [params, options] = rest;
  if (typeof (params ?? {}) !== 'object' || ('action' in target && typeof target.action !== 'string')) {
    throw new BatonError(
      `a link is url(name, params) or url(Class, action, params), but it was given ${describe(params ?? target.action)}.`,
    );
  }
  return [target, (params ?? {}) as Values, options ?? {}];
}
