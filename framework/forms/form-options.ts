import type { MaybePromise } from '../async/maybe-promise.js';
import type { OptionKinds } from '../errors/options.js';
import type { Html } from '../index.js';
import type { FieldList } from './fields/composite-field.js';
import type { FormAction, FormActionOptions } from './form-actions.js';
import type { Form } from './form.js';

/** What a form's `template` arranges inside the `<form>` element. */
export interface FormParts {
  /** The list of errors, or the form's `message`. */
  messages: Html;
  /** Each top-level field by its name, in order. */
  fields: Readonly<Record<string, Html>>;
  actions: Html;
}

export interface FormOptions<Data = Record<string, unknown>> {
  fields: FieldList;
  /** A button for each, named `action_<name>`. The first is the default. */
  actions?: Readonly<Record<string, FormAction<Data> | FormActionOptions<Data> | false | null | undefined>>;
  /** The stored record: its values by the names of the fields. The form never changes it. */
  data?: object | null;
  /** Runs once every field is valid. Gives a message, or messages by field, to refuse the whole. */
  validate?: (
    data: Data,
  ) => MaybePromise<string | Readonly<Record<string, string | undefined>> | false | null | undefined>;
  /** The params of the owner's action, where the form is shown at a URL that lacks them. */
  params?: Readonly<Record<string, unknown>>;
  /** A GET form, such as a search, has no token and must change nothing. */
  method?: 'POST' | 'GET';
  /** False switches off the token and the check of the origin, for the form and its fields. */
  csrf?: boolean;
  /** Lets htmx send the form, and put the answer in its place. The page must load htmx. */
  htmx?: boolean;
  /** No field takes input, and no action runs. */
  readonly?: boolean;
  /** The heading of the form's own page. */
  title?: string;
  /** A notice above the fields, such as "Saved." */
  message?: string | null;
  /** The `id` of the element, and the start of its fields' IDs. */
  id?: string;
  /** Makes a page around the form at its own URL, after an error, and around the items of its grids. */
  layout?: (content: Html, page: { title: string; form: Form }) => MaybePromise<Html>;
  template?: (parts: FormParts, form: Form) => MaybePromise<Html>;
  /** False leaves out Baton's stylesheet. */
  stylesheet?: boolean;
  /** The URL of a `FormAssets` handler, from which the stylesheet and the scripts then come. */
  assets?: string;
  /** Baton's own texts, from English to yours. */
  translations?: Readonly<Record<string, string>>;
  /** A language tag such as `de-CH`. Numbers are shown and read as it writes them. */
  locale?: string;
  /** Where uploads lie until the action ends: the system's temporary folder by default. */
  uploadFolder?: string;
}

export const FORM_OPTIONS = {
  fields: 'list',
  actions: 'object',
  data: 'object null',
  validate: 'function',
  params: 'object',
  method: 'string',
  csrf: 'boolean',
  htmx: 'boolean',
  readonly: 'boolean',
  title: 'string',
  message: 'string null',
  id: 'string',
  layout: 'function',
  template: 'function',
  stylesheet: 'boolean',
  assets: 'string',
  translations: 'object',
  locale: 'string',
  uploadFolder: 'string',
} satisfies OptionKinds & Record<keyof FormOptions, string>;
