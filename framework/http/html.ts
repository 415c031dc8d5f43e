import { packages } from '../lazy/packages.js';
import { isThenable } from '../async/maybe-promise.js';
import { BatonError } from '../errors/baton-error.js';

/** Markup that is safe to send. Make one with `` html`…` ``. */
export class Html {
  readonly #markup: string;

  /** @internal */
  constructor(markup: string) {
    this.#markup = markup;
  }

  toString(): string {
    return this.#markup;
  }

  toJSON(): string {
    return this.#markup;
  }
}

/**
 * HTML with its values escaped. Other `html` goes in as it is, a list is joined, and null, undefined and
 * false leave nothing. Put quotes around every attribute value.
 *
 * @example
 * html`<ul>${teams.map((team) => html`<li>${team.name}</li>`)}</ul>`;
 */
export function html(strings: TemplateStringsArray, ...values: unknown[]): Html {
  if (!Array.isArray(strings.raw))
    throw new BatonError('html is a template tag: write html`<p>${text}</p>`.');
  let markup = strings[0] ?? '';
  for (let index = 0; index < values.length; index++)
    markup += markupOf(values[index]) + (strings[index + 1] ?? '');
  return new Html(markup);
}

/** Marks text as markup, unescaped. Never pass it anything that a user wrote. */
html.raw = (markup: string): Html => new Html(markup);

function markupOf(value: unknown): string {
  if (typeof value === 'string') return escapeHtml(value);
  if (typeof value === 'number') return String(value);
  if (value instanceof Html) return value.toString();
  if (value === null || value === undefined || value === false) return '';
  if (Array.isArray(value)) {
    let markup = '';
    for (const each of value) markup += markupOf(each);
    return markup;
  }
  if (isThenable(value)) {
    value.then(undefined, () => undefined);
    throw new BatonError('html was given a promise. Await the value first.');
  }
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- as in any template, an object gives its own text
  return escapeHtml(String(value));
}

const escapeHtml = (text: string): string => packages.escapeHtml()(text);
