import type { RequestListener } from 'node:http';
import { isThenable } from '../async/maybe-promise.js';
import { NodeExchange } from '../http/node-exchange.js';
import { HTTPRequest } from '../http/request.js';
import type { Application } from './host.js';
import { sendOrReport } from './send.js';

/** Writes straight to Node's response, of HTTP/1 or HTTP/2. */
export function nodeListener(application: Application): RequestListener {
  return (incoming, outgoing) => {
    const request = HTTPRequest.of(
      new NodeExchange(incoming, outgoing, application, null),
      application.settings,
    );
    const answer = application.handle(request, false);
    if (isThenable(answer)) void answer.then((response) => sendOrReport(application, request, response));
    else sendOrReport(application, request, answer);
  };
}
