import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import type { OptionKinds } from '../../errors/options.js';
import { html, type Html } from '../../index.js';
import { FormField, HAS_VALUE, type FieldOptions } from './form-field.js';

/** Fields in order. False, null and undefined are skipped, so that `isAdmin && new TextField(…)` works. */
export type FieldList = readonly (FormField | false | null | undefined)[];

export interface CompositeOptions extends Omit<FieldOptions, 'value' | 'required' | 'validate'> {
  fields: FieldList;
}

/** The options of a field that has no value of its own. */
export const VALUELESS: OptionKinds = Object.fromEntries(
  Object.entries(FormField.optionKinds).filter(([name]) => !['value', 'required', 'validate'].includes(name)),
);

/**
 * A `<fieldset>`. Its fields keep their own names, values and URLs, and are read-only or disabled if it is.
 *
 * @example
 * new CompositeField('Address', { fields: [new TextField('Street'), new TextField('City')] });
 */
export class CompositeField extends FormField {
  static override optionKinds: OptionKinds = { ...VALUELESS, fields: 'list' };
  readonly fields: readonly FormField[];
  /** @internal */
  override readonly [HAS_VALUE]: boolean = false;

  constructor(name: string, options: CompositeOptions) {
    super(name, options);
    this.fields = checkFields(
      (options as Partial<CompositeOptions> | undefined)?.fields,
      `CompositeField "${name}"`,
    );
  }

  override async renderControl(): Promise<Html> {
    return html`${await Promise.all(this.fields.map((field) => field.render()))}`;
  }

  /** Never `disabled` itself, which would also stop the search of a grid in it. */
  override renderHolder(control: Html): MaybePromise<Html> {
    const own = this.attributes({ class: 'baton-composite', name: null, readonly: false, disabled: false });
    return html`<fieldset ${own}><legend>${this.label}</legend>${this.renderNotes()}\n${control}</fieldset>\n`;
  }
}

export function checkFields(list: unknown, where: string): FormField[] {
  if (!Array.isArray(list)) throw new BatonError(`${where} needs a list of "fields", not ${describe(list)}.`);
  return list.flatMap((field: unknown) => {
    if (field === false || field === null || field === undefined) return [];
    if (field instanceof FormField) return [field];
    throw new BatonError(
      `${where}: ${describe(field)} is not a field. Make one as in new TextField('Title').`,
    );
  });
}
