import { statusOf } from '../../row.js';
import type { RedirectStatus } from '../../store.js';

const WORDS = new Map<string, RedirectStatus | null>([
  ...['0', '200', 'no', 'none', 'null', 'rewrite', 'internal'].map((word) => [word, null] as const),
  ['permanent', 301],
  ['temporary', 302],
  ['temp', 302],
  ['seeother', 303],
  ['gone', 410],
]);

/** Takes `301`, `301.0`, `301 Moved Permanently`, `permanent` and the like. Null is an internal rewrite. */
export function readStatus(text: string): RedirectStatus | null {
  const word = text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/^'|[.,]0+$/g, '');
  const named = WORDS.get(word);
  if (named !== undefined) return named;
  return statusOf(/^(\d{3}(\s+[a-z(-].*)?|\d\.\d+e\+\d+)$/.test(word) ? Number.parseFloat(word) : text);
}
