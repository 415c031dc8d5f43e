import { isUtf8 } from 'node:buffer';
import type { Readable } from 'node:stream';
import { describe } from '../errors/baton-error.js';
import { HTTPError } from '../http/http-error.js';
import type { Limits } from '../http/settings.js';
import { decoderFor, decodeUtf8, withoutMark } from '../text/charset.js';
import { nestFields, type Pair } from '../text/form-fields.js';
import { malformed, type Part } from './part.js';
import type { Spool } from './spool.js';
import type { UploadedFile } from './uploaded-file.js';

export interface UploadLimits {
  maxSize: number;
  maxFiles: number;
}

export interface MultipartReading {
  /** The fields that take files. */
  limits: ReadonlyMap<string, UploadLimits>;
  /** The other fields. A file that is sent for one is read as its text, and one for no field is not kept. */
  textFields: ReadonlySet<string>;
  spool: Spool;
  /** How many bytes the body may have beyond its limit, for files that are not kept. */
  skippable?: number;
  /** Sees each text part as it arrives, and throws to stop the reading. */
  onText(name: string, value: string): void;
}

export interface Multipart {
  /** Shaped like a urlencoded body. */
  texts: Record<string, unknown>;
  files: Map<string, UploadedFile[]>;
  /** The same texts and files, each with the whole name of its part. */
  parts: (readonly [string, string | UploadedFile])[];
}

/** `photos`, of `photos[0]`. */
const fieldOf = (name: string): string => name.split('[', 1)[0] ?? '';

/** Sorts the parts of one body into texts and files. Each keeps its place, though they end in any order. */
export class Collector {
  readonly #texts: Promise<Pair>[] = [];
  readonly #files: Promise<[string, UploadedFile] | null>[] = [];
  readonly #fileCounts = new Map<string, number>();
  #parts = 0;
  #textLength = 0;

  constructor(
    private readonly reading: MultipartReading,
    private readonly limits: Readonly<Limits>,
  ) {}

  /** Starts to read a part, and rejects as soon as it has to be refused. */
  async take(part: Part): Promise<void> {
    const { fields } = this.limits;
    if (++this.#parts > fields) throw new HTTPError(413, `The form has more than ${fields} fields.`);
    const field = fieldOf(part.name);
    const isFile = part.fileName !== null || (part.type !== null && part.type !== 'text/plain');
    if (isFile && this.reading.limits.has(field)) await kept(this.#files, this.#file(part, field));
    // "blob" is what a browser calls a Blob that has no name.
    else if (part.fileName === null || part.fileName === 'blob' || this.reading.textFields.has(field))
      await kept(this.#texts, this.#text(part));
    else part.content.resume();
  }

  async result(): Promise<Multipart> {
    const [pairs, stored] = await Promise.all([Promise.all(this.#texts), Promise.all(this.#files)]);
    const texts = nestFields(pairs, this.limits.depth);
    if (texts === null)
      throw new HTTPError(400, `The body nests more than ${this.limits.depth} levels deep.`);
    const files = new Map<string, UploadedFile[]>();
    const fileParts = stored.filter((each) => each !== null);
    for (const [name, file] of fileParts)
      files.set(fieldOf(name), [...(files.get(fieldOf(name)) ?? []), file]);
    return { texts, files, parts: [...pairs, ...fileParts] };
  }

  async #file(part: Part, field: string): Promise<[string, UploadedFile] | null> {
    const { content, fileName, type } = part;
    // The text before a file may be a token, which decides whether files are wanted.
    await this.#texts.at(-1);
    // A browser sends a file input that was left empty as a part with no name and no bytes.
    if (!fileName && (await isEmpty(content))) return null;
    const earlier = this.#fileCounts.get(field) ?? 0;
    this.#fileCounts.set(field, earlier + 1);
    const limits = this.reading.limits.get(field);
    // One file more than `maxFiles` is kept, so that the field can refuse the list. Later ones are dropped.
    if (!limits || earlier > limits.maxFiles) {
      content.resume();
      return null;
    }
    const room = earlier < limits.maxFiles ? limits.maxSize : 0;
    return [part.name, await this.reading.spool.store(content, fileName ?? '', type ?? 'text/plain', room)];
  }

  async #text({ name, fileName, charset, content }: Part): Promise<Pair> {
    const decode = decoderFor(charset ?? 'utf-8');
    if (decode === null) throw new HTTPError(415, `The charset ${describe(charset)} is not supported.`);
    const chunks: Buffer[] = [];
    this.#count(Buffer.byteLength(name));
    for await (const chunk of content as AsyncIterable<Buffer>) {
      this.#count(chunk.length);
      chunks.push(chunk);
    }
    const bytes = Buffer.concat(chunks);
    if (fileName !== null && decode === decodeUtf8 && !isUtf8(bytes))
      throw malformed(`${describe(name)} takes text, but was sent a file that is not UTF-8.`);
    const value = fileName === null ? decode(bytes) : withoutMark(decode(bytes));
    this.reading.onText(name, value);
    return [name, value];
  }

  #count(length: number): void {
    const { body } = this.limits;
    this.#textLength += length;
    if (this.#textLength > body) throw new HTTPError(413, `The form's text is larger than ${body} bytes.`);
  }
}

function kept<Item>(list: Item[], item: Item): Item {
  list.push(item);
  return item;
}

/** Waits for the first byte or the end, and reads neither. */
function isEmpty(content: Readable): Promise<boolean> {
  return new Promise((resolve, reject) => {
    content.once('error', reject).once('end', () => resolve(true));
    content.once('readable', () => (content.readableLength > 0 ? resolve(false) : void content.read()));
  });
}
