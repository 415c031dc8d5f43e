import { Controller } from 'koa-baton';

/** A handler class whose listed actions, and `index`, answer with their own name and what the request holds. */
export function echoing(name, { actions = [], base = Controller, index = true, ...statics } = {}) {
  const Handler = { [name]: class extends base {} }[name];
  for (const action of index ? ['index', ...actions] : actions) {
    Handler.prototype[action] = (request) => ({
      at: `${name}.${action}`,
      params: request.params(),
      remaining: request.remaining(),
    });
  }
  return Object.assign(Handler, { allowed_actions: actions }, statics);
}

/** A controller whose `index` is the given function. */
export const answering = (index) =>
  class Answering extends Controller {
    index(request) {
      return index.call(this, request);
    }
  };

/** Where a URL ends: `Class.action`, or the status if no echoing action answered. */
export async function endOf(director, url, options) {
  const response = await director.test(url, options);
  return response.status === 200 ? response.json().at : response.status;
}
