import type { RequestListener } from 'node:http';
import { isThenable } from '../async/maybe-promise.js';
import { NodeExchange } from '../http/node-exchange.js';
import { HTTPRequest } from '../http/request.js';
import type { Responder } from './responder.js';
import { sendOrReport } from './send.js';

/** Writes straight to Node's response, of HTTP/1 or HTTP/2. */
export function nodeListener(responder: Responder): RequestListener {
  return (incoming, outgoing) => {
    const request = HTTPRequest.of(new NodeExchange(incoming, outgoing, responder, null), responder.settings);
    const answer = responder.handle(request, false);
    if (isThenable(answer)) void answer.then((response) => sendOrReport(responder, request, response));
    else sendOrReport(responder, request, answer);
  };
}
