import { localNumber, plainNumber } from '../../text/locale.js';
import { sendsJson } from '../replies.js';
import { IS_ATTACHED, TYPED, type FormField } from './form-field.js';

const localeOf = (field: FormField): string | undefined =>
  field[IS_ATTACHED] ? field.form.options.locale : undefined;

/** A plain decimal as the field's form writes it. */
export const inLocale = (field: FormField, plain: string): string => localNumber(plain, localeOf(field));

/** What was typed comes back as it was: a German 1.234 must not turn into 1,234. */
export const shownNumber = (field: FormField, text: string): string =>
  field.value === field[TYPED] ? text : inLocale(field, text);

/** What was typed, with no doubt left about its marks. */
export function typedNumber(field: FormField, text: string): string {
  const locale = localeOf(field);
  return locale === undefined ? text : plainNumber(text, locale, sendsJson(field.getRequest()));
}
