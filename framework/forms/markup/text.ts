/**
 * A single value as text, also an object that has a text of its own, such as a decimal or a URL.
 * A list or a plain object, which is all that a client can send besides, is the empty string.
 */
export function toText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? '' : value.toISOString();
  if (value === null || value === undefined || Array.isArray(value)) return '';
  const { toString } = value as { toString?: unknown };
  return typeof toString === 'function' && toString !== Object.prototype.toString
    ? String(toString.call(value))
    : '';
}

export const shortened = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most).replace(/[\ud800-\udbff]$/, '')}…` : text;

/** A link that may have been made from a stored value, or null if following it could run a script. */
export const safeLink = (href: string | null | undefined): string | null =>
  href &&
  (/^\/\w/.test(href) || /^(https?|mailto|tel):$/.test(URL.parse(href, 'http://site/')?.protocol ?? ''))
    ? href
    : null;
