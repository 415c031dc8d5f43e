import { Busboy, type BusboyInstance } from '@fastify/busboy';
import { HTTPError } from '../../http/http-error.js';
import type { HTTPRequest } from '../../http/request.js';
import { sizeInWords } from '../markup/text.js';
import type { Spool } from './spool.js';
import type { UploadedFile } from './uploaded-file.js';

export interface UploadLimits {
  maxSize: number;
  maxFiles: number;
}

export interface MultipartReading {
  /** The fields that take files. Files under any other name are not kept. */
  limits: ReadonlyMap<string, UploadLimits>;
  spool: Spool;
  /** Sees each text part as it arrives, and throws to stop the reading. */
  onText(name: string, value: string): void;
}

export interface Multipart {
  /** Shaped like a urlencoded body: a repeated name makes a list. */
  texts: Record<string, string | string[]>;
  files: Map<string, UploadedFile[]>;
}

export function hasUnreadMultipart(request: HTTPRequest): boolean {
  const isMultipart = /^multipart\/form-data\s*(;|$)/i.test(request.getHeader('content-type') ?? '');
  return isMultipart && !request.ctx.req.readableEnded;
}

/** Allows for bytes that have arrived but which the parser has not yet told apart. */
const IN_TRANSIT = 256 * 1024;

/**
 * Besides the files that it keeps, a body may have `limits.body` bytes, and one with more is refused at once.
 * Within that it reads on past a file that is too large, so that the form can come back as it was typed.
 */
export async function readMultipart(request: HTTPRequest, reading: MultipartReading): Promise<Multipart> {
  const { req } = request.ctx;
  const room = [...reading.limits.values()].reduce((sum, each) => sum + each.maxSize * each.maxFiles, 0);
  const { body } = request.settings.limits;
  const tooLong = (): HTTPError =>
    new HTTPError(413, `The upload is too large. This form takes ${termsOf(reading, body)}.`);
  const hungUp = (): HTTPError => new HTTPError(400, 'The client closed the connection.');
  if (Number(request.getHeader('content-length')) > room + body) throw tooLong();
  if (req.destroyed) throw hungUp();

  const parser = parserFor(request);
  const listening = new AbortController();
  try {
    return await new Promise<Multipart>((resolve, reject) => {
      let length = 0;
      const count = (chunk: Buffer): void => {
        if (length - reading.spool.kept > body + IN_TRANSIT) reject(tooLong());
        length += chunk.length;
      };
      const close = (): void => {
        if (!req.readableEnded) reject(hungUp());
      };
      collect(parser, request, reading, listening.signal).then(resolve, reject);
      req.on('data', count).on('close', close).pipe(parser);
      listening.signal.addEventListener('abort', () => req.off('data', count).off('close', close));
    });
  } finally {
    listening.abort();
    // The rest is read and dropped, so that a client which is still sending gets to hear the answer.
    req.unpipe(parser).resume();
  }
}

function termsOf({ limits }: MultipartReading, body: number): string {
  const files = [...limits].map(
    ([name, { maxSize, maxFiles }]) =>
      `${maxFiles > 1 ? `${maxFiles} files of ` : ''}${sizeInWords(maxSize)} in ${name}`,
  );
  return [...files, `${sizeInWords(body)} of text`].join(', ');
}

function parserFor(request: HTTPRequest): BusboyInstance {
  if ((request.getHeader('content-encoding') ?? 'identity') !== 'identity')
    throw new HTTPError(415, 'A multipart body cannot have a Content-Encoding.');
  const { body, fields } = request.settings.limits;
  try {
    return new Busboy({
      headers: { 'content-type': request.getHeader('content-type') ?? '' },
      preservePath: true,
      limits: { fieldSize: body, parts: fields, headerSize: 8192, headerPairs: 16 },
    });
  } catch (cause) {
    throw malformed(cause);
  }
}

function collect(
  parser: BusboyInstance,
  request: HTTPRequest,
  reading: MultipartReading,
  stopped: AbortSignal,
): Promise<Multipart> {
  const { body, fields } = request.settings.limits;
  const texts = new Map<string, string[]>();
  const files = new Map<string, Promise<UploadedFile>[]>();
  let textLength = 0;

  return new Promise((resolve, reject: (error: Error) => void) => {
    parser.on('field', (sentName: string | undefined, value, _isNameCut, isCut) => {
      const name = plainName(sentName);
      textLength += Buffer.byteLength(name) + Buffer.byteLength(value);
      try {
        if (isCut || textLength > body)
          throw new HTTPError(413, `The form's text is larger than ${body} bytes.`);
        reading.onText(name, value);
        listIn(texts, name).push(value);
      } catch (error) {
        reject(error as Error);
      }
    });
    parser.on(
      'file',
      (sentName: string | undefined, content, fileName: string | undefined, _encoding, type) => {
        content.on('error', (cause) => reject(malformed(cause)));
        const name = plainName(sentName);
        const limits = reading.limits.get(name);
        // A file input that was left empty is sent with no file name. One file too many is enough to tell.
        if (stopped.aborted || !limits || !fileName || listIn(files, name).length > limits.maxFiles) {
          content.resume();
          return;
        }
        const kept = listIn(files, name);
        const stored = reading.spool.store(
          content,
          fileName,
          type,
          kept.length < limits.maxFiles ? limits.maxSize : 0,
        );
        stored.catch(reject);
        kept.push(stored);
      },
    );
    parser.on('partsLimit', () => reject(new HTTPError(413, `The form has more than ${fields} fields.`)));
    parser.on('error', (cause) => reject(malformed(cause)));
    parser.on('finish', () => {
      const lists = [...files].map(async ([name, list]) => [name, await Promise.all(list)] as const);
      const pairs = [...texts].map(
        ([name, list]) => [name, list.length === 1 ? (list[0] ?? '') : list] as const,
      );
      Promise.all(lists).then(
        (all) => resolve({ texts: Object.fromEntries(pairs), files: new Map(all) }),
        reject,
      );
    });
  });
}

function listIn<Item>(lists: Map<string, Item[]>, name: string): Item[] {
  const list = lists.get(name) ?? [];
  lists.set(name, list);
  return list;
}

/** `Groups[]` and `Groups[0]` are `Groups`, as in a urlencoded body. No body names a prototype. */
const plainName = (name = ''): string => name.replace(/\[\d{0,9}\]$/, '').replace(/^__proto__$/, '');

const malformed = (cause: unknown): HTTPError =>
  new HTTPError(400, `The body is malformed: ${(cause as Error).message}`, { cause });
