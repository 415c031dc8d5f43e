import { isDeepStrictEqual } from 'node:util';
import { isEmpty, roundTrips, STORED, type FormField } from '../fields/form-field.js';
import { HiddenField } from '../fields/text-fields.js';
import { isButton, readControls, type Control } from '../markup/controls.js';
import { toText } from '../markup/text.js';
import { findEntry, inputDigest, untouchedInput, type Input, type Snapshot } from './snapshot.js';

/** One field's input, beside what its page showed and what is stored now. */
export interface Comparison {
  /** The person changed it, and not to what is stored now. */
  isEdited: boolean;
  /** The stored value stands, and the input is not read. */
  isKept: boolean;
  /** The form's `data` may have the value from this request, so it must pass every check. */
  mayComeFromRequest: boolean;
  /** Someone else has changed the stored value since the person saw it. */
  isOutdated: boolean;
  /** The field's controls with the stored value, and their input. */
  controls: readonly Control[];
  stored: Input;
}

/** Call it while the field's `value` is still the stored one. */
export async function compare(field: FormField, input: Input, shown: Snapshot | null): Promise<Comparison> {
  const isInData = field[STORED] !== undefined && Object.is(field[STORED], field.value);
  // A field with no value is not rendered: to render a captcha would replace the question being answered.
  const isRendered = isInData || !isEmpty(field.value);
  const markup = isRendered ? await storedMarkup(field) : '';
  const controls = readControls(markup, field.form.id).filter((each) => each.name !== '' && !isButton(each));
  const stored = new Map([[field.name, null], ...untouchedInput(controls)]);
  const names = [...stored.keys()].map((name) => ({
    sent: inputDigest(input.get(name)),
    now: inputDigest(stored.get(name)),
    ...findEntry(shown ?? new Map(), name),
  }));
  const differs = names.some(({ sent, now }) => sent !== now);
  const hides = isRendered && hidesValue(field, controls);
  const comparison = {
    isEdited: differs,
    isKept: false,
    mayComeFromRequest: false,
    isOutdated: false,
    controls,
    stored,
  };
  // A field with no visible control is filled in by a script, so its markup cannot tell whether it was edited.
  if (hides && controls.every(({ type }) => type === 'hidden')) return { ...comparison, isEdited: true };
  if (shown === null) return comparison;

  const isTouched = names.some(({ sent, seen, mark }) => mark === 'edited' || sent !== seen[0]);
  const hasMoved = names.some(({ now, seen }) => !seen.includes(now));
  // A value that `data` took from the page's query is missing from the POST's. That is not someone else's edit.
  const isStored = isInData && !(isEmpty(field.value) && names.some(({ mark }) => mark === 'prefilled'));
  const isEdited = isTouched && (differs || !isStored);
  // A hidden field is there to bring back what the page had, such as a version to check.
  const isCarried = field instanceof HiddenField && differs;
  return {
    ...comparison,
    isEdited,
    isKept: isStored && !isEdited && !hides && !isCarried,
    mayComeFromRequest: (isTouched && hasMoved) || isInRequest(field, stored.get(field.name)),
    isOutdated: isStored && hasMoved,
  };
}

/** Renders with an empty body, or a field that refills a second control with `postVar` would show the input as stored. */
async function storedMarkup(field: FormField): Promise<string> {
  const request = field.getRequest();
  const { body } = request;
  if (body === null) return String(await field.render());
  request.setBody({});
  try {
    return String(await field.render());
  } finally {
    request.setBody(body);
  }
}

/**
 * Whether the app may have put the value into `data` from this request, as in `data: { Email: request.getVar('email') }`.
 * The form's params and dotted names do not count: `?Teams.page=2` is not where a stored 2 came from.
 */
function isInRequest(field: FormField, input: unknown): boolean {
  const { body, query } = field.getRequest();
  const { data, params = {} } = field.form.options;
  const digest = inputDigest(input);
  const mayFill = (name: string): boolean =>
    name === field.name || !(name.includes('.') || Object.hasOwn(params, name));
  return (
    data === body ||
    [...query].some(([name, value]) => value !== '' && mayFill(name) && inputDigest(value) === digest)
  );
}

/** Whether the field keeps its value out of the page, as a password does. To send it blank is no way to keep it. */
function hidesValue(field: FormField, controls: readonly Control[]): boolean {
  if (controls.some(({ name, type }) => name === field.name && (type === 'password' || type === 'file')))
    return true;
  const isBlank = ({ type, title }: Control): boolean =>
    title === '' && !['select', 'radio', 'checkbox'].includes(type);
  return !roundTrips(field) && !isEmpty(field.value) && controls.every(isBlank);
}

/** Whether the parsed value, `after`, belongs in `form.changes`. */
export function isChange(field: FormField, comparison: Comparison, before: unknown, after: unknown): boolean {
  // An empty field is not rendered, so input in its other controls, such as a price's unit, shows only in `after`.
  if (!comparison.isEdited) return field[STORED] === undefined && isEmpty(before) && !isEmpty(after);
  // Without a stored value, `before` is only the field's default. An edit that ends at the default must still be saved.
  return field[STORED] === undefined || !isSame(before, after);
}

function isSame(a: unknown, b: unknown): boolean {
  const areScalars = [a, b].every((each) => typeof each !== 'object' || each === null);
  return areScalars ? toText(a) === toText(b) : isDeepStrictEqual(a, b);
}
