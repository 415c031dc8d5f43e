/** `ViewerGroups` and `viewer_groups` as "Viewer groups". An acronym keeps its capitals. */
export function labelFor(name: string): string {
  const words = name
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1 $2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, '$1 $2')
    .split(/[\s_.-]+/)
    .filter(Boolean)
    .map((word) => (/^\p{Lu}{2}/u.test(word) ? word : word.toLowerCase()));
  return words.join(' ').replace(/^./u, (first) => first.toUpperCase());
}

/**
 * A single value as text, also an object that has a text of its own, such as a decimal or a URL.
 * A list or a plain object, which is all that a client can send besides, is the empty string.
 */
export function textOf(value: unknown): string {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? '' : value.toISOString();
  if (value === null || value === undefined || Array.isArray(value)) return '';
  const { toString } = value as { toString?: unknown };
  return typeof toString === 'function' && toString !== Object.prototype.toString
    ? String(toString.call(value))
    : '';
}

export function sizeInWords(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const amount = Math.floor((bytes / 1024 ** power) * 10) / 10;
  return `${amount} ${['bytes', 'KiB', 'MiB', 'GiB'][power] ?? ''}`;
}

/** A link that may have been made from a stored value, or null if following it could run a script. */
export const safeLink = (href: string | null | undefined): string | null =>
  href && /^(https?|mailto|tel):$/.test(URL.parse(href, 'http://site/')?.protocol ?? '') ? href : null;
