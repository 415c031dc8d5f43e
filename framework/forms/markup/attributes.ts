import { BatonError, describe } from '../../errors/baton-error.js';
import { html, type Html } from '../../index.js';

/** True gives a bare attribute. False, null and undefined give none. */
export type Attributes = Readonly<Record<string, string | number | boolean | null | undefined>>;

export function attributes(all: Attributes): Html {
  let markup = '';
  for (const name of Object.keys(all)) {
    if (!/^[a-z_:@][\w:.@-]*$/i.test(name))
      throw new BatonError(`${describe(name)} is not the name of an attribute.`);
    const value = all[name];
    if (value === false || value === null || value === undefined) continue;
    if (markup !== '') markup += ' ';
    markup += value === true ? name : `${name}="${html`${value}`.toString()}"`;
  }
  return html.raw(markup);
}
