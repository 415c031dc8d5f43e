import { inputFields, LOAD, STORED, TYPED } from '../fields/form-field.js';
import type { Form } from '../form.js';
import { compare } from './comparison.js';
import { EDITS } from './edits.js';
import { readSnapshot, type Input } from './snapshot.js';

/**
 * Puts what was typed back in the fields, and neither parses nor checks it.
 * Given the record as it is stored now, it also marks the edits that conflict with it.
 */
export async function refill(form: Form, input: Input, current: object | null = null): Promise<void> {
  const shown = readSnapshot(input);
  for (const field of inputFields(form)) {
    if (field[STORED] !== undefined) [field.value, field[TYPED]] = [field[STORED], undefined];
    field[LOAD](current);
    const comparison = await compare(field, input, shown);
    form[EDITS].carry(comparison, shown);
    if (current !== null && comparison.isEdited && comparison.isOutdated)
      form[EDITS].conflict(field, comparison);
    if (!comparison.isKept) field.value = field[TYPED] = input.get(field.name) ?? null;
  }
}
