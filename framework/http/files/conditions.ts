import type { Stats } from 'node:fs';
import { packages } from '../../lazy/packages.js';
import { HTTPError } from '../http-error.js';
import type { HTTPRequest } from '../request.js';

/** What tells one version of a file from another. */
export interface Validators {
  etag: string;
  lastModified: string;
}

/**
 * Builds and `cp -p` give new content an old `mtime`, so the tag has `ctime`. The end of the inode's number tells apart
 * two files that were written in the same moment, when a link moves from one to the other.
 */
export const validatorsOf = ({ size, ino, ctimeMs, mtimeMs }: Stats): Validators => ({
  etag: `"${size.toString(36)}-${Math.round(ctimeMs * 1000).toString(36)}-${(ino % 36 ** 3).toString(36)}"`,
  lastModified: new Date(mtimeMs).toUTCString(),
});

const tagsIn = (header: string): string[] => header.split(',').map((tag) => tag.trim());

/** Whether the client has this version already. Throws 412 if it insists on another (RFC 9110, 13.2.2). */
export function isNotModified(request: HTTPRequest, { etag, lastModified }: Validators): boolean {
  const [match, noneMatch] = [request.getHeader('if-match'), request.getHeader('if-none-match')];
  const changeSince = (name: string): number => {
    const date = request.getHeader(name);
    return date === null ? NaN : Date.parse(lastModified) - Date.parse(date);
  };
  const isOther =
    match === null
      ? changeSince('if-unmodified-since') > 0
      : !tagsIn(match).some((tag) => tag === '*' || tag === etag);
  if (isOther) throw new HTTPError(412);
  if (noneMatch === null) return changeSince('if-modified-since') <= 0;
  return tagsIn(noneMatch).some((tag) => tag === '*' || tag.replace(/^W\//, '') === etag.replace(/^W\//, ''));
}

/** The one range that is asked for, with its last byte. Null means the whole file, which also answers several ranges. */
export function rangeOf(
  request: HTTPRequest,
  size: number,
  { etag, lastModified }: Validators,
): { start: number; end: number } | null {
  const header = request.getHeader('range');
  if (header === null || request.method !== 'GET' || size === 0 || !/^bytes=/i.test(header)) return null;
  const version = request.getHeader('if-range');
  if (version !== null && version !== etag && version !== lastModified) return null;
  // The parser refuses a request for more last bytes than there are, which means all of them.
  const clamped = header.replace(
    /([=,] *)-(\d+)/g,
    (_, before: string, count: string) => `${before}-${Math.min(Number(count), size)}`,
  );
  const ranges = packages.rangeParser()(size, clamped, { combine: true });
  if (ranges === -1) throw new HTTPError(416, undefined, { headers: { 'content-range': `bytes */${size}` } });
  return ranges === -2 || ranges.length > 1 ? null : (ranges[0] ?? null);
}
