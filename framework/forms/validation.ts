import { isDeepStrictEqual } from 'node:util';
import { BatonError, describe } from '../errors/baton-error.js';
import { compare, type Comparison } from './changes/comparison.js';
import { EDITS } from './changes/edits.js';
import { snapshotIn, type Input } from './changes/snapshot.js';
import { CompositeField } from './fields/composite-field.js';
import { isEmpty, KEEP, LOAD, RECEIVE, STORED, type FormField } from './fields/form-field.js';
import type { Form } from './form.js';
import { GridField } from './grid/grid-field.js';
import { textOf } from './markup/text.js';
import { ValidationError } from './validation-error.js';

export type { Input };

/** The fields whose values reach an action. */
export const inputFields = (form: Form): FormField[] =>
  [...form.allFields.values()].filter(
    (field) => field.isWritable && !(field instanceof CompositeField || field instanceof GridField),
  );

/** Gives each field its input, and leaves the changes and the messages on the form and its fields. */
export async function validate(
  form: Form,
  input: Input,
  isStrict: boolean,
): Promise<{ data: Record<string, unknown>; isValid: boolean }> {
  const data: Record<string, unknown> = {};
  const edits = form[EDITS];
  const shown = form.method === 'GET' ? null : snapshotIn(input);
  let isValid = true;
  for (const field of inputFields(form)) {
    const { name, value: before } = field;
    const comparison = await compare(field, input, shown);
    edits.carry(comparison, shown);
    try {
      data[name] = await valueFor(field, comparison, input);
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
  const problem = isValid && isStrict ? await problemWith(form, data) : null;
  if (problem !== null) record(form, problem);
  return { data, isValid: isValid && problem === null };
}

function valueFor(
  field: FormField,
  { isKept, isSuspect, stored }: Comparison,
  input: Input,
): Promise<unknown> {
  return isKept
    ? field[KEEP](stored.get(field.name), isSuspect)
    : field[RECEIVE](input.get(field.name) ?? null);
}

function isChange(field: FormField, comparison: Comparison, before: unknown, after: unknown): boolean {
  // With no value to render, only the control that has the field's name was compared. It may have others.
  if (!comparison.isEdited) return field[STORED] === undefined && isEmpty(before) && !isEmpty(after);
  // A default was never stored, so to go back to it may well be a change.
  return field[STORED] === undefined || !isSame(before, after);
}

function isSame(a: unknown, b: unknown): boolean {
  const areScalars = [a, b].every((each) => typeof each !== 'object' || each === null);
  return areScalars ? textOf(a) === textOf(b) : isDeepStrictEqual(a, b);
}

/**
 * Puts what was typed back in the fields, and neither parses nor checks it.
 * Given the record as it is stored now, it also marks the edits that conflict with it.
 */
export async function refill(form: Form, input: Input, current: object | null = null): Promise<void> {
  const shown = snapshotIn(input);
  for (const field of inputFields(form)) {
    if (field[STORED] !== undefined) field.value = field[STORED];
    field[LOAD](current);
    const comparison = await compare(field, input, shown);
    form[EDITS].carry(comparison, shown);
    if (current !== null && comparison.isEdited && comparison.isOutdated)
      form[EDITS].conflict(field, comparison);
    if (!comparison.isKept) field.value = input.get(field.name) ?? null;
  }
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
