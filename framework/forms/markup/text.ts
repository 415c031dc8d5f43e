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

/** A single value as text. Anything else, such as an object that a client sent, is the empty string. */
export function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  const isScalar = typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean';
  return isScalar ? String(value) : '';
}

export function sizeInWords(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const amount = Math.floor((bytes / 1024 ** power) * 10) / 10;
  return `${amount} ${['bytes', 'KiB', 'MiB', 'GiB'][power] ?? ''}`;
}
