import { Socket } from 'node:net';
import type { Exchange } from '../http/exchange.js';
import { isBatching, joinBatch, writeBatch } from './batch.js';
import { IS_NODE } from './runtime.js';

/*
 * An answer joins a batch below Node's response, where a stream hands its data to the system. Everything above sees
 * a connection that is slow for a moment. Splitting `res.end(body)` in two would be simpler, but packages such as
 * express-session rely on that one call.
 */

type Done = (error?: Error | null) => void;
type Chunk = { chunk: string | Buffer; encoding: BufferEncoding };

// eslint-disable-next-line @typescript-eslint/unbound-method -- each is called on a socket
const { _write: nodeWrite, _writev: nodeWritev, _destroy: nodeDestroy } = Socket.prototype;

/** Lets the next write to an HTTP/1 socket of Node's, and only that one, join a batch. HTTP/2 gathers its own. */
export function batchNextWrite({ incoming, outgoing: { socket } }: Exchange): void {
  if (!IS_NODE || incoming.httpVersionMajor > 1 || !socket) return;
  if (socket._write !== nodeWrite || socket._writev !== nodeWritev) return;
  if (socket._destroy === nodeDestroy) socket._destroy = destroy;
  else if (socket._destroy !== destroy) return;
  socket._write = write;
  socket._writev = writev;
}

function restore(socket: Socket): void {
  socket._write = nodeWrite;
  socket._writev = nodeWritev;
}

function write(this: Socket, chunk: Chunk['chunk'], encoding: BufferEncoding, done: Done): void {
  restore(this);
  // Only text waits, since the app may fill a buffer anew for its next request.
  if (typeof chunk !== 'string' || !isBatching()) this._write(chunk, encoding, done);
  // As after any write, the app hears of it in a tick of its own.
  else joinBatch(() => nodeWrite.call(this, chunk, encoding, (error) => process.nextTick(done, error)));
}

/** `res.end(text)` gives two chunks, the second empty. Writing the first alone saves a tenth of a server's time. */
function writev(this: Socket, chunks: Chunk[], done: Done): void {
  restore(this);
  const first = chunks[0] as Chunk;
  if (chunks.length === 2 && chunks[1]?.chunk === '') write.call(this, first.chunk, first.encoding, done);
  else this._writev?.(chunks, done);
}

/** Without a batch, the answer would have left before anything could close its socket. */
function destroy(this: Socket, error: Error | null, done: (error?: Error | null) => void): void {
  writeBatch();
  nodeDestroy.call(this, error, done);
}
