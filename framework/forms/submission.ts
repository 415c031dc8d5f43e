import { tmpdir } from 'node:os';
import { HTTPError, type HTTPRequest } from '../index.js';
import { EDITS } from './changes/edits.js';
import { refill } from './changes/refill.js';
import { isRecord, type Input } from './changes/snapshot.js';
import { FileField } from './fields/file-field.js';
import { inputFields } from './fields/form-field.js';
import type { Button } from './form-actions.js';
import type { Form } from './form.js';
import { afterAction, sendsJson, showErrors, showForm, wantsJson } from './replies.js';
import { needsToken } from './security/admission.js';
import { acceptToken, checkSender, sentToken, tokenRefusal } from './security/csrf.js';
import { refuseToken } from './security/stale-token.js';
import { hasCookie, isValidToken, TOKEN_FIELD } from './security/token.js';
import { isMultipart, readMultipart } from '../uploads/multipart.js';
import { Spool } from '../uploads/spool.js';
import type { UploadedFile } from '../uploads/uploaded-file.js';
import { ConflictError, ValidationError } from './validation-error.js';
import { assignErrors, validate } from './validation.js';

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
  return spool.clearAfter(request, submitMultipart(form, request, spool));
}

async function submitMultipart(form: Form, request: HTTPRequest, spool: Spool): Promise<unknown> {
  const fileFields = inputFields(form).filter((field) => field instanceof FileField);
  const limits = new Map(fileFields.map((field) => [field.name, field]));
  let isStale = false;
  // The text of a form with a bad token is still read, to be shown again, but its files are not written.
  const noteToken = (token: unknown): void => {
    isStale = needsToken(form, request) && !isValidToken(request, token);
    if (!isStale) return;
    if (wantsJson(request)) throw tokenRefusal(request);
    spool.discard();
    // Browsers send Content-Length. A body without it could be endless, so it gets no room for files.
    if (request.getHeader('content-length') === null) limits.clear();
  };
  const inHeader = sentToken(request);
  if (inHeader !== null || !hasCookie(request)) noteToken(inHeader);
  const { texts, files } = await readMultipart(request, {
    spool,
    limits,
    textFields: new Set(inputFields(form).flatMap(({ name }) => (limits.has(name) ? [] : name))),
    onText(name, value) {
      if (inHeader === null && name === TOKEN_FIELD && !isStale) noteToken(value);
    },
  }).catch((error: unknown) => {
    throw isStale ? tokenRefusal(request) : error;
  });
  // From here on, `postVar` and `redirectBack` work as for any other body.
  request.setBody(texts);
  const sentFiles = ({ name }: FileField): UploadedFile[] => files.get(name) ?? [];
  const isExcessive = fileFields.some((field) => field.excessMessage(sentFiles(field)) !== null);
  return submitChecked(form, request, files, isExcessive ? 413 : 422);
}

function submitChecked(
  form: Form,
  request: HTTPRequest,
  files: Input = new Map(),
  refusal = 422,
): Promise<unknown> {
  return needsToken(form, request) && !acceptToken(request, sentToken(request))
    ? refuseToken(form, request, files)
    : submit(form, request, new Map([...readInput(request), ...files]), refusal);
}

function readInput(request: HTTPRequest): Input {
  const type = request.getHeader('content-type') ?? '';
  const isForm = /^(application\/x-www-form-urlencoded|multipart\/form-data)\s*(;|$)/i.test(type);
  const isEmpty =
    type === '' &&
    !request.hasUnreadBody &&
    !Number(request.getHeader('content-length')) &&
    !request.getHeader('transfer-encoding');
  if (!isForm && !isEmpty && !sendsJson(request))
    throw new HTTPError(415, 'Send the form as urlencoded, multipart or JSON.');
  // A body such as `null` or `[]` is refused: to read it as "nothing was sent" would empty every field.
  const body = request.body ?? (sendsJson(request) ? null : {});
  if (!isRecord(body)) throw new HTTPError(400, "The body must be an object with the form's fields.");
  return new Map(Object.entries(body));
}

async function submit(form: Form, request: HTTPRequest, input: Input, refusal = 422): Promise<unknown> {
  const button = pressedButton(form, input);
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
    assignErrors(form, error);
    return showErrors(form, request, 422);
  }
}

/** With no button named, the first, as when Enter is pressedButton in a browser, unless it is one to confirm. */
function pressedButton({ buttons }: Form, input: Input): Button {
  const [name, another] = [...input.keys()].filter((key) => key.startsWith('action_'));
  const button = buttons.find((each, index) =>
    name === undefined ? index === 0 && !each.confirm : each.name === name,
  );
  if (button !== undefined && another === undefined) return button;
  throw new HTTPError(400, `Name one of the form's actions: ${buttons.map((each) => each.name).join(', ')}.`);
}
