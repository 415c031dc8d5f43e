import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { BatonError } from '../errors/baton-error.js';
import type { HTTPRequest } from '../http/request.js';
import type { Part } from './part.js';

/** A file as multer or formidable (which koa-body uses) describes it. */
interface ForeignFile {
  fieldname?: string;
  originalname?: string;
  originalFilename?: string | null;
  mimetype?: string | null;
  buffer?: unknown;
  path?: unknown;
  filepath?: unknown;
}

interface Holder {
  file?: ForeignFile;
  files?: ForeignFile[] | Record<string, ForeignFile | ForeignFile[]>;
}

/** The files of a multipart body that middleware has read before the form could. Each is opened in its turn. */
export function* partsReadElsewhere(request: HTTPRequest): Generator<Part> {
  const holders = [request.ctx.request, request.ctx.req] as Holder[];
  const { file, files } = holders.find((each) => each.file ?? each.files) ?? {};
  if (!file && !files && Object.keys(request.body ?? {}).length === 0) throw unusable();
  for (const [key, each] of Object.entries<ForeignFile | ForeignFile[]>({
    ...(file && { '': file }),
    ...(files as object),
  })) {
    for (const found of [each].flat()) {
      yield {
        name: found.fieldname === undefined ? key : repaired(found.fieldname),
        fileName:
          found.originalname === undefined ? (found.originalFilename ?? '') : repaired(found.originalname),
        type: found.mimetype?.toLowerCase() ?? null,
        charset: null,
        content: readContent(found),
      };
    }
  }
}

function readContent({ buffer, path, filepath = path }: ForeignFile): Readable {
  if (Buffer.isBuffer(buffer)) return Readable.from([buffer], { objectMode: false });
  if (typeof filepath === 'string') return createReadStream(filepath);
  throw unusable();
}

/** By default multer reads the UTF-8 of a name as Latin-1. */
function repaired(name: string): string {
  const bytes = Buffer.from(name, 'latin1');
  return bytes.toString('latin1') === name && isUtf8(bytes) ? bytes.toString() : name;
}

const unusable = (): BatonError =>
  new BatonError(
    "middleware has read this form's multipart body, and left its content where the form cannot find it. " +
      "A form reads its own uploads, so keep that middleware off the form's URL.",
  );
