import { andThen, type MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import { HTTPError } from '../../http/http-error.js';
import type { HandlerContext } from '../context.js';
import { contextOf, type Guard, type RequestHandler } from '../request-handler.js';

export const isGuard = (guard: unknown): guard is Guard =>
  typeof guard === 'boolean' || typeof guard === 'function' || (typeof guard === 'string' && guard !== '');

/** Throws 403 unless the guard gives `true`. A value that is merely truthy does not pass. */
export function checkGuard(guard: Guard, context: HandlerContext): MaybePromise<void> {
  return andThen(verdictOf(guard, context), (verdict) => {
    context.request.routing.tracer?.record({ type: 'guard', guard, passed: verdict === true });
    if (verdict !== true) throw new HTTPError(403);
  });
}

/**
 * Whether a guard would let a handler's request pass, as for a menu that offers only what may be opened.
 *
 * @example
 * html`${(await passes('ADMIN', this)) && html`<a href="${this.link('users')}">Users</a>`}`;
 */
export async function passes(guard: Guard, handler: RequestHandler): Promise<boolean> {
  if (!isGuard(guard)) throw new BatonError(`passes() takes a guard, not ${describe(guard)}.`);
  return (await verdictOf(guard, contextOf(handler))) === true;
}

function verdictOf(guard: Guard, { handler, services, request }: HandlerContext): unknown {
  if (typeof guard === 'boolean') return guard;
  if (typeof guard === 'function') return guard.call(handler, request, handler as never);
  if (!guard.startsWith('->')) return services.permits(guard, request);
  const method: unknown = Reflect.get(handler, guard.slice(2));
  if (typeof method !== 'function')
    throw new BatonError(`the guard '${guard}' names no method of ${handler.constructor.name}.`);
  return method.call(handler, request);
}
