import type { HTTPRequest, HTTPResponse } from '../../index.js';
import { refill } from '../changes/refill.js';
import { isRecord, type Input } from '../changes/snapshot.js';
import { FileField } from '../fields/file-field.js';
import { inputFields } from '../fields/form-field.js';
import type { Form } from '../form.js';
import { isDraft } from '../page/draft.js';
import { showErrors, wantsJson } from '../replies.js';
import { tokenRefusal } from './csrf.js';
import { hasCookie } from './token.js';

/** Runs nothing. A person gets the form again with what was typed and a new token, and a script gets the error. */
export async function refuseToken(form: Form, request: HTTPRequest, files: Input): Promise<HTTPResponse> {
  const { body } = request;
  if (wantsJson(request) || !isRecord(body)) throw tokenRefusal(request);
  await refill(form, new Map([...Object.entries(body), ...files]));
  form.error = form.translate(explainRefusal(form, request));
  return showErrors(form, request, 403);
}

function explainRefusal(form: Form, request: HTTPRequest): string {
  if (isDraft(request))
    return inputFields(form).some((field) => field instanceof FileField)
      ? 'Your session had ended, so nothing was saved. If you chose a file, choose it again. Then send the form again.'
      : 'Your session had ended, so nothing was saved. Check the form and send it again.';
  return hasCookie(request)
    ? 'This page was out of date, so nothing was saved. Check the form and send it again.'
    : 'The form’s cookie was missing, so nothing was saved. Allow cookies, and send the form again.';
}
