import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';

/** Rejects if a stream fails before its first chunk. A later failure, which no client can be told of, is reported. */
export async function watch(
  stream: Readable,
  outgoing: ServerResponse,
  report: (error: Error) => void,
): Promise<void> {
  await firstSign(stream, outgoing);
  stream.once('error', (error) => {
    if (!isHangUp(error)) report(error);
  });
}

/**
 * Waits until a stream has something to say, so that one which fails at once (a missing file) gets an error
 * page and not a broken connection. A client that leaves ends the wait, and the stream.
 */
function firstSign(stream: Readable, outgoing: ServerResponse): Promise<void> {
  return new Promise((resolve, reject) => {
    const release = (): void => void stream.destroy();
    if (stream.errored) {
      reject(stream.errored);
      return;
    }
    if (outgoing.destroyed) release();
    if (stream.destroyed || stream.readableEnded) {
      resolve();
      return;
    }
    outgoing.once('close', release);
    const settle = (error?: unknown): void => {
      stream.off('readable', settle).off('close', settle).off('error', settle);
      if (error instanceof Error) reject(error);
      else resolve();
    };
    stream.on('readable', settle).on('close', settle).on('error', settle);
  });
}

/** A client that hangs up is no fault of the app's. */
const isHangUp = (error: unknown): boolean =>
  (error as { code?: unknown } | null)?.code === 'ERR_STREAM_PREMATURE_CLOSE';
