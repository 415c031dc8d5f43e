import { BatonError } from '../../errors/baton-error.js';
import type { Forward } from '../../http/forward.js';
import { forwardedUrl } from '../../http/origin.js';
import type { HTTPRequest } from '../../http/request.js';

/** Notes a forward, and throws at the first repeat or at the limit, naming the hops. */
export function recordForward(forward: Forward, request: HTTPRequest): void {
  const hops = (request.hops ??= [forwardedUrl(request.url, request.url)]);
  const hop = forward.action === null ? forward.urlAfter(request.url) : String(forward);
  const isCycle = hops.includes(hop);
  hops.push(hop);
  request.tracer?.record({ type: 'forward', to: hop });
  if (isCycle) throw new BatonError(`a cycle of forwards: ${hops.join(' → ')}`);
  const { forwards } = request.settings.limits;
  if (hops.length - 1 > forwards) {
    throw new BatonError(
      `more than ${forwards} forwards: ${[...hops.slice(0, 3), '…', ...hops.slice(-3)].join(' → ')}`,
    );
  }
}
