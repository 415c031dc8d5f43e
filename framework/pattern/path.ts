import { BatonError } from '../errors/baton-error.js';

export const DEFAULT_EXTENSIONS: readonly string[] = ['json', 'xml', 'html', 'rss', 'atom', 'csv', 'txt'];

/** A URL that cannot be routed, with the status that the client gets for it. */
export class PathError extends BatonError {
  readonly expose = true;

  constructor(
    readonly status: 400 | 414,
    message: string,
  ) {
    super(message);
  }
}

/** A URL whose escapes are not UTF-8. It has no segments to match, but a router may know it as it is. */
export class EscapeError extends PathError {}

export const isDotSegment = (text: string): boolean => text === '.' || text === '..';

/** Where the known extension of a segment starts, at its dot, or -1. */
export function extensionAt(segment: string, extensions: readonly string[]): number {
  const dot = segment.lastIndexOf('.');
  const isKnown = dot > 0 && extensions.includes(segment.slice(dot + 1));
  return isKnown && !isDotSegment(segment.slice(0, dot)) ? dot : -1;
}

const ORIGIN = /^https?:\/\/[^/?#]*/i;
const NUL = 0;
const HASH = 35;
const PERCENT = 37;
const DOT = 46;
const SLASH = 47;
const QUESTION = 63;

/** The path of a URL: split, then decoded once. Outer and doubled slashes mean nothing. */
export class Path {
  readonly segments: readonly string[];
  /** The segments as they were sent. */
  readonly raw: readonly string[];
  /** A known format at the end of the last segment. A dot that was sent as `%2E` starts none. */
  readonly extension: string | null = null;
  /** The last segment without its extension, if it has one. */
  readonly stem: string | null = null;

  constructor(
    readonly url: string,
    readonly extensions: readonly string[] = DEFAULT_EXTENSIONS,
    maxSegments = Infinity,
  ) {
    const raw: string[] = [];
    let start = url.charCodeAt(0) === SLASH ? 1 : (ORIGIN.exec(url)?.[0].length ?? 0);
    let isPlain = true;
    let end = start;
    // One pass: most URLs have no dot and no escape, and need nothing more.
    for (const { length } = url; end < length; end++) {
      const code = url.charCodeAt(end);
      if (code > SLASH && code !== QUESTION) continue;
      if (code === SLASH) {
        if (end > start) raw.push(url.slice(start, end));
        start = end + 1;
      } else if (code === QUESTION || code === HASH) break;
      else if (code === PERCENT || code === DOT || code === NUL) isPlain = false;
    }
    if (end > start) raw.push(url.slice(start, end));
    if (raw.length > maxSegments) throw new PathError(414, `The URL has more than ${maxSegments} segments.`);
    this.raw = this.segments = raw;
    if (!isPlain) Object.assign(this, decoded(raw, extensions));
  }

  /** The decoded segments from `start` on. A slash inside a segment stays `%2F`, so it never becomes a separator. */
  textFrom(start: number): string {
    return this.segments
      .slice(start)
      .map((segment) => segment.replaceAll('/', '%2F'))
      .join('/');
  }
}

function decoded(raw: readonly string[], extensions: readonly string[]): Partial<Path> {
  const segments = raw.map(decodeSegment);
  const last = raw.at(-1) ?? '';
  const dot = extensionAt(last, extensions);
  const stem = dot < 0 ? null : decodeURIComponent(last.slice(0, dot));
  return stem === null || isDotSegment(stem)
    ? { segments }
    : { segments, stem, extension: last.slice(dot + 1) };
}

function decodeSegment(raw: string): string {
  let segment = raw;
  try {
    if (raw.includes('%')) segment = decodeURIComponent(raw);
  } catch {
    throw new EscapeError(400, 'The URL has a "%" that does not start valid UTF-8 percent-encoding.');
  }
  if (segment.includes('\0')) throw new PathError(400, 'The URL holds a NUL character.');
  if (isDotSegment(segment)) throw new PathError(400, 'The URL has a "." or ".." segment.');
  return segment;
}

/** Null for a URL that cannot be routed. */
export function routablePath(url: string, extensions?: readonly string[]): Path | null {
  try {
    return new Path(url, extensions);
  } catch (error) {
    if (error instanceof PathError) return null;
    throw error;
  }
}

/** The query of a URL, without its `?`. */
export function queryOf(url: string): string {
  return /^[^?#]*\?([^#]*)/.exec(url)?.[1] ?? '';
}
