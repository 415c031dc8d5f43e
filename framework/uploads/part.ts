import type { Readable } from 'node:stream';
import { describe } from '../errors/baton-error.js';
import { HTTPError } from '../http/http-error.js';
import { decoderFor, decodeUtf8, percentDecoded } from '../text/charset.js';

/** One part of a multipart body. */
export interface Part {
  name: string;
  /** Null if none was sent. A file input that was left empty sends the empty string. */
  fileName: string | null;
  /** The media type in lower case, or null if none was sent. */
  type: string | null;
  charset: string | null;
  content: Readable;
}

export const malformed = (reason: string, cause?: unknown): HTTPError =>
  new HTTPError(400, `The body is malformed: ${reason}`, { cause });

/** `headers` are by their lower-case names, with a character for each byte. */
export function readPart(headers: Partial<Record<string, string[]>>, content: Readable): Part {
  const { parameters } = readHeader(headers['content-disposition']?.[0] ?? '');
  const name = readParameter(parameters, 'name');
  if (name === null) throw malformed('a part has no Content-Disposition with a name.');
  const encoding = headers['content-transfer-encoding']?.[0]?.trim() ?? 'binary';
  if (!/^(7bit|8bit|binary)$/i.test(encoding)) {
    throw new HTTPError(
      415,
      `The part ${describe(name)} has the Content-Transfer-Encoding ${describe(encoding)}. Send its bytes as they are.`,
    );
  }
  const type = readHeader(headers['content-type']?.[0] ?? '');
  return {
    name,
    fileName: readParameter(parameters, 'filename'),
    type: type.value || null,
    charset: type.parameters.get('charset') ?? null,
    content,
  };
}

const PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"((?:\\"(?!\s*(?:;|$))|[^"])*)"|([^;]*))/g;

/** Browsers leave the backslashes of a Windows path bare, so only one before a quote or its like is an escape. */
export function readHeader(header: string): { value: string; parameters: Map<string, string> } {
  const parameters = new Map<string, string>();
  for (const [, name = '', quoted, bare = ''] of header.matchAll(PARAMETER))
    parameters.set(name.toLowerCase(), quoted?.replace(/\\(["\\])/g, '$1') ?? bare.trim());
  return { value: (header.split(';', 1)[0] ?? '').trim().toLowerCase(), parameters };
}

/** `filename*` has a charset of its own (RFC 8187), and wins over `filename` in either order. */
function readParameter(parameters: ReadonlyMap<string, string>, name: string): string | null {
  const [, charset = '', escaped] = /^([^']*)'[^']*'(.+)$/s.exec(parameters.get(`${name}*`) ?? '') ?? [];
  if (escaped !== undefined) return (decoderFor(charset) ?? decodeUtf8)(percentDecoded(escaped));
  const plain = parameters.get(name) ?? parameters.get(`${name}*`);
  return plain === undefined ? null : decodeUtf8(Buffer.from(plain, 'latin1'));
}
