import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import type { OptionKinds } from '../../errors/options.js';
import { html, RequestHandler, type HandlerClass, type Html } from '../../index.js';
import { labelFromName } from '../../text/words.js';
import { checkClassOptions, declares } from '../declarations.js';
import type { Form } from '../form.js';
import { attributes, type Attributes } from '../markup/attributes.js';
import { toText } from '../markup/text.js';
import { checkFieldRequest, isSafe } from '../security/csrf.js';
import { TOKEN_FIELD } from '../security/token.js';
import { ValidationError } from '../validation-error.js';

export interface FieldOptions<Value = unknown> {
  /** By default it is made from the name: `ViewerGroups` is "Viewer groups". */
  label?: string;
  /** A hint, shown with the control. */
  description?: string | Html;
  /** What is shown where the form's `data` has no value. */
  value?: unknown;
  required?: boolean;
  /** Shown, but takes no input. */
  readonly?: boolean;
  /** Greyed out, and takes no input. */
  disabled?: boolean;
  /** Further attributes of the control, such as `placeholder` or `autocomplete`. */
  attributes?: Attributes;
  /** Gives a message to refuse a value. It is not called for an empty one. */
  validate?(value: Value): MaybePromise<string | false | null | undefined>;
  /** Replaces the markup around the control. */
  template?: (control: Html, field: FormField) => MaybePromise<Html>;
}

/** Keys of what only the form calls. They are symbols, so that no action of a subclass can clash with them. */
export const ATTACH = Symbol('attach');
export const IS_ATTACHED = Symbol('is attached');
export const RECEIVE = Symbol('receive');
export const KEEP = Symbol('keep');
export const CHECK = Symbol('check');
export const LOAD = Symbol('load');
export const TYPED = Symbol('typed');
export const STORED = Symbol('stored');
export const AS_DATA = Symbol('as data');
export const HAS_VALUE = Symbol('has a value');
export const PANEL = Symbol('panel');

/** What a form must know of a field that browses other records, and keeps its state in the page's query. */
export interface Panel {
  /** Whether a name in the query, after the field's prefix, is a part of that state. */
  isStateName(name: string): boolean;
  /** Markup that cannot be inside the `<form>` element, such as another form. */
  renderAfterForm(): Html;
}

/** Built-in fields with URLs of their own add themselves. Tools guess among them if a form does not list its fields. */
export const FIELDS_WITH_URLS: HandlerClass[] = [];

/**
 * One input of a form, and a handler for all below `…/field/<name>`.
 *
 * @example
 * class ColourField extends FormField {
 *   parse(input: unknown) {
 *     return /^#[\da-f]{6}$/.test(String(input)) ? input : this.invalid('Pick a colour.');
 *   }
 *
 *   renderControl() {
 *     return html`<input ${this.attributes({ type: 'color', value: this.text })}>`;
 *   }
 * }
 */
export class FormField extends RequestHandler {
  /** The control shows the value, and `parse` gives it back without cleaning it. An untouched value is then kept as stored. */
  static roundTrips = true;
  /** The options that the class takes, each with its types. Any other is refused. */
  static optionKinds: OptionKinds = {
    label: 'string',
    description: 'string object',
    value: 'anything',
    required: 'boolean',
    readonly: 'boolean',
    disabled: 'boolean',
    attributes: 'object',
    validate: 'function',
    template: 'function',
  };

  readonly name: string;
  label: string;
  description: string | Html | null;
  required: boolean;
  readonly: boolean;
  disabled: boolean;
  /** What the control shows: the value in the form's `data`, or after a submission what was sent. */
  value: unknown;
  /** Why the input was refused. */
  error: string | null = null;
  /** @internal The value in the form's `data`, or undefined if that has none. */
  [STORED]: unknown = undefined;
  /** @internal The input, while `value` is that and not a stored value. */
  [TYPED]: unknown = undefined;
  /** @internal False for a field that gives an action nothing. */
  readonly [HAS_VALUE]: boolean = true;
  /** @internal */
  readonly [PANEL]: Panel | null = null;
  readonly #options: FieldOptions;
  #form: Form | null = null;

  constructor(name: string, options: FieldOptions = {}) {
    super();
    checkName(name, new.target.name);
    checkClassOptions(`${new.target.name} "${name}"`, options, new.target);
    this.name = name;
    this.label = options.label ?? labelFromName(name);
    this.description = options.description ?? null;
    this.required = options.required ?? false;
    this.readonly = options.readonly ?? false;
    this.disabled = options.disabled ?? false;
    this.value = options.value ?? null;
    this.#options = options;
  }

  get form(): Form {
    if (this.#form === null) throw new BatonError(`the field "${this.name}" is not in a form yet.`);
    return this.#form;
  }

  /** The `id` of the control. */
  get id(): string {
    return `${this.form.id}_${this.name}`;
  }

  /** `value` as the text of a control. */
  get text(): string {
    return toText(this.value);
  }

  get isWritable(): boolean {
    return !this.readonly && !this.disabled;
  }

  /** A form checks the token for its fields. This covers one that an action returned on its own. */
  protected override init(): unknown {
    return this.#form === null && !isSafe(this.getRequest())
      ? checkFieldRequest(this.getRequest())
      : undefined;
  }

  /** Turns what a client sent, which may be of any type or null, into the value that the action gets. */
  parse(input: unknown): unknown {
    return this.textFrom(input);
  }

  /** Refuses the input, with a message in which `{name}` stands for one of `values`. */
  invalid(message: string, values?: Readonly<Record<string, string | number>>): never {
    throw new ValidationError(this.form.translate(message, values));
  }

  /** The input as one text, which is empty if nothing was sent. A list or an object is refused. */
  protected textFrom(input: unknown): string {
    if (typeof input === 'object' && input !== null) this.invalid('Give a single value.');
    const text = toText(input);
    return text.includes('\0') ? this.invalid('Remove the NUL character.') : text.toWellFormed();
  }

  /** The control with its label, description and message. */
  async render(): Promise<Html> {
    const control = await this.renderControl();
    return (this.#options.template ?? ((inner) => this.renderHolder(inner)))(control, this);
  }

  renderControl(): MaybePromise<Html> {
    return html`<input ${this.attributes({ type: 'text', value: this.text })}>`;
  }

  renderHolder(control: Html): MaybePromise<Html> {
    return html`<div class="baton-field">${this.renderLabel()}${this.renderNotes()}${control}</div>\n`;
  }

  protected renderLabel(): Html {
    const kind = this.required && this.isWritable ? 'baton-label baton-required' : 'baton-label';
    return html`<label ${attributes({ class: kind, id: `${this.id}-label`, for: this.id })}>${this.label}</label>`;
  }

  /** The description and the message, under the IDs that `attributes()` refers to. */
  protected renderNotes(): Html {
    return html`${[
      this.description !== null &&
        html`<p class="baton-description" id="${this.id}-description">${this.description}</p>`,
      this.error !== null && html`<p class="baton-error" id="${this.id}-error">${this.error}</p>`,
    ]}`;
  }

  /** The control's name, ID, state and ARIA attributes, then `own`, then those of the options. */
  attributes(own: Attributes = {}): Html {
    const notes = [this.description !== null && 'description', this.error !== null && 'error'];
    // A browser drops a line break from a text box, which would run two words together.
    const isLine = (own.type === 'text' || own.type === 'email') && typeof own.value === 'string';
    return attributes({
      name: this.name,
      id: this.id,
      required: this.required && this.isWritable,
      readonly: this.readonly,
      disabled: this.disabled,
      'aria-invalid': this.error !== null && 'true',
      'aria-describedby': notes.flatMap((note) => (note ? `${this.id}-${note}` : [])).join(' ') || null,
      ...own,
      ...(isLine && { value: String(own.value).replace(/\r\n?|\n/g, ' ') }),
      ...this.#options.attributes,
    });
  }

  /** @internal */
  [ATTACH](form: Form): void {
    if (this.#form !== null)
      throw new BatonError(
        `the field "${this.name}" is already in a form. Make new fields for each form and each request.`,
      );
    this.#form = form;
  }

  /** @internal */
  get [IS_ATTACHED](): boolean {
    return this.#form !== null;
  }

  /** @internal Takes this field's value from a record, if that has one. */
  [LOAD](data: object | null | undefined): void {
    const stored: unknown = Reflect.get(data ?? {}, this.name);
    if (stored !== undefined && typeof stored !== 'function') this.value = this[STORED] = stored;
  }

  /** @internal Gives the value for the action, or throws a `ValidationError`. */
  async [RECEIVE](input: unknown): Promise<unknown> {
    this.value = this[TYPED] = input;
    return this[CHECK](await this.parse(input));
  }

  /** @internal Gives the action's value of a field that nobody touched. `input` is what its control sends for the stored value. */
  async [KEEP](input: unknown, mayComeFromRequest: boolean): Promise<unknown> {
    let parsed: unknown;
    try {
      parsed = await this.parse(input);
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      // A stored value that could not be typed today must not stand in the way of an edit of another field.
      if (mayComeFromRequest || this.value === null || this.value === '') throw error;
      return isEmpty(this.value) ? this[CHECK](this.value) : this[AS_DATA](undefined);
    }
    // A value that a client may have sent must not get round a `parse` that cleans it.
    return this[CHECK](mayComeFromRequest && !roundTrips(this) ? parsed : this[AS_DATA](parsed));
  }

  /**
   * @internal The stored value for an action: of the type that `parse` gives, unless that would lose some of it.
   * `parsed` is undefined if `parse` refused it.
   */
  [AS_DATA](parsed: unknown): unknown {
    const stored = this.value;
    const isLost = parsed === undefined || (isEmpty(parsed) && parsed !== false && !isEmpty(stored));
    return isLost || isSameKind(stored, parsed) ? stored : parsed;
  }

  /** @internal Applies the options `required` and `validate`. */
  async [CHECK](value: unknown, isMissing = isEmpty(value)): Promise<unknown> {
    if (isMissing) return this.required ? this.invalid('{label} is required.', { label: this.label }) : value;
    const message = await this.#options.validate?.(value);
    if (!message) return value;
    if (typeof message === 'string') throw new ValidationError(message);
    // `validate: (age) => age >= 18` would let every wrong value pass as "no message", so its `true` is an error.
    throw new BatonError(
      `"validate" of the field "${this.name}" must give a message or nothing, not ${describe(message)}.`,
    );
  }
}

/** The fields whose values reach an action. */
export const inputFields = (form: Form): FormField[] =>
  [...form.allFields.values()].filter((field) => field.isWritable && field[HAS_VALUE]);

const SHOW_OR_PARSE = [
  'parse',
  'textFrom',
  'tidy',
  'text',
  'attributes',
  'render',
  'renderControl',
  'renderHolder',
];

export const roundTrips = (field: FormField): boolean => declares(field, 'roundTrips', SHOW_OR_PARSE);

function isSameKind(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.every((each) => isSameKind(each, b[0]));
  if (a === null || a === undefined || b === null || b === undefined) return false;
  return Object.getPrototypeOf(a) === Object.getPrototypeOf(b);
}

export function isEmpty(value: unknown): boolean {
  if (typeof value === 'string') return value.trim() === '';
  return Array.isArray(value) ? value.length === 0 : value === null || value === undefined || value === false;
}

function checkName(name: unknown, kind: string): void {
  if (typeof name !== 'string' || !/^[\p{L}_][\p{L}\p{M}\p{N}_.-]*$/u.test(name)) {
    throw new BatonError(
      `a ${kind} cannot be named ${describe(name)}. Start with a letter, and go on with letters, digits, "_", "-" or ".".`,
    );
  }
  if (name === TOKEN_FIELD || name === '__proto__' || name.startsWith('action_'))
    throw new BatonError(`a ${kind} cannot be named "${name}": the form keeps that name for itself.`);
}
