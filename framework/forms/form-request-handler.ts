import {
  RequestHandler,
  type AllowedActions,
  type HTTPRequest,
  type HTTPResponse,
  type Returns,
  type UrlHandlers,
} from '../index.js';
import { assetResponse } from './assets.js';
import type { FormField } from './fields/form-field.js';
import { RelationField } from './fields/relation-field.js';
import { TreeDropdownField, TreeMultiselectField } from './fields/tree-fields.js';
import type { Form } from './form.js';
import { GridField } from './grid/grid-field.js';
import { hasOnlyItsForm } from './grid/grid-routes.js';
import { showForm } from './replies.js';
import { checkFieldRequest, deferToken, isSafe, needsToken } from './security/csrf.js';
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
      maybe: [TreeDropdownField, TreeMultiselectField, GridField, RelationField],
    },
    asset: 'response',
  };

  constructor(readonly form: Form) {
    super();
  }

  index(request: HTTPRequest): Promise<unknown> {
    return this.form.method === 'GET' ? submitQuery(this.form, request) : showForm(this.form, request);
  }

  httpSubmission(request: HTTPRequest): Promise<unknown> {
    if (this.form.method === 'GET' || this.form.buttons.length === 0)
      this.httpError(405, 'This form takes no POST.', { headers: { allow: 'GET, HEAD, OPTIONS' } });
    return submitBody(this.form, request);
  }

  async handleField(request: HTTPRequest): Promise<FormField> {
    const field = this.form.allFields.get(request.latestParam('FieldName') ?? '') ?? this.httpError(404);
    return admitToField(field, request);
  }

  asset(request: HTTPRequest): HTTPResponse {
    return assetResponse(request.latestParam('AssetName'), request);
  }
}

/** The checks stand before the field, so that nothing which a field overrides can skip them. */
export async function admitToField<Field extends FormField>(
  field: Field,
  request: HTTPRequest,
  leadsToForm = leadsToInnerForm(field, request),
): Promise<Field> {
  if (isSafe(request)) return field;
  if (needsToken(field.form, request)) {
    if (leadsToForm && request.method === 'POST') deferToken(request);
    else await checkFieldRequest(request);
  }
  return field.isWritable ? field : field.httpError(403, `${field.label} cannot be changed.`);
}

/**
 * Whether the request is a POST to the form of a grid's row or tool. That form then checks the token, since only it can show
 * what was typed. A subclass may run code on the way, so there the browser must vouch for the page.
 */
function leadsToInnerForm(field: FormField, request: HTTPRequest): boolean {
  if (!(field instanceof GridField)) return false;
  const isTrusted = field.constructor === GridField || request.getHeader('sec-fetch-site') === 'same-origin';
  const rest = request.remaining();
  const tool = /^-\/tool\/([^/]+)\/run$/.exec(rest)?.[1];
  if (tool !== undefined) return isTrusted && hasOnlyItsForm(field as GridField, tool);
  return isTrusted && /^((item|-\/key)\/[^/]+|add)\/ItemEditForm(\/field\/|$)/.test(rest);
}
