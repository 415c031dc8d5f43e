// What a row from a server's configuration says beyond its path and target.
import type { RowFlag } from './store.js';

export const FLAGS: readonly RowFlag[] = [
  'no-slash',
  'slash',
  'below',
  'whole-query',
  'keep-query',
  'drop-query',
];

/** What follows a source's segments in a URL: nothing, a slash, or more segments. */
export type Ending = 'no-slash' | 'slash' | 'below';

/** The endings that a row takes. */
export function endingsOf(isPrefix: boolean, flags: readonly RowFlag[]): Ending[] {
  if (flags.includes('below')) return ['below'];
  if (flags.includes('no-slash')) return ['no-slash'];
  const own: Ending[] = flags.includes('slash') ? ['slash'] : ['no-slash', 'slash'];
  return isPrefix ? [...own, 'below'] : own;
}

/** Flags are stored as words after the row's suffix, which has no space of its own. So they need no column. */
export const withFlags = (suffix: string, flags: readonly RowFlag[]): string =>
  [suffix, ...FLAGS.filter((flag) => flags.includes(flag))].join(' ');

export function splitSuffix(stored: string): { suffix: string; flags: RowFlag[] } {
  const [suffix = '', ...flags] = stored.split(' ');
  return { suffix, flags: flags as RowFlag[] };
}
