import { Readable } from 'node:stream';
import { FileField, type FileOptions } from '../../forms/index.js';
import { localSize } from '../../text/language.js';
import {
  html,
  HTTPResponse,
  type AllowedActions,
  type Html,
  type Returns,
  type UrlHandlers,
} from '../../index.js';

export interface BinaryOptions extends FileOptions {
  /** Gives the stored bytes in pieces, or no piece if there are none. Null for a new row. */
  load: (() => AsyncIterable<Buffer>) | null;
  /** Their number, or null if there are none. */
  size: number | null;
  removable?: boolean;
}

/** Stored bytes of any kind, to download, replace or remove. */
export class BinaryField extends FileField {
  static override url_handlers: UrlHandlers = { 'GET download': 'download' };
  static override allowed_actions: AllowedActions = ['download'];
  static override returns: Readonly<Record<string, Returns>> = { download: 'response' };

  readonly #size: number | null;
  readonly #load: BinaryOptions['load'];
  readonly #isRemovable: boolean;
  #isRemoved = false;

  constructor(name: string, { load, size, removable = false, ...options }: BinaryOptions) {
    super(name, options);
    this.#size = size;
    this.#load = load;
    this.#isRemovable = removable;
  }

  /** Always as a file of no known type, so that a browser never runs what was stored. */
  async download(): Promise<HTTPResponse> {
    const pieces = (this.#load ?? this.httpError(404))()[Symbol.asyncIterator]();
    // A read that fails at once gives an error page, and a short value has a length.
    const [first, second] = [await pieces.next(), await pieces.next()];
    if (first.done) this.httpError(404);
    return new HTTPResponse(second.done ? first.value : streamOf([first.value, second.value], pieces), 200, {
      'content-type': 'application/octet-stream',
      'content-disposition': `attachment; filename="${this.name.replace(/[^\w-]/g, '_')}.bin"`,
    });
  }

  /** False asks for the stored bytes to be removed. Null leaves them. */
  override parse(input: unknown): unknown {
    this.#isRemoved = this.#isRemovable && this.getRequest().postVar(`${this.name}:remove`) === '1';
    return super.parse(input) ?? (this.#isRemoved ? false : null);
  }

  override async renderControl(): Promise<Html> {
    const control = await super.renderControl();
    if (this.#size === null) return control;
    const remove =
      this.#isRemovable &&
      this.isWritable &&
      html`<label class="baton-remove"><input type="checkbox" name="${this.name}:remove" value="1"${this.#isRemoved && html` checked`}> ${this.form.translate('Remove {title}', { title: this.label })}</label>`;
    return html`<p class="baton-description"><a href="${this.link('download')}">${this.form.translate('Download ({size})', { size: localSize(this.#size, this.form.options) })}</a></p>${control}${remove}`;
  }
}

function streamOf(start: readonly Buffer[], rest: AsyncIterator<Buffer>): Readable {
  // Given as an iterator that has started, `rest` is closed with the stream, even one that nobody has read.
  const stream = Readable.from({ [Symbol.asyncIterator]: () => rest }, { objectMode: false });
  stream.unshift(Buffer.concat(start));
  return stream;
}
