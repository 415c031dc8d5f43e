import { closeSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { BatonError, describe } from '../../errors/baton-error.js';
import { checkOptionNames } from '../../errors/options.js';
import { packages } from '../../lazy/packages.js';
import { HTTPError } from '../http-error.js';
import type { HTTPRequest } from '../request.js';
import { HTTPResponse } from '../response.js';
import { isStream } from '../streams.js';
import { isNotModified, rangeOf, validatorsOf } from './conditions.js';
import { contentOf, openBelow, type OpenFile } from './open.js';

export interface SendFileOptions {
  /** The folder that the file must be in. A relative path starts at the working directory. */
  root: string | URL;
  /** Makes a browser save the file: under this name or, with `true`, under its own. */
  download?: string | boolean;
  /** `private, no-cache` by default: only the browser keeps the file, and it asks before each use. */
  cacheControl?: string;
}

/**
 * Sends a file, with its type, `ETag` and ranges. The name may come from the client: one that leaves `root`, or leads
 * to a dotfile or to nothing, gets 404.
 *
 * @example
 * return sendFile(`${invoice.id}.pdf`, { root: 'invoices', download: `Invoice ${invoice.number}.pdf` });
 */
export function sendFile(name: string, options: SendFileOptions): HTTPResponse {
  checkOptionNames('sendFile()', options, ['root', 'download', 'cacheControl']);
  const { root, download = false, cacheControl } = options;
  if (typeof name !== 'string')
    throw new BatonError(`sendFile() takes the name of a file, not ${describe(name)}.`);
  if (typeof download !== 'string' && typeof download !== 'boolean')
    throw new BatonError(`sendFile(): "download" is a name or true, not ${describe(download)}.`);
  const names = name.split('/').filter((each) => each !== '' && each !== '.');
  const response = new FileResponse(folderOf(root, 'sendFile()'), names);
  if (cacheControl !== undefined) response.setHeader('cache-control', cacheControl);
  if (download === false) return response;
  const saveAs = (download === true || download === '' ? path.basename(name) : download).toWellFormed();
  // Browsers disagree on anything but ASCII in `filename`. With this, the real name goes in `filename*`.
  const fallback = saveAs.replace(/[^ -~]/gu, '_');
  return response.setHeader('content-disposition', packages.contentDisposition()(saveAs, { fallback }));
}

export function folderOf(root: unknown, where: string): string {
  if (root instanceof URL && root.protocol === 'file:') return path.resolve(fileURLToPath(root));
  if (typeof root === 'string' && root !== '') return path.resolve(root);
  throw new BatonError(`${where} needs a root folder, as a path or a file: URL, not ${describe(root)}.`);
}

/** Has no body yet, since which bytes are sent depends on the request. */
export class FileResponse extends HTTPResponse {
  constructor(
    private readonly root: string,
    private readonly names: readonly string[],
  ) {
    super();
  }

  /** The request's own response, with the file in it. */
  async load(request: HTTPRequest): Promise<HTTPResponse> {
    const file = await openBelow(this.root, this.names);
    if (file === null || file === 'folder') throw new HTTPError(404);
    request.routing.needResponse().absorb(this);
    return respondWithFile(file, this.names.at(-1) ?? '', 'private, no-cache', request);
  }
}

/** Puts a file in the request's response, and closes it. Headers that the app has set stay. */
export async function respondWithFile(
  file: OpenFile,
  name: string,
  cacheControl: string,
  request: HTTPRequest,
): Promise<HTTPResponse> {
  const response = request.routing.needResponse();
  let part: Part | null = null;
  try {
    if ((response.getHeader('cache-control') ?? request.getResponseHeader('cache-control')) === null)
      response.setHeader('cache-control', cacheControl);
    part = choosePart(file, name, response, request);
  } finally {
    if (part === null) closeSync(file.descriptor);
  }
  if (part === null) return response;
  const body = await contentOf(file, part.start, part.end);
  // Middleware may drop the response, and the file would stay open.
  if (isStream(body)) request.onClose(() => body.destroy());
  return response.setBody(body);
}

interface Part {
  start: number;
  end: number;
}

/** Sets the status and the headers, and gives the bytes to send, or null for none. */
function choosePart(
  { stats }: OpenFile,
  name: string,
  response: HTTPResponse,
  request: HTTPRequest,
): Part | null {
  const { method, routing } = request;
  let part = { start: 0, end: stats.size };
  // A file that serves as an error page, or answers a POST, is no version of what the URL names.
  const isError = routing.noRouteTried || (response.hasStatus && response.status !== 200);
  if (!isError && (method === 'GET' || method === 'HEAD')) {
    const validators = validatorsOf(stats);
    validators.etag = response.getHeader('etag') ?? validators.etag;
    response.setHeader('etag', validators.etag).setHeader('last-modified', validators.lastModified);
    if (isNotModified(request, validators)) {
      response.setStatusCode(304);
      return null;
    }
    const range = rangeOf(request, stats.size, validators);
    response.setHeader('accept-ranges', 'bytes');
    if (range !== null) {
      response
        .setStatusCode(206)
        .setHeader('content-range', `bytes ${range.start}-${range.end}/${stats.size}`);
      part = { start: range.start, end: range.end + 1 };
    }
  }
  if (response.getHeader('content-type') === null)
    response.setHeader(
      'content-type',
      packages.mimeTypes().contentType(path.extname(name)) || 'application/octet-stream',
    );
  response.setHeader('x-content-type-options', 'nosniff').setHeader('content-length', part.end - part.start);
  if (method !== 'HEAD') return part;
  if (!response.hasStatus) response.setStatusCode(200);
  return null;
}
