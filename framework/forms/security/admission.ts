import { beforeNested, type HTTPRequest, type RequestHandler } from '../../index.js';
import { declares } from '../declarations.js';
import type { FormField } from '../fields/form-field.js';
import type { Form } from '../form.js';
import { checkFieldRequest, checkSender, isSafe } from './csrf.js';

// Only the form that a POST is meant for can answer a stale token by showing what was typed. So the check waits while
// the routing chooses actions that lead to a form, and is made before any other action, or its handler's middleware, runs.

/** The key under which a handler's class declares its `WaysToForm`. */
export const WAYS_TO_FORM = Symbol('ways to a form');

export interface WaysToForm {
  /** Each changes nothing, and gives a form or the next handler on the way to one. Or it checks the token itself. */
  actions: readonly string[];
  /** Whether a subclass's version of one may run before the check, if the browser says that the page is this site's. */
  allowsOverrides: boolean;
}

/** Requests whose token an outer form has left to be checked further down. */
const deferred = new WeakSet<HTTPRequest>();

/** An inner form cannot switch off the check of the form around it. */
export const needsToken = (form: Form, request: HTTPRequest): boolean =>
  form.options.csrf !== false || deferred.has(request);

/**
 * The checks stand before the field, so that nothing which a field overrides can skip them.
 * With `mayWait`, the routing below decides when the token is checked.
 */
export async function admitToField(field: FormField, request: HTTPRequest, mayWait: boolean): Promise<void> {
  if (isSafe(request)) return;
  if (needsToken(field.form, request)) {
    if (mayWait && request.method === 'POST') deferToken(request);
    else await checkFieldRequest(request);
  }
  if (!field.isWritable)
    field.httpError(403, field.form.translate('{title} cannot be changed.', { title: field.label }));
}

function deferToken(request: HTTPRequest): void {
  if (deferred.has(request)) return;
  checkSender(request);
  deferred.add(request);
  beforeNested(request, async (nested, action) => {
    if (!leadsToForm(nested, action, ['middleware', 'init', 'allowed_actions']))
      await checkFieldRequest(request);
  });
}

/** Whether the action may run before the token is checked. `before` names the members that are yet to run ahead of it. */
export function leadsToForm(handler: RequestHandler, action: string | null, before: string[] = []): boolean {
  const ways = Reflect.get(handler.constructor, WAYS_TO_FORM) as WaysToForm | undefined;
  if (action === null || !ways?.actions.includes(action)) return false;
  if (declares(handler, WAYS_TO_FORM, [action, ...before])) return true;
  const isOwnPage = handler.getRequest().getHeader('sec-fetch-site') === 'same-origin';
  return isOwnPage && (ways.allowsOverrides || declares(handler, WAYS_TO_FORM, [action]));
}
