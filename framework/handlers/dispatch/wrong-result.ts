import { BatonError, describe } from '../../errors/baton-error.js';
import { HTTPResponse } from '../../http/response.js';
import { nestingOf } from '../actions/returns.js';
import type { HandlerContext } from '../context.js';
import { classOf } from '../request-handler.js';
import { isAnswer, nests } from './answer.js';

/** How a result contradicts its action's `returns`, or null. Links and tools go by the declaration, so they would be wrong. */
export function wrongResult({ handler, action, returns }: HandlerContext, result: unknown): string | null {
  // An action that nests may still redirect, or send a page of its own.
  if (action === null || returns === null || result === undefined || result === null || isAnswer(result))
    return null;
  const say = (cause: string): string => {
    const given = nests(result)
      ? `a ${result.constructor.name}`
      : typeof result === 'function'
        ? describe(result)
        : 'data';
    return `${handler.constructor.name}.${action.name} returned ${given}, but ${cause}`;
  };
  if (returns === 'response')
    return nests(result)
      ? say('it counts as giving a response, so no URL below it is served. Name the class in "returns".')
      : null;
  try {
    const { classes = [], unknown = null } = nestingOf(action, classOf(handler)) ?? {};
    const fits = classes.some(
      ({ declared, class: own }) => result instanceof declared || (own && result instanceof own),
    );
    if (fits || unknown !== null) return null;
    return say(`its "returns" says ${classes.map(({ declared }) => declared.name).join(' or ')}.`);
  } catch (error) {
    if (error instanceof BatonError) return error.message;
    throw error;
  }
}

/** An element of JSX is an object like any other, so it would be sent as JSON. Null for any other result. */
export function unrenderedJsx({ handler, action }: HandlerContext, result: unknown): string | null {
  const value = result instanceof HTTPResponse ? result.source : result;
  const render = rendererOf(Array.isArray(value) ? value[0] : value);
  if (render === null) return null;
  return `${handler.constructor.name}.${action?.name ?? ''} returned a JSX element, which Baton does not render. Make it text first: return html.raw(${render}).`;
}

/** The call that renders an element of React, Preact, Vue or Hono. */
function rendererOf(value: unknown): string | null {
  if (typeof value !== 'object' || value === null || !('props' in value)) return null;
  if ('$$typeof' in value || '__k' in value) return 'renderToString(element)';
  if ('__v_isVNode' in value) return 'await renderToString(element)';
  return 'tag' in value && 'isEscaped' in value ? 'await element.toString()' : null;
}
