import { BatonError, describe } from '../errors/baton-error.js';
import type { Values } from '../pattern/match.js';
import { forwardedUrl } from './origin.js';

/** An instruction to route the request again, unseen by the client. Return it from an action or a router. */
export class Forward {
  /** Without a private member, any object would pass for a forward with the compiler. */
  declare private readonly isForward: true;

  /** @internal */
  constructor(
    /** @internal A path, or else a handler's class or name. */
    readonly to: string | object,
    /** @internal Null for a path. */
    readonly action: string | null,
    /** @internal */
    readonly params: Readonly<Values>,
    /** @internal */
    readonly keepQuery = true,
  ) {}

  /** @internal The URL at which a forward to a path goes on. */
  urlAfter(url: string): string {
    return forwardedUrl(this.keepQuery ? url : '', String(this));
  }

  /** Where it leads, as the log shows it. */
  toString(): string {
    const target = typeof this.to === 'string' ? this.to : (this.to as { name: string }).name;
    if (this.action === null) return target;
    const params = Object.entries(this.params).map(([name, value]) => `${name}=${describe(value)}`);
    return `${target}.${this.action}(${params.join(', ')})`;
  }
}

/**
 * Routes the request to another path, below the mount point, or straight to a handler's action.
 * A path gets the request's query under its own, unless `keepQuery` is false.
 *
 * @example
 * return forward('posts/show/7');
 * return forward(PageController, 'view', { ID: 5 });
 */
export function forward(path: string, options?: { keepQuery?: boolean }): Forward;
export function forward(
  handler: (abstract new (...settings: never[]) => object) | string,
  action: string,
  params?: Readonly<Values>,
): Forward;
export function forward(
  to: string | object,
  how?: string | { keepQuery?: boolean },
  params: Readonly<Values> = {},
): Forward {
  const [action, keepQuery] =
    typeof how === 'object' ? [undefined, (how as typeof how | null)?.keepQuery] : [how];
  if (typeof to !== 'string' && typeof to !== 'function') {
    throw new BatonError(`a forward leads to a path or a handler class, not to ${describe(to)}.`);
  }
  if (typeof to === 'string' && action === undefined && /^https?:\/\//i.test(to)) {
    throw new BatonError(
      `a forward stays inside the app, so it cannot lead to ${describe(to)}. Use a redirect.`,
    );
  }
  return new Forward(to, action ?? (typeof to === 'string' ? null : 'index'), params, keepQuery);
}
