import { BatonError, describe } from '../errors/baton-error.js';
import type { OptionKinds } from '../errors/options.js';
import { didYouMean } from '../errors/suggest.js';
import type { Returns } from '../index.js';
import { RequestHandler, type Html } from '../index.js';
import { translator } from '../text/language.js';
import { checkLocale } from '../text/locale.js';
import { labelFromName } from '../text/words.js';
import { Edits, EDITS } from './changes/edits.js';
import { checkClassOptions } from './declarations.js';
import { checkFields, CompositeField } from './fields/composite-field.js';
import { ATTACH, LOAD, type FormField } from './fields/form-field.js';
import { makeButtons, type Button } from './form-actions.js';
import { FORM_OPTIONS, type FormOptions } from './form-options.js';
import { FormRequestHandler } from './form-request-handler.js';
import { formMarkup } from './markup/form-markup.js';
import { pageMarkup } from './markup/page-markup.js';
import { toText } from './markup/text.js';
import { issueToken, renew, requireSecrets } from './security/token.js';

type FieldClass = abstract new (...settings: never[]) => FormField;

/**
 * Fields and actions at the URL of the owner's action that returns it. A GET there shows it, a POST submits it,
 * and `field/<name>` leads on to a field.
 *
 * @example
 * contact() {
 *   return new Form(this, 'contact', {
 *     fields: [new EmailField('Email', { required: true })],
 *     actions: { send: (data) => inbox.add(data).then(() => this.redirect('thanks', 303)) },
 *   });
 * }
 */
export class Form<Data = Record<string, unknown>> {
  /** The class of what `getRequestHandler()` gives. */
  static requestHandler: typeof FormRequestHandler = FormRequestHandler;
  /** The options that the class takes, each with its types. Any other is refused. */
  static optionKinds: OptionKinds = FORM_OPTIONS;
  /** For tools that list the tree without running it: the classes of a subclass's fields, or each by its name. */
  declare static fields?: readonly FieldClass[] | Readonly<Record<string, FieldClass>>;

  /** What the actions of `requestHandler` return for this class, where it knows better than the handler does. */
  static get handlerReturns(): Readonly<Record<string, Returns | undefined>> {
    const fields: unknown = this.fields;
    const isByName = typeof fields === 'object' && fields !== null && !Array.isArray(fields);
    return {
      handleField: (isByName ? { param: 'FieldName', classes: fields } : fields) as Returns | undefined,
    };
  }

  readonly id: string;
  readonly title: string;
  readonly method: 'POST' | 'GET';
  /** The top-level fields. */
  readonly fields: readonly FormField[];
  message: string | null;
  /** Why the submission was refused, apart from the errors of its fields. */
  error: string | null = null;
  /** @internal */
  readonly options: FormOptions;
  /** @internal */
  readonly buttons: readonly Button[];
  /** @internal All fields by name, those in composites too. */
  readonly allFields = new Map<string, FormField>();
  /** @internal */
  readonly [EDITS]: Edits = new Edits(this);
  readonly #handler: FormRequestHandler;

  constructor(
    readonly owner: RequestHandler,
    readonly name: string,
    options: FormOptions<Data>,
  ) {
    if (!(owner instanceof RequestHandler) || typeof name !== 'string')
      throw new BatonError(
        "a form takes its owner and the name of the action that returns it: new Form(this, 'edit', { … }).",
      );
    const where = `the form "${name}"`;
    checkClassOptions(where, options, new.target);
    checkLocale(where, options.locale);
    const method = options.method?.toUpperCase() ?? 'POST';
    if (method !== 'POST' && method !== 'GET')
      throw new BatonError(`${where}: the method is POST or GET, not ${describe(method)}.`);
    this.method = method;
    this.options = options as FormOptions;
    this.id =
      options.id ??
      ['Form', name, ...Object.values(options.params ?? {}).map(toText)].join('_').replace(/\s/g, '_');
    this.title =
      options.title ??
      labelFromName(
        name === 'index'
          ? owner.constructor.name.replace(/Controller$/, '')
          : name.replace(/(?<=.)Form$/, ''),
      );
    this.message = options.message ?? null;
    this.buttons = options.readonly ? [] : makeButtons(options.actions ?? {}, where);
    this.fields = checkFields(options.fields, where);
    if (method === 'POST' && options.csrf !== false) requireSecrets(owner.getRequest());

    this.#handler = owner.nest(new new.target.requestHandler(this), name, options.params);
    for (const field of this.fields)
      this.#adopt(field, { readonly: options.readonly ?? false, disabled: false });
  }

  /** The fields that the person edited, with their new values. Store these, and the rest of a record stays as it is. */
  get changes(): Partial<Data> {
    return this[EDITS].changes as Partial<Data>;
  }

  /** A subclass may use the name for something of its own. */
  set changes(value: Partial<Data>) {
    Object.defineProperty(this, 'changes', { value, writable: true, enumerable: true, configurable: true });
  }

  getRequestHandler(): FormRequestHandler {
    return this.#handler;
  }

  /** Where the form is submitted. */
  link(): string {
    return this.owner.link(this.name, this.options.params);
  }

  /** A field by its name, also one inside a composite. */
  field(name: string): FormField {
    const field = this.allFields.get(name);
    if (field !== undefined) return field;
    throw new BatonError(
      `the form "${this.name}" has no field ${describe(name)}.${didYouMean(name, this.allFields.keys())}`,
    );
  }

  /** The `<form>` element with its stylesheet and scripts, to put in a page. */
  render(): Promise<Html> {
    return formMarkup(this);
  }

  /** The form in its `layout`, as its own URL shows it. */
  async renderPage(): Promise<Html> {
    return pageMarkup(this, await this.render());
  }

  /** A CSRF token for this browser, for markup or scripts of your own. It is good for every form of the site. */
  securityToken(): string {
    return issueToken(this.owner.getRequest());
  }

  /** Voids the tokens that this browser has been given. Call it when someone signs in or out. */
  renewSecurityToken(): void {
    renew(this.owner.getRequest());
  }

  /** A text in the form's `translations`, with each `{name}` that `values` has filled in. */
  translate(text: string, values: Readonly<Record<string, string | number>> = {}): string {
    return translator(this.options)(text, values);
  }

  /** @internal Reached by a template that was given the form itself. */
  toString(): string {
    throw new BatonError('a form cannot go into a template as it is. Write ${await form.render()}.');
  }

  #adopt(field: FormField, around: Pick<FormField, 'readonly' | 'disabled'>): void {
    const { name } = field;
    if (this.allFields.has(name))
      throw new BatonError(`the form "${this.name}" has two fields named "${name}".`);
    field[ATTACH](this);
    this.allFields.set(name, this.#handler.nest(field, 'handleField', { FieldName: name }));
    field.readonly ||= around.readonly;
    field.disabled ||= around.disabled;
    field[LOAD](this.options.data);
    if (field instanceof CompositeField) for (const child of field.fields) this.#adopt(child, field);
  }
}
