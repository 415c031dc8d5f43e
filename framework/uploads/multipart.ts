import type { Readable, Writable } from 'node:stream';
import { hungUp } from '../http/exchange.js';
import { HTTPError } from '../http/http-error.js';
import type { HTTPRequest } from '../http/request.js';
import { packages } from '../lazy/packages.js';
import { sizeInWords } from '../text/words.js';
import { Collector, type Multipart, type MultipartReading } from './collector.js';
import { malformed, readHeader, readPart } from './part.js';
import { partsReadElsewhere } from './read-elsewhere.js';

export const isMultipart = (request: HTTPRequest): boolean =>
  /^multipart\/form-data\s*(;|$)/i.test(request.getHeader('content-type') ?? '');

export const hasUnreadMultipart = (request: HTTPRequest): boolean =>
  isMultipart(request) && !request.exchange.incoming.readableEnded;

/** The texts and files of a multipart body, even if middleware such as multer has read it. */
export async function readMultipart(request: HTTPRequest, reading: MultipartReading): Promise<Multipart> {
  const collector = new Collector(reading, request.settings.limits);
  if (hasUnreadMultipart(request)) {
    await readParts(request, reading, collector);
    return collector.result();
  }
  for (const part of partsReadElsewhere(request))
    await collector.take(part).finally(() => part.content.destroy());
  const read = await collector.result();
  return { ...read, texts: { ...(request.body as object | null), ...read.texts } };
}

/** Allows for bytes that have arrived but which the parser has not yet told apart. */
const IN_TRANSIT = 256 * 1024;

/**
 * Besides the files that it keeps, a body may have `limits.body` bytes, and one with more is refused at once.
 * Within that it reads on past a file that is too large, so that the form can come back as it was typed.
 */
async function readParts(
  request: HTTPRequest,
  reading: MultipartReading,
  collector: Collector,
): Promise<void> {
  const stream = request.bodyStream;
  const room = [...reading.limits.values()].reduce((sum, each) => sum + each.maxSize * each.maxFiles, 0);
  const { body } = request.settings.limits;
  const unkept = body + (reading.skippable ?? 0);
  const tooLong = (): HTTPError =>
    new HTTPError(413, `The upload is too large. This form takes ${describeLimits(reading, body)}.`);
  if (Number(request.getHeader('content-length')) > room + unkept) throw tooLong();
  if (stream.destroyed) throw hungUp();

  const parser = makeParser(request);
  const listening = new AbortController();
  try {
    await new Promise<void>((resolve, reject) => {
      let length = 0;
      const count = (chunk: Buffer): void => {
        if (length - reading.spool.kept > unkept + IN_TRANSIT) reject(tooLong());
        length += chunk.length;
      };
      const close = (): void => {
        if (!stream.readableEnded) reject(stream.errored instanceof HTTPError ? stream.errored : hungUp());
      };
      collect(parser, collector, listening.signal).then(resolve, reject);
      stream.on('data', count).on('close', close).pipe(parser);
      listening.signal.addEventListener('abort', () => stream.off('data', count).off('close', close));
    });
  } finally {
    listening.abort();
    // The rest is read and dropped, so that a client which is still sending gets to hear the answer.
    stream.unpipe(parser).resume();
  }
}

function describeLimits({ limits }: MultipartReading, body: number): string {
  const files = [...limits].map(
    ([name, { maxSize, maxFiles }]) =>
      `${maxFiles > 1 ? `${maxFiles} files of ` : ''}${sizeInWords(maxSize)} in ${name}`,
  );
  return [...files, `${sizeInWords(body)} of text`].join(', ');
}

/** Busboy's splitter, since Busboy itself skips a part whose headers it cannot read, and does not show them. */
function makeParser(request: HTTPRequest): Writable {
  if ((request.getHeader('content-encoding') ?? 'identity') !== 'identity')
    throw new HTTPError(415, 'A multipart body cannot have a Content-Encoding.');
  const boundary = readHeader(request.getHeader('content-type') ?? '').parameters.get('boundary');
  if (!boundary) throw malformed('its Content-Type names no boundary.');
  const { Dicer } = packages.busboy() as unknown as { Dicer: new (options: object) => Writable };
  try {
    return new Dicer({ boundary, maxHeaderSize: 8192, maxHeaderPairs: 16 });
  } catch (cause) {
    throw malformed((cause as Error).message, cause);
  }
}

function collect(parser: Writable, collector: Collector, stopped: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const fail = (cause: Error): void => reject(malformed(cause.message, cause));
    const take = async (...part: Parameters<typeof readPart>): Promise<void> =>
      collector.take(readPart(...part));
    let awaitsHeaders = false;
    const endPart = (): void => {
      if (awaitsHeaders) reject(malformed('a part has no blank line after its headers.'));
    };
    parser.on('part', (content: Readable) => {
      endPart();
      awaitsHeaders = true;
      content.on('error', fail).once('header', (headers: Record<string, string[]>) => {
        awaitsHeaders = false;
        if (stopped.aborted) content.resume();
        else take(headers, content).catch(reject);
      });
    });
    parser.on('error', fail).on('finish', () => {
      endPart();
      resolve();
    });
  });
}
