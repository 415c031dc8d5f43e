import { isEmpty, OPTIONS, STORED, type FormField } from '../fields/form-field.js';
import { HiddenField } from '../fields/text-fields.js';
import { controlsIn, isButton, type Control } from '../markup/controls.js';
import { digestOf, entryIn, untouchedInput, type Input, type Snapshot } from './snapshot.js';

/** One field's input, beside what its page showed and what is stored now. */
export interface Comparison {
  /** The person changed it, and not to what is stored now. */
  isEdited: boolean;
  /** The stored value stands, and the input is not read. */
  isKept: boolean;
  /** The form's `data` may have the value from this request, so it must pass every check. */
  isSuspect: boolean;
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
  const controls = controlsIn(markup, field.form.id).filter((each) => each.name !== '' && !isButton(each));
  const stored = new Map([[field.name, null], ...untouchedInput(controls)]);
  const names = [...stored.keys()].map((name) => ({
    sent: digestOf(input.get(name)),
    now: digestOf(stored.get(name)),
    ...entryIn(shown ?? new Map(), name),
  }));
  const differs = names.some(({ sent, now }) => sent !== now);
  const hides = isRendered && hidesValue(field, controls);
  const comparison = {
    isEdited: differs,
    isKept: false,
    isSuspect: false,
    isOutdated: false,
    controls,
    stored,
  };
  // Only a script can have filled in such a field, so its markup tells nothing about an edit.
  if (hides && controls.every(({ type }) => type === 'hidden')) return { ...comparison, isEdited: true };
  if (shown === null) return comparison;

  const isTouched = names.some(({ sent, seen, mark }) => mark === 'edited' || sent !== seen[0]);
  const hasMoved = names.some(({ now, seen }) => !seen.includes(now));
  // A value from the page's query is gone when the form is posted, though nobody has emptied it.
  const isStored = isInData && !(isEmpty(field.value) && names.some(({ mark }) => mark === 'prefilled'));
  const isEdited = isTouched && (differs || !isStored);
  // A hidden field is there to bring back what the page had, such as a version to check.
  const isCarried = field instanceof HiddenField && differs;
  return {
    ...comparison,
    isEdited,
    isKept: isStored && !isEdited && !hides && !isCarried,
    isSuspect: (isTouched && hasMoved) || isInRequest(field, stored.get(field.name)),
    isOutdated: isStored && hasMoved,
  };
}

/** The body is out of sight meanwhile, since a field may put what was typed back into its further controls. */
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

/** The form's own params, and a grid's state such as `Teams.page`, are equal to a stored value only by chance. */
function isInRequest(field: FormField, input: unknown): boolean {
  const { body, query } = field.getRequest();
  const { data, params = {} } = field.form.options;
  const digest = digestOf(input);
  const mayFill = (name: string): boolean =>
    name === field.name || !(name.includes('.') || Object.hasOwn(params, name));
  return (
    data === body ||
    [...query].some(([name, value]) => value !== '' && mayFill(name) && digestOf(value) === digest)
  );
}

/** Whether the field keeps its value out of the page, as a password does. To send it blank is no way to keep it. */
function hidesValue(field: FormField, controls: readonly Control[]): boolean {
  if (controls.some(({ name, type }) => name === field.name && (type === 'password' || type === 'file')))
    return true;
  const isBuiltIn = Object.hasOwn(field.constructor, OPTIONS);
  const isBlank = ({ type, title }: Control): boolean =>
    title === '' && !['select', 'radio', 'checkbox'].includes(type);
  return !isBuiltIn && !isEmpty(field.value) && controls.every(isBlank);
}
