import { Readable } from 'node:stream';
import { BatonError, describe } from '../../errors/baton-error.js';
import { hungUp, type Exchange } from '../exchange.js';
import { HTTPError } from '../http-error.js';
import { quiet } from '../streams.js';

export const tooLarge = (limit: number): HTTPError =>
  new HTTPError(413, `The body is larger than ${limit} bytes.`);

export const isCompressed = (exchange: Exchange): boolean =>
  (exchange.header('content-encoding') ?? 'identity') !== 'identity';

/** The bytes of a body that has been read, by Baton or by a parser that kept them. Otherwise null. */
export function keptBytesOf(exchange: Exchange): Buffer | null {
  const { sentBytes, foreignBody, rawBody } = exchange;
  if (sentBytes !== null) return sentBytes;
  if (exchange.hasUnreadBody || isCompressed(exchange)) return null;
  if (Buffer.isBuffer(foreignBody)) return foreignBody;
  // Decoding may have dropped a byte-order mark, or replaced bytes.
  if (typeof rawBody !== 'string' || rawBody.includes('\uFFFD')) return null;
  const bytes = Buffer.from(rawBody);
  return bytes.length === Number(exchange.header('content-length')) ? bytes : null;
}

/** Whether a body was sent, and other code has read it to its end. */
export const isConsumed = ({ incoming }: Exchange): boolean =>
  incoming.readableEnded && incoming.readableDidRead;

/** The bytes that were sent. If they are gone the stream fails, since an empty one would pass for an empty file. */
export function bodyStreamOf(exchange: Exchange): Readable {
  const kept = keptBytesOf(exchange);
  if (kept !== null) return Readable.from([kept], { objectMode: false });
  if (!isConsumed(exchange)) return exchange.incoming;
  return new Readable({
    read() {
      this.destroy(
        new BatonError(
          'middleware has read the body and has not kept its bytes. Keep the body parser off this URL.',
        ),
      );
    },
  });
}

/** A stream that fails with 413 in place of giving more than `limit` bytes. A stated length is refused at once. */
export function limitedStream(source: Readable, limit: number, exchange: Exchange): Readable {
  if (!Number.isSafeInteger(limit) || limit < 0)
    throw new BatonError(`limitBody() takes a whole number of bytes, not ${describe(limit)}.`);
  if (Number(exchange.sentBytes?.length ?? exchange.header('content-length')) > limit) throw tooLarge(limit);
  return quiet(Readable.from(chunksOf(source, exchange, limit), { objectMode: false }));
}

/** What is left when the reading stops is read and dropped, so that a client which is still sending hears the answer. */
export function chunksOf(
  source: Readable & { aborted?: boolean },
  exchange: Exchange,
  limit = Infinity,
): AsyncGenerator<Buffer, void> {
  async function* read(): AsyncGenerator<Buffer, void> {
    exchange.onClose(() => void chunks.return());
    let length = 0;
    try {
      for await (const chunk of source.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
        length += chunk.length;
        if (length > limit) break;
        yield chunk;
      }
    } catch (error) {
      throw source.aborted ? hungUp() : error;
    } finally {
      source.resume();
    }
    if (length > limit) throw tooLarge(limit);
    // HTTP/2 ends a body that was cut off as it ends a whole one.
    if (source.aborted) throw hungUp();
  }
  const chunks = read();
  return chunks;
}
