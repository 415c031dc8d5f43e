import { BatonError, describe } from '../../errors/baton-error.js';
import { html, type Html } from '../../index.js';

/** True gives a bare attribute. False, null and undefined give none. */
export type Attributes = Readonly<Record<string, string | number | boolean | null | undefined>>;

export function attributes(all: Attributes): Html {
  const pairs = Object.entries(all).flatMap(([name, value]) => {
    if (!/^[a-z_:@][\w:.@-]*$/i.test(name))
      throw new BatonError(`${describe(name)} is not the name of an attribute.`);
    if (value === false || value === null || value === undefined) return [];
    return value === true ? name : html`${name}="${value}"`.toString();
  });
  return html.raw(pairs.join(' '));
}
