import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import type { OptionKinds } from '../../errors/options.js';
import { html, type Html } from '../../index.js';
import { localSize } from '../../text/language.js';
import { checkCount } from '../check-options.js';
import { acceptAttribute, isOfKind } from './accept.js';
import { UploadedFile } from '../../uploads/uploaded-file.js';
import { FormField, STORED, type FieldOptions } from './form-field.js';

export interface FileOptions extends FieldOptions<UploadedFile | UploadedFile[]> {
  /** Bytes in each file: 10 MiB by default. */
  maxSize?: number;
  /** 1 by default. With more, the value is a list. */
  maxFiles?: number;
  /** Endings and media types, such as `.pdf` and `image/*`. Both are only what the client claims. */
  accept?: readonly string[];
}

/**
 * An `UploadedFile`, or null if none was chosen.
 *
 * @example
 * new FileField('Photo', { maxSize: 2 * 1024 * 1024, accept: ['.jpg', '.png'] });
 */
export class FileField extends FormField {
  static override optionKinds: OptionKinds = {
    ...FormField.optionKinds,
    maxSize: 'number',
    maxFiles: 'number',
    accept: 'list',
  };
  readonly maxSize: number;
  readonly maxFiles: number;
  readonly #accept: readonly string[];
  #isAccepted = false;

  constructor(name: string, options: FileOptions = {}) {
    super(name, options);
    const where = `FileField "${name}"`;
    this.maxSize = checkCount(where, 'maxSize', options.maxSize ?? 10 * 1024 * 1024);
    this.maxFiles = checkCount(where, 'maxFiles', options.maxFiles ?? 1);
    this.#accept = (options.accept ?? []).map((kind) => {
      if (/^(\.[\w.+-]+|[\w.+-]+\/(\*|[\w.+-]+))$/.test(kind)) return kind.toLowerCase();
      throw new BatonError(
        `${where}: "accept" takes endings such as ".pdf" and types such as "image/*", not ${describe(kind)}.`,
      );
    });
  }

  /** @internal The message for files that are too many or too large. */
  excessMessage(files: readonly UploadedFile[]): string | null {
    if (files.length > this.maxFiles) return this.#tooMany();
    return files.some(({ size }) => size > this.maxSize) ? this.#tooLarge() : null;
  }

  /** Only the multipart reader makes an `UploadedFile`, so no other body can name a path. */
  override parse(input: unknown): unknown {
    const sent = [input].flat().filter((each) => each !== null && each !== '');
    const files = sent.filter((each) => each instanceof UploadedFile);
    if (files.length < sent.length) this.invalid('Send a file, as multipart/form-data.');
    const excess = this.excessMessage(files);
    if (excess !== null) this.invalid(excess);
    if (!files.every((file) => this.#accepts(file)))
      this.invalid('Choose a file of one of these kinds: {kinds}.', { kinds: this.#accept.join(', ') });
    this.#isAccepted = true;
    return this.maxFiles > 1 ? files : (files[0] ?? null);
  }

  override renderControl(): MaybePromise<Html> {
    const own = this.attributes({
      type: 'file',
      accept: acceptAttribute(this.#accept),
      multiple: this.maxFiles > 1,
      readonly: false,
      disabled: !this.isWritable,
      'data-max-size': this.maxSize,
      'data-too-large': this.#tooLarge(),
      'data-max-files': this.maxFiles,
      'data-too-many': this.#tooMany(),
    });
    // No page can fill in a file input, so a refused form has lost the file, however good it was.
    const isSent =
      this.value !== this[STORED] && [this.value].flat().some((each) => each instanceof UploadedFile);
    const isLost = isSent && (this.error === null || this.#isAccepted);
    return html`<input ${own}>${isLost && html`<p class="baton-error">${this.form.translate('Choose the file again.')}</p>`}`;
  }

  #accepts(file: UploadedFile): boolean {
    return this.#accept.length === 0 || this.#accept.some((kind) => isOfKind(file, kind));
  }

  #tooLarge(): string {
    return this.form.translate('Choose a file of at most {size}.', {
      size: localSize(this.maxSize, this.form.options),
    });
  }

  #tooMany(): string {
    return this.form.translate(this.maxFiles > 1 ? 'Choose at most {max} files.' : 'Choose one file.', {
      max: this.maxFiles,
    });
  }
}
