import { BatonError, describe } from '../errors/baton-error.js';
import { compare, isChange, type Comparison } from './changes/comparison.js';
import { EDITS } from './changes/edits.js';
import { readSnapshot, type Input } from './changes/snapshot.js';
import { inputFields, KEEP, RECEIVE, type FormField } from './fields/form-field.js';
import type { Form } from './form.js';
import { ValidationError } from './validation-error.js';

/** Gives each field its input, and leaves the changes and the messages on the form and its fields. */
export async function validate(
  form: Form,
  input: Input,
  isStrict: boolean,
): Promise<{ data: Record<string, unknown>; isValid: boolean }> {
  const data: Record<string, unknown> = {};
  const edits = form[EDITS];
  const shown = form.method === 'GET' ? null : readSnapshot(input);
  let isValid = true;
  for (const field of inputFields(form)) {
    const { name, value: before } = field;
    const comparison = await compare(field, input, shown);
    edits.carry(comparison, shown);
    try {
      data[name] = await actionValue(field, comparison, input);
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      if (isStrict) field.error = error.message;
      isValid = false;
      continue;
    }
    if (!isChange(field, comparison, before, data[name])) continue;
    edits.changes[name] = data[name];
    if (!isStrict || !comparison.isOutdated) continue;
    edits.conflict(field, comparison);
    isValid = false;
  }
  const problem = isValid && isStrict ? await validateWhole(form, data) : null;
  if (problem !== null) assignErrors(form, problem);
  return { data, isValid: isValid && problem === null };
}

function actionValue(
  field: FormField,
  { isKept, mayComeFromRequest, stored }: Comparison,
  input: Input,
): Promise<unknown> {
  return isKept
    ? field[KEEP](stored.get(field.name), mayComeFromRequest)
    : field[RECEIVE](input.get(field.name) ?? null);
}

async function validateWhole(form: Form, data: Record<string, unknown>): Promise<ValidationError | null> {
  try {
    const verdict = await form.options.validate?.(data);
    if (!verdict) return null;
    if (typeof verdict === 'string') return new ValidationError(verdict);
    if (typeof verdict !== 'object')
      throw new BatonError(
        `"validate" of the form "${form.name}" must give messages or nothing, not ${describe(verdict)}.`,
      );
    const messages = Object.entries(verdict).filter((entry): entry is [string, string] => Boolean(entry[1]));
    return messages.length > 0 ? new ValidationError(Object.fromEntries(messages)) : null;
  } catch (error) {
    if (error instanceof ValidationError) return error;
    throw error;
  }
}

/** A message for a field that this form lacks is still shown, as the form's own. */
export function assignErrors(form: Form, { fields, message }: ValidationError): void {
  const general = Object.keys(fields).length === 0 ? [message] : [];
  for (const [name, text] of Object.entries(fields)) {
    const field = form.allFields.get(name);
    if (field === undefined) general.push(text);
    else field.error = text;
  }
  if (general.length > 0) form.error = general.join(' ');
}
