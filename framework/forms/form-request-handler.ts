import {
  RequestHandler,
  type AllowedActions,
  type HTTPRequest,
  type HTTPResponse,
  type Returns,
  type UrlHandlers,
} from '../index.js';
import { assetResponse } from './assets.js';
import { FIELDS_WITH_URLS, type FormField } from './fields/form-field.js';
import type { Form } from './form.js';
import { redirectForHtmx, wantsFragment } from './htmx.js';
import { showForm } from './replies.js';
import { admitToField, WAYS_TO_FORM, type WaysToForm } from './security/admission.js';
import { submitBody, submitQuery } from './submission.js';

/**
 * The handler of a form's URL. To add endpoints to a form, name a subclass as its `static requestHandler`.
 *
 * @example
 * class PreviewHandler extends FormRequestHandler {
 *   static allowed_actions = ['preview'];
 *
 *   preview() {
 *     return this.form.field('Body').text;
 *   }
 * }
 */
export class FormRequestHandler extends RequestHandler {
  static override url_handlers: UrlHandlers = {
    'GET /': 'index',
    'POST /': 'httpSubmission',
    'field/$FieldName!': 'handleField',
    'GET asset/$AssetName!': 'asset',
  };
  static override allowed_actions: AllowedActions = ['httpSubmission', 'handleField', 'asset'];
  static override returns: Readonly<Record<string, Returns>> = {
    index: 'response',
    httpSubmission: 'response',
    handleField: {
      unknown: 'Form does not list its fields. A subclass can, in "static fields"',
      maybe: FIELDS_WITH_URLS,
    },
    asset: 'response',
  };
  /** @internal */
  static [WAYS_TO_FORM]: WaysToForm = { actions: ['httpSubmission', 'handleField'], allowsOverrides: true };

  constructor(readonly form: Form) {
    super();
  }

  index(request: HTTPRequest): Promise<unknown> {
    return this.form.method === 'GET'
      ? this.#answer(submitQuery(this.form, request), request)
      : showForm(this.form, request);
  }

  httpSubmission(request: HTTPRequest): Promise<unknown> {
    if (this.form.method === 'GET' || this.form.buttons.length === 0)
      this.httpError(405, 'This form takes no POST.', { headers: { allow: 'GET, HEAD, OPTIONS' } });
    return this.#answer(submitBody(this.form, request), request);
  }

  async handleField(request: HTTPRequest): Promise<FormField> {
    const field = this.form.allFields.get(request.latestParam('FieldName') ?? '') ?? this.httpError(404);
    await admitToField(field, request, WAYS_TO_FORM in field.constructor);
    return field;
  }

  asset(request: HTTPRequest): HTTPResponse {
    return assetResponse(request.latestParam('AssetName'), request);
  }

  #answer(submitted: Promise<unknown>, request: HTTPRequest): Promise<unknown> {
    return wantsFragment(request)
      ? submitted.then((result) => redirectForHtmx(this.form, request, result))
      : submitted;
  }
}
