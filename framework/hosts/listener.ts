import type { RequestListener } from 'node:http';
import { NodeExchange } from '../http/node-exchange.js';
import { HTTPRequest } from '../http/request.js';
import type { Responder } from './responder.js';
import { sendOrReport } from './send.js';
import { keepTickShape } from './tick-shape.js';

/** Writes straight to Node's response, of HTTP/1 or HTTP/2. */
export function nodeListener(responder: Responder): RequestListener {
  keepTickShape();
  return (incoming, outgoing) => {
    const request = HTTPRequest.of(new NodeExchange(incoming, outgoing, responder, null), responder.settings);
    const answer = responder.handle(request, false);
    if (answer instanceof Promise) void answer.then((response) => sendOrReport(responder, request, response));
    else sendOrReport(responder, request, answer);
  };
}
