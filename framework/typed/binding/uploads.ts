import { File } from 'node:buffer';
import { openAsBlob } from 'node:fs';
import { tmpdir } from 'node:os';
import { BatonError } from '../../errors/baton-error.js';
import { nested, parseJson } from '../../http/body/parse.js';
import { HTTPError } from '../../http/http-error.js';
import type { HTTPRequest } from '../../http/request.js';
import type { HTTPResponse } from '../../http/response.js';
import { sizeInWords } from '../../text/words.js';
import { isMultipart, readMultipart } from '../../uploads/multipart.js';
import { Spool } from '../../uploads/spool.js';
import type { UploadedFile } from '../../uploads/uploaded-file.js';
import { allows, alternativesOf } from '../schema/alternatives.js';
import type { BodyField } from './upload-fields.js';

/** After a forward, or below an action that nests, another action may ask for the same body. */
const alreadyRead = new WeakSet<HTTPRequest>();

/** Makes `request.body` from a multipart body, with a `File` for each upload, and deletes those after the answer. */
export function withUploads(
  request: HTTPRequest,
  fields: readonly BodyField[],
  answer: () => HTTPResponse | Promise<HTTPResponse>,
): HTTPResponse | Promise<HTTPResponse> {
  if (!isMultipart(request) || alreadyRead.has(request)) return answer();
  alreadyRead.add(request);
  const spool = new Spool(tmpdir());
  return spool.clearAfter(request, readBody(request, fields, spool).then(answer));
}

async function readBody(request: HTTPRequest, fields: readonly BodyField[], spool: Spool): Promise<void> {
  const { limits } = request.settings;
  const { texts, files, parts } = await readMultipart(request, {
    spool,
    limits: new Map(fields.flatMap((field) => (field.limits ? [[field.name, field.limits]] : []))),
    textFields: new Set(fields.flatMap((field) => (field.limits ? [] : field.name))),
    onText: () => undefined,
  });
  for (const field of fields) refuseExcess(field, files.get(field.name) ?? []);
  const jsonFields = new Set(fields.filter(holdsObjects).map(({ name }) => name));
  const pairs = parts.map(async ([name, value]): Promise<[string, unknown]> => {
    if (typeof value !== 'string') return [name, await openAsFile(value)];
    const isJson = jsonFields.has(name.replace(/\[\]$/, '')) && /^(\s*[{[]|null$)/.test(value);
    return [name, isJson ? parseJson(value, limits) : value];
  });
  request.setBody({ ...texts, ...nested(await Promise.all(pairs), limits, 'body') });
}

/** OpenAPI has a client send an object as a part of JSON. */
const holdsObjects = ({ schema }: BodyField): boolean =>
  !allows(schema, 'string') &&
  (allows(schema, 'object') || alternativesOf(schema).some(({ items }) => allows(items, 'object')));

/** What was over a limit has not been kept, so it must not reach the schema as if it were whole. */
function refuseExcess({ name, limits }: BodyField, files: readonly UploadedFile[]): void {
  if (limits === null) return;
  const { maxSize, maxFiles } = limits;
  const refusal = (status: number, message: string): HTTPError =>
    new HTTPError(status, `${name}: ${message}`, {
      details: { errors: [{ in: 'body', field: name, message }] },
    });
  if (files.length > maxFiles)
    throw refusal(400, `takes ${maxFiles === 1 ? 'one file' : `at most ${maxFiles} files`}`);
  if (files.some(({ size }) => size > maxSize))
    throw refusal(413, `takes files of at most ${sizeInWords(maxSize)}`);
}

/** Its bytes stay on disk until they are read. */
async function openAsFile({ path, name, type, size }: UploadedFile): Promise<File> {
  const file = new File([await openAsBlob(path)], name, { type });
  if (file.size === size) return file;
  throw new BatonError(
    `this runtime cannot make a File of ${size} bytes. Read such a body from request.bodyStream.`,
  );
}
