import type { IncomingMessage } from 'node:http';
import { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Exchange } from '../http/exchange.js';
import { HTTP_1_1 } from '../http/offline-exchange.js';

/** What Bun and Deno pass to a handler after the request. */
export interface ServerInfo {
  requestIP?: (request: Request) => { address: string } | null;
  remoteAddr?: { hostname?: string };
}

/** A Fetch request in the shape of Node's, for Koa and for parsers that take a stream. */
export function incomingOf(request: Request, connection: unknown, exchange: Exchange): IncomingMessage {
  const { method, url, authority, isEncrypted, hasUnreadBody } = exchange;
  const headers: Record<string, string | undefined> = {
    ...Object.fromEntries(request.headers),
    host: authority,
  };
  // Koa's parsers take a request with neither header for one without a body.
  if (hasUnreadBody && headers['content-length'] === undefined) headers['transfer-encoding'] ??= 'chunked';

  const socket = Object.defineProperties(new Socket(), {
    encrypted: { value: isEncrypted },
    remoteAddress: { value: addressOf(request, connection ?? {}) },
  });
  const rawHeaders = Object.entries(headers).flat();
  const incoming = Object.assign(bodyOf(request, hasUnreadBody), HTTP_1_1, {
    ...{
      method,
      url,
      headers,
      rawHeaders,
      socket,
      connection: socket,
      complete: !hasUnreadBody,
      aborted: false,
    },
    setTimeout: () => incoming,
  }) as unknown as IncomingMessage;
  return incoming.once('end', () => (incoming.complete = true));
}

function addressOf(request: Request, client: ServerInfo): string | undefined {
  try {
    return client.remoteAddr?.hostname ?? client.requestIP?.(request)?.address;
  } catch {
    // Deno throws once the request is closed.
    return undefined;
  }
}

/** Reads only when asked. It never cancels the body, which would break the connection before the answer is out. */
function bodyOf(request: Request, isUnread: boolean): Readable {
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  const next = async (): Promise<Uint8Array | null> => {
    // What is only being dropped must not keep the answer from its turn.
    if (stream.readableFlowing && stream.listenerCount('data') === 0) await nextTurn();
    if (isUnread) reader ??= request.body?.getReader();
    const chunk = (await reader?.read())?.value ?? null;
    return chunk?.length === 0 ? next() : chunk;
  };
  const stream = new Readable({
    read: () =>
      void next().then(
        (chunk) => stream.push(chunk),
        () => stream.destroy(),
      ),
    destroy(_error, done) {
      // As Node's own request tells of a body that was cut off.
      if (!stream.readableEnded) Object.assign(stream, { aborted: true }).emit('aborted');
      done(null);
    },
  });
  return stream;
}
