import { extensionAt } from './path.js';

const percentEncoded = (text: string): string =>
  [...new TextEncoder().encode(text)]
    .map((byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`)
    .join('');

/** Any text as one segment. What a path may hold stays readable, apart from quotes and `&`, which markup reads. */
export const encodeSegment = (text: string): string =>
  /^[\w-]*$/.test(text) ? text : text.replace(/[^\w.~!$()*+,;=:@-]+/g, percentEncoded);

/** Encodes the given characters as well, so that they are data and separate nothing. */
export function encodeSegmentHiding(text: string, characters: string): string {
  return text.replace(/./gsu, (one) => (characters.includes(one) ? percentEncoded(one) : encodeSegment(one)));
}

/** Makes a URL that is already encoded safe for a header or a page, and leaves its escapes as they are. */
export const encodeUrl = (url: string): string =>
  url.replace(/[^\w.~!$&()*+,;=:@/?#[\]%-]+|%(?![\da-f]{2})/gi, percentEncoded);

/** Encodes the dot of a last segment whose ending is part of its value, and would read as a format. */
export function hideExtension(segment: string, extensions: readonly string[]): string {
  const dot = extensionAt(segment, extensions);
  return dot < 0 ? segment : `${segment.slice(0, dot)}%2E${segment.slice(dot + 1)}`;
}

/** The places in the decoded segment of characters that were encoded although they need not be. */
export function hiddenIn(raw: string): Set<number> {
  const hidden = new Set<number>();
  let at = 0;
  for (const [piece] of raw.matchAll(/%[0-7][\da-f]|(?:%[89a-f][\da-f])+|[^%]+/gi)) {
    const text = decodeURIComponent(piece);
    if (piece.startsWith('%') && encodeSegment(text) === text) hidden.add(at);
    at += text.length;
  }
  return hidden;
}

/** Encodes what a browser would encode in a path, so that fixed text and a sent path are spelled alike. */
export const encodeAsSent = (text: string): string => text.replace(/[^!$-;=@-_a-z|~]+/g, percentEncoded);

/** Encodes all but letters, digits and the characters in `kept`. */
export const encodeAllBut = (kept: string, text: string): string =>
  text.replace(/[^A-Za-z\d]/gu, (one) => (kept.includes(one) ? one : percentEncoded(one)));

export const upperEscapes = (text: string): string =>
  text.includes('%') ? text.replace(/%[\da-f]{2}/gi, (escape) => escape.toUpperCase()) : text;
