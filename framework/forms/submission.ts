import { tmpdir } from 'node:os';
import { Stream } from 'node:stream';
import { HTTPError, HTTPResponse, type HTTPRequest } from '../index.js';
import { EDITS } from './changes/edits.js';
import { FileField } from './fields/file-field.js';
import type { Button } from './form-actions.js';
import type { Form } from './form.js';
import { afterAction, sendsJson, showErrors, showForm, wantsJson } from './replies.js';
import { checkSender, needsToken, sentToken, tokenRefusal } from './security/csrf.js';
import { hasCookie, isValidToken, TOKEN_FIELD } from './security/token.js';
import { isMultipart, readMultipart } from './uploads/multipart.js';
import { Spool } from './uploads/spool.js';
import type { UploadedFile } from './uploads/uploaded-file.js';
import { ConflictError, ValidationError } from './validation-error.js';
import { inputFields, record, refill, validate, type Input } from './validation.js';

/** A GET form is submitted by a query that names one of its fields or buttons, and otherwise shown. */
export function submitQuery(form: Form, request: HTTPRequest): Promise<unknown> {
  const input = new Map<string, unknown>();
  for (const name of new Set(request.query.keys())) {
    const values = request.query.getAll(name);
    input.set(name.replace(/\[\]$/, ''), values.length === 1 ? values[0] : values);
  }
  const isSubmitted = [...form.buttons, ...inputFields(form)].some(({ name }) => input.has(name));
  return isSubmitted && form.buttons.length > 0 ? submit(form, request, input) : showForm(form, request);
}

export async function submitBody(form: Form, request: HTTPRequest): Promise<unknown> {
  if (needsToken(form, request)) checkSender(request);
  if (!isMultipart(request)) return submitChecked(form, request);

  const spool = new Spool(form.options.uploadFolder ?? tmpdir());
  let result: unknown;
  try {
    return (result = await submitMultipart(form, request, spool));
  } finally {
    // A stream in the answer may be reading an upload.
    const body = result instanceof HTTPResponse ? result.body : result;
    if (body instanceof Stream || body instanceof ReadableStream || body instanceof Blob)
      request.onClose(() => void spool.clear().catch(() => undefined));
    else await spool.clear();
  }
}

async function submitMultipart(form: Form, request: HTTPRequest, spool: Spool): Promise<unknown> {
  const fileFields = inputFields(form).filter((field) => field instanceof FileField);
  const limits = new Map(fileFields.map((field) => [field.name, field]));
  let isStale = false;
  // The text of a form with a bad token is still read, to be shown again, but its files are not written.
  const heed = (token: unknown): void => {
    isStale = needsToken(form, request) && !isValidToken(request, token);
    if (!isStale) return;
    if (wantsJson(request)) throw tokenRefusal(request);
    spool.discard();
    // A browser declares its length. A body that could go on and on gets only the room that text has.
    if (request.getHeader('content-length') === null) limits.clear();
  };
  const inHeader = sentToken(request);
  if (inHeader !== null || !hasCookie(request)) heed(inHeader);
  const { texts, files } = await readMultipart(request, {
    spool,
    limits,
    textFields: new Set(inputFields(form).flatMap(({ name }) => (limits.has(name) ? [] : name))),
    onText(name, value) {
      if (inHeader === null && name === TOKEN_FIELD && !isStale) heed(value);
    },
  }).catch((error: unknown) => {
    throw isStale ? tokenRefusal(request) : error;
  });
  // From here on, `postVar` and `redirectBack` work as for any other body.
  request.setBody(texts);
  const filesOf = ({ name }: FileField): UploadedFile[] => files.get(name) ?? [];
  const isExcessive = fileFields.some((field) => field.excessIn(filesOf(field)) !== null);
  return submitChecked(form, request, files, isExcessive ? 413 : 422);
}

function submitChecked(
  form: Form,
  request: HTTPRequest,
  files: Input = new Map(),
  refusal = 422,
): Promise<unknown> {
  return needsToken(form, request) && !isValidToken(request, sentToken(request))
    ? refuseToken(form, request, files)
    : submit(form, request, new Map([...inputOf(request), ...files]), refusal);
}

/** Runs nothing. A person gets the form again with what was typed and a new token, and a script gets the error. */
async function refuseToken(
  form: Form,
  request: HTTPRequest,
  files: Input = new Map(),
): Promise<HTTPResponse> {
  const { body } = request;
  if (wantsJson(request) || !isRecord(body)) throw tokenRefusal(request);
  await refill(form, new Map([...Object.entries(body), ...files]));
  form.error = form.translate(
    hasCookie(request)
      ? 'This page was out of date, so nothing was saved. Check the form and send it again.'
      : 'The form’s cookie was missing, so nothing was saved. Allow cookies, and send the form again.',
  );
  return showErrors(form, request, 403);
}

const isRecord = (body: unknown): body is object =>
  typeof body === 'object' && body !== null && !Array.isArray(body);

function inputOf(request: HTTPRequest): Input {
  const type = request.getHeader('content-type') ?? '';
  const isForm = /^(application\/x-www-form-urlencoded|multipart\/form-data)\s*(;|$)/i.test(type);
  const isEmpty =
    type === '' &&
    !request.hasUnreadBody &&
    !Number(request.getHeader('content-length')) &&
    !request.getHeader('transfer-encoding');
  if (!isForm && !isEmpty && !sendsJson(request))
    throw new HTTPError(415, 'Send the form as urlencoded, multipart or JSON.');
  // To take anything else for a form with no fields would empty them all.
  const body = request.body ?? (sendsJson(request) ? null : {});
  if (!isRecord(body)) throw new HTTPError(400, "The body must be an object with the form's fields.");
  return new Map(Object.entries(body));
}

async function submit(form: Form, request: HTTPRequest, input: Input, refusal = 422): Promise<unknown> {
  const button = pressed(form, input);
  const isStrict = button.validate !== false;
  const { data, isValid } = await validate(form, input, isStrict);
  if (!isValid && isStrict) return showErrors(form, request, form[EDITS].hasConflict ? 409 : refusal);
  try {
    return (await button.run(data, form, request)) ?? (await afterAction(form, request));
  } catch (error) {
    if (error instanceof ConflictError) {
      await refill(form, input, error.current);
      if (!form[EDITS].hasConflict) form.error = form.translate(error.message);
      return showErrors(form, request, 409);
    }
    if (!(error instanceof ValidationError)) throw error;
    record(form, error);
    return showErrors(form, request, 422);
  }
}

/** With no button named, the first, as when Enter is pressed in a browser, unless it is one to confirm. */
function pressed({ buttons }: Form, input: Input): Button {
  const [name, another] = [...input.keys()].filter((key) => key.startsWith('action_'));
  const button = buttons.find((each, index) =>
    name === undefined ? index === 0 && !each.confirm : each.name === name,
  );
  if (button !== undefined && another === undefined) return button;
  throw new HTTPError(400, `Name one of the form's actions: ${buttons.map((each) => each.name).join(', ')}.`);
}
