import type { MaybePromise } from '../../async/maybe-promise.js';
import type { OptionKinds } from '../../errors/options.js';
import { html, type Html } from '../../index.js';
import type { Attributes } from '../markup/attributes.js';
import { AS_DATA, FormField, type FieldOptions } from './form-field.js';

export interface TextOptions extends FieldOptions<string> {
  /** In characters, of which an emoji or a letter of any script is one. */
  minLength?: number;
  maxLength?: number;
  /** The value of an empty field is null, not the empty text. */
  nullable?: boolean;
}

/**
 * One line of text, which reaches the action as it was typed.
 *
 * @example
 * new TextField('Title', { required: true, maxLength: 80 });
 */
export class TextField extends FormField {
  static override roundTrips = true;
  static override optionKinds: OptionKinds = {
    ...FormField.optionKinds,
    minLength: 'number',
    maxLength: 'number',
    nullable: 'boolean',
  };
  readonly #min: number;
  readonly #max: number;
  readonly #isNullable: boolean;

  constructor(name: string, options: TextOptions = {}) {
    super(name, options);
    this.#min = options.minLength ?? 0;
    this.#max = options.maxLength ?? Infinity;
    this.#isNullable = options.nullable ?? false;
  }

  override parse(input: unknown): unknown {
    const text = this.tidy(this.textFrom(input));
    const length = text.replace(/[\uD800-\uDBFF]/g, '').length;
    if (length > this.#max) this.invalid('Use at most {max} characters.', { max: this.#max });
    if (length > 0 && length < this.#min) this.invalid('Use at least {min} characters.', { min: this.#min });
    return text === '' && this.#isNullable ? null : text;
  }

  /** @internal */
  override [AS_DATA](parsed: unknown): unknown {
    const { value } = this;
    if (value instanceof Uint8Array || (parsed === null && typeof value === 'string')) return value;
    return super[AS_DATA](parsed ?? (this.text || parsed));
  }

  /** @internal The text as it is measured and passed on. */
  protected tidy(text: string): string {
    return /[\r\n]/.test(text) ? this.invalid('Use a single line.') : text;
  }

  /** @internal Has no `maxlength`, with which a browser cuts pasted text short without a word. */
  protected renderInput(own: Attributes): Html {
    return html`<input ${this.attributes({ type: 'text', value: this.text, ...own })}>`;
  }

  override renderControl(): MaybePromise<Html> {
    return this.renderInput({});
  }
}

/**
 * Several lines of text. The action gets every line break as `\n`.
 *
 * @example
 * new TextareaField('Notes', { attributes: { rows: 10 } });
 */
export class TextareaField extends TextField {
  static override optionKinds = TextField.optionKinds;
  static override roundTrips = true;

  /** @internal */
  protected override tidy(text: string): string {
    return text.replace(/\r\n?/g, '\n');
  }

  /** A browser drops the first line break of the content, so one is put there for it. */
  override renderControl(): MaybePromise<Html> {
    return html`<textarea ${this.attributes({ rows: 5 })}>\n${this.text}</textarea>`;
  }
}

const WORD = String.raw`[\p{L}\p{M}\p{N}!#$%&'*+/=?^_\x60{|}~-]+`;
const HOST_LABEL = String.raw`(?!-)[\p{L}\p{M}\p{N}-]{1,63}(?<!-)`;
const ADDRESS = new RegExp(`^${WORD}(\\.${WORD})*@(${HOST_LABEL}\\.)+${HOST_LABEL}$`, 'u');

/**
 * One e-mail address in any script, without the spaces around it.
 *
 * @example
 * new EmailField('Email', { required: true });
 */
export class EmailField extends TextField {
  static override optionKinds = TextField.optionKinds;
  static override roundTrips = true;

  /** @internal */
  protected override tidy(text: string): string {
    const address = text.trim();
    const isValid = address === '' || (address.length <= 254 && ADDRESS.test(address));
    return isValid ? address : this.invalid('Enter an e-mail address, such as name@example.com.');
  }

  override renderControl(): MaybePromise<Html> {
    return this.renderInput({ type: 'email', spellcheck: 'false' });
  }
}

/**
 * A secret. Neither what was typed nor a stored value is ever put in a page.
 *
 * @example
 * new PasswordField('Password', { minLength: 12, attributes: { autocomplete: 'new-password' } });
 */
export class PasswordField extends TextField {
  static override optionKinds = TextField.optionKinds;

  override get text(): string {
    return '';
  }

  override renderControl(): MaybePromise<Html> {
    return this.renderInput({ type: 'password', value: null });
  }
}

/**
 * Text that travels with the form unseen. A client can change it like any other.
 *
 * @example
 * new HiddenField('Version', { value: page.version });
 */
export class HiddenField extends FormField {
  static override optionKinds = FormField.optionKinds;
  static override roundTrips = true;

  override renderControl(): MaybePromise<Html> {
    const unused = { required: false, readonly: false, 'aria-invalid': null, 'aria-describedby': null };
    return html`<input ${this.attributes({ type: 'hidden', value: this.text, ...unused })}>`;
  }

  override renderHolder(control: Html): MaybePromise<Html> {
    return control;
  }
}
