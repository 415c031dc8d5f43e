import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import type { OptionKinds } from '../../errors/options.js';
import {
  html,
  HTTPResponse,
  type AllowedActions,
  type Html,
  type HTTPRequest,
  type Returns,
  type UrlHandlers,
} from '../../index.js';
import { localSize } from '../../text/language.js';
import { attributes } from '../markup/attributes.js';
import { toText } from '../markup/text.js';
import { formQuery } from '../page/page-query.js';
import { UploadedFile } from '../../uploads/uploaded-file.js';
import { FileField, type FileOptions } from './file-field.js';
import { CHECK, isEmpty, STORED } from './form-field.js';

export interface ImageOptions extends Omit<FileOptions, 'maxFiles' | 'validate'> {
  /** Gives the bytes for a stored value, such as a file's name. Without it, the stored value is the bytes. */
  load?(stored: never): MaybePromise<Uint8Array | null | undefined>;
  /** Gives a message to refuse a new image. */
  validate?(file: UploadedFile): MaybePromise<string | false | null | undefined>;
}

/** How each kind of file starts. SVG is not among them, since it can hold scripts. */
const SIGNATURES = Object.entries({
  'image/png': /^89504e470d0a1a0a/,
  'image/jpeg': /^ffd8ff/,
  'image/gif': /^474946383[79]61/,
  'image/webp': /^52494646.{8}57454250/,
  'image/avif': /^.{8}66747970617669(66|73)/,
});
const SIGNATURE_LENGTH = 12;

/**
 * An image with a preview. The value is an `UploadedFile` for a new image, null if the person removed it, and
 * otherwise the stored value.
 *
 * @example
 * new ImageField('Photo', { load: (name) => readFile(path.join('photos', name)) });
 */
export class ImageField extends FileField {
  static override url_handlers: UrlHandlers = { 'GET preview': 'preview' };
  static override allowed_actions: AllowedActions = ['preview'];
  static override returns: Readonly<Record<string, Returns>> = { preview: 'response' };
  static override optionKinds: OptionKinds = {
    ...Object.fromEntries(Object.entries(FileField.optionKinds).filter(([name]) => name !== 'maxFiles')),
    load: 'function',
  };
  readonly #options: ImageOptions;

  constructor(name: string, options: ImageOptions = {}) {
    super(name, options);
    this.#options = options;
  }

  /** The media type of PNG, JPEG, GIF, WebP or AVIF bytes, and otherwise null. */
  static typeOf(bytes: Uint8Array): string | null {
    const start = Buffer.from(bytes.subarray(0, SIGNATURE_LENGTH)).toString('hex');
    return SIGNATURES.find(([, signature]) => signature.test(start))?.[0] ?? null;
  }

  /** The stored image, under the type that its content has. Anything else is 404. */
  async preview(request: HTTPRequest): Promise<HTTPResponse> {
    const stored = this.#stored();
    const loaded =
      stored === null || !this.#options.load ? stored : await this.#options.load(stored as never);
    const bytes = loaded ?? this.httpError(404);
    if (!(bytes instanceof Uint8Array) && !this.#options.load) this.httpError(404);
    if (!(bytes instanceof Uint8Array))
      throw new BatonError(
        `"load" of the ImageField "${this.name}" must give the image's bytes, not ${describe(bytes)}.`,
      );
    const headers = {
      'content-type': ImageField.typeOf(bytes) ?? this.httpError(404),
      etag: `"${contentVersion(bytes)}"`,
      'cache-control': 'private, no-cache',
      'x-content-type-options': 'nosniff',
    };
    const isFresh = request.getHeader('if-none-match')?.includes(headers.etag) === true;
    const content = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    return new HTTPResponse(isFresh ? null : content, isFresh ? 304 : 200, headers);
  }

  override async parse(input: unknown): Promise<unknown> {
    const file = super.parse(input);
    if (!(file instanceof UploadedFile)) return this.#isRemoved() ? null : this.#stored();
    const type = ImageField.typeOf(await readSignature(file));
    if (type === null) this.invalid('Choose a PNG, JPEG, GIF, WebP or AVIF image.');
    // What the content shows replaces what the client claimed.
    return Object.assign(file, { type });
  }

  /** @internal `validate` is for new files. */
  override [CHECK](value: unknown): Promise<unknown> {
    return value instanceof UploadedFile || isEmpty(value) ? super[CHECK](value) : Promise.resolve(value);
  }

  /** The hidden version lets the form notice that someone else has replaced the image. */
  override async renderControl(): Promise<Html> {
    const { form, name } = this;
    const stored = this.#stored();
    if (!this.isWritable) return stored === null ? super.renderControl() : this.#renderPreview(stored);
    const version = attributes({
      type: 'hidden',
      name: `${name}:version`,
      value: stored === null ? '' : contentVersion(stored),
      'data-title': stored !== null && form.translate('the image shown here'),
    });
    const box = attributes({
      type: 'checkbox',
      name: `${name}:remove`,
      value: 1,
      checked: this.#isRemoved(),
    });
    return html`${stored !== null && this.#renderPreview(stored)}${await super.renderControl()}<input ${version}>${
      stored !== null &&
      !this.required &&
      html`<label class="baton-remove"><input ${box}> ${form.translate('Remove {title}', { title: this.label })}</label>`
    }`;
  }

  override attributes(own: Parameters<FileField['attributes']>[0] = {}): Html {
    const accept = own.accept ?? SIGNATURES.map(([type]) => type).join(',');
    return super.attributes({ ...own, accept, required: this.required && this.#stored() === null });
  }

  #renderPreview(stored: unknown): Html {
    if (!this.#options.load && !(stored instanceof Uint8Array && ImageField.typeOf(stored) !== null)) {
      const size = localSize(toBytes(stored).length, this.form.options);
      return html`<p class="baton-description">${this.form.translate('The stored value ({size}) is not an image.', { size })}</p>`;
    }
    // The owner's action runs on the way, and may need the form's query to find its record.
    const query = formQuery(this.form);
    query.append('v', contentVersion(stored));
    return html`<img ${attributes({ class: 'baton-image', src: this.link('preview', {}, { query }), alt: this.label })}>`;
  }

  #stored(): unknown {
    const stored = this[STORED] === undefined ? this.#options.value : this[STORED];
    return isEmpty(stored) ? null : stored;
  }

  #isRemoved(): boolean {
    return ['1', 'true'].includes(toText(this.getRequest().postVar(`${this.name}:remove`)));
  }
}

function toBytes(stored: unknown): Uint8Array {
  return stored instanceof Uint8Array ? stored : Buffer.from(toText(stored) || JSON.stringify(stored));
}

const contentVersion = (stored: unknown): string =>
  createHash('sha256').update(toBytes(stored)).digest('hex').slice(0, 12);

async function readSignature({ path }: UploadedFile): Promise<Uint8Array> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(SIGNATURE_LENGTH));
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}
