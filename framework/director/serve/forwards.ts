import { BatonError } from '../../errors/baton-error.js';
import type { Forward } from '../../http/forward.js';
import { forwardedUrl } from '../../http/origin.js';
import type { HTTPRequest } from '../../http/request.js';

/** Notes a forward, and throws at the first repeat or at the limit, naming the way there. */
export function recordForward(forward: Forward, request: HTTPRequest): void {
  const to = forward.action === null ? forward.urlAfter(request.url) : String(forward);
  const visited = request.routing.forward(forwardedUrl(request.url, request.url), to);
  request.routing.tracer?.record({ type: 'forward', to });
  if (visited.indexOf(to) < visited.length - 1)
    throw new BatonError(`a cycle of forwards: ${visited.join(' → ')}`);
  const { forwards } = request.settings.limits;
  if (visited.length - 1 > forwards) {
    throw new BatonError(
      `more than ${forwards} forwards: ${[...visited.slice(0, 3), '…', ...visited.slice(-3)].join(' → ')}`,
    );
  }
}
