import { Readable, Transform } from 'node:stream';
import { isUint8Array } from 'node:util/types';
import { BatonError, describe } from '../errors/baton-error.js';
import { asError } from './http-error.js';

/** The little that the streams of all libraries have in common. */
type AnyStream = Pick<Readable, 'pipe' | 'on'> & Partial<Readable> & { write?: unknown };

/** Asks for the methods, not the class, since many packages bring streams of their own. */
export function isStream(value: unknown): value is Readable {
  const stream = value as Partial<Readable> | null;
  return typeof value === 'object' && typeof stream?.pipe === 'function' && typeof stream.on === 'function';
}

/** A stream of any library as a Node stream of bytes, whose errors cannot end the process. */
export function byteStream(source: AnyStream): Readable {
  if (source instanceof Readable && !source.readableObjectMode) return quiet(source);
  if (source.write !== undefined && source.read === undefined && source.readable === undefined)
    throw new BatonError('a stream that can only be written to cannot be sent. Give a readable one.');

  const bytes = new Transform({
    writableObjectMode: true,
    transform(chunk: unknown, _encoding, done) {
      if (typeof chunk === 'string' || isUint8Array(chunk)) done(null, chunk);
      else done(new BatonError(`a stream that is sent must give text or bytes, not ${describe(chunk)}.`));
    },
    destroy(error, done) {
      // Reading on is the only way to free a stream that cannot be destroyed.
      if (source.destroy) source.destroy();
      else source.resume?.();
      done(error);
    },
  });
  source.on('error', (error) => bytes.destroy(asError(error)));
  source.on('close', () => {
    // Some libraries close a stream just before they end it.
    setImmediate(() => bytes.writableEnded || bytes.destroy());
  });
  if (source.destroyed && !source.readableEnded) return quiet(bytes).destroy(source.errored ?? undefined);
  quiet(bytes);
  source.pipe(bytes);
  return bytes;
}

/** A stream may fail while middleware still runs, and an error with no listener ends the process. */
export const quiet = (stream: Readable): Readable =>
  stream.listeners('error').includes(ignore) ? stream : stream.on('error', ignore);

const ignore = (): void => undefined;

/** Frees a body that will not be sent. */
export function discard(body: unknown): void {
  if (typeof body !== 'object' || body === null) return;
  if (isStream(body)) (body.on('error', ignore) as AnyStream).destroy?.();
  else if (body instanceof ReadableStream) body.cancel().catch(ignore);
}
