import { BatonError, describe } from '../errors/baton-error.js';
import { CompositeField } from './fields/composite-field.js';
import { RECEIVE, type FormField } from './fields/form-field.js';
import type { Form } from './form.js';
import { GridField } from './grid/grid-field.js';
import { ValidationError } from './validation-error.js';

/** What a client sent, by name. */
export type Input = ReadonlyMap<string, unknown>;

/** The fields whose values reach an action. */
export const inputFields = (form: Form): FormField[] =>
  [...form.allFields.values()].filter(
    (field) => field.isWritable && !(field instanceof CompositeField || field instanceof GridField),
  );

/** Gives each field its input, and leaves the messages on the fields and the form. */
export async function validate(
  form: Form,
  input: Input,
  isStrict: boolean,
): Promise<{ data: Record<string, unknown>; isValid: boolean }> {
  const data: Record<string, unknown> = {};
  let isValid = true;
  for (const field of inputFields(form)) {
    try {
      data[field.name] = await field[RECEIVE](input.get(field.name) ?? null);
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      if (isStrict) field.error = error.message;
      isValid = false;
    }
  }
  const problem = isValid && isStrict ? await problemWith(form, data) : null;
  if (problem !== null) record(form, problem);
  return { data, isValid: isValid && problem === null };
}

async function problemWith(form: Form, data: Record<string, unknown>): Promise<ValidationError | null> {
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
export function record(form: Form, { fields, message }: ValidationError): void {
  const general = Object.keys(fields).length === 0 ? [message] : [];
  for (const [name, text] of Object.entries(fields)) {
    const field = form.allFields.get(name);
    if (field === undefined) general.push(text);
    else field.error = text;
  }
  if (general.length > 0) form.error = general.join(' ');
}
