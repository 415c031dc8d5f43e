import { IncomingMessage } from 'node:http';
import { Socket } from 'node:net';
import { packages } from '../lazy/packages.js';
import { CapturedResponse } from './captured-response.js';
import type { ContextSource } from './exchange.js';
import { NodeExchange } from './node-exchange.js';

export const HTTP_1_1 = { httpVersion: '1.1', httpVersionMajor: 1, httpVersionMinor: 1 };

const PLAIN_KOA: ContextSource = {
  get koa() {
    return new (packages.koa())();
  },
};

/** An exchange with no connection behind it. The names of the headers are in lower case. */
export function offlineExchange(
  method: string,
  url: string,
  headers: Readonly<Record<string, string>> = {},
  body: Buffer | null = null,
  source = PLAIN_KOA,
): NodeExchange & { outgoing: CapturedResponse } {
  const incoming = Object.assign(
    new IncomingMessage(new Socket()),
    { method, url, complete: true },
    HTTP_1_1,
  );
  incoming.headers = {
    host: 'localhost',
    ...(body && { 'content-length': String(body.length) }),
    ...headers,
  };
  if (body !== null) incoming.push(body);
  incoming.push(null);
  const outgoing = new CapturedResponse(incoming);
  return Object.assign(new NodeExchange(incoming, outgoing, source, null), { outgoing });
}
