import type { MaybePromise } from '../../async/maybe-promise.js';
import { html, type Html } from '../../http/html.js';
import { textOf } from '../markup/text.js';
import { FormField, OPTIONS } from './form-field.js';

/**
 * True or false. A box that is not ticked, which a browser does not send, is false.
 *
 * @example
 * new CheckboxField('Terms', { label: 'I accept the terms', required: true });
 */
export class CheckboxField extends FormField {
  /** @internal */
  static override [OPTIONS] = FormField[OPTIONS];

  override parse(input: unknown): unknown {
    const text = this.textFrom(lastOf(input));
    return (
      isOn(text) || (/^(0|off|false|no|)$/i.test(text.trim()) ? false : this.invalid('Choose yes or no.'))
    );
  }

  /** A checkbox ignores `readonly`. */
  override renderControl(): MaybePromise<Html> {
    const state = { checked: isOn(textOf(lastOf(this.value))), readonly: false, disabled: !this.isWritable };
    return html`<input ${this.attributes({ type: 'checkbox', value: '1', ...state })}>`;
  }

  override renderHolder(control: Html): MaybePromise<Html> {
    return html`<div class="baton-field baton-checkbox">${control}${this.renderLabel()}${this.renderNotes()}</div>\n`;
  }
}

const isOn = (text: string): boolean => /^(1|on|true|yes)$/i.test(text.trim());

/** Markup may put a hidden 0 before the box, so that the name is always sent. */
const lastOf = (input: unknown): unknown => (Array.isArray(input) ? input.at(-1) : input);
