import { BatonError, describe } from '../errors/baton-error.js';
import { invalid, InvalidRewriteError } from './errors.js';
import { splitSuffix, withFlags } from './flags.js';
import {
  below,
  FULL_URL,
  GONE,
  hasLegacyEscape,
  parseTarget,
  pathKey,
  showPath,
  SPLAT,
  type Target,
  UNPRINTABLE,
} from './paths.js';
import {
  foldedKey,
  isPrefixKey,
  keyOf,
  pairKey,
  pairsIn,
  parseSource,
  showSource,
  type Source,
} from './source.js';
import type { RedirectStatus, Rewrite, RowFlag } from './store.js';

/** A row as the table holds it. An entity's current path is its one row in a scope with no `redirect`. */
export interface Row extends Target {
  scope: string;
  /** The key of its source. */
  path: string;
  redirect: RedirectStatus | null;
  type: string | null;
  id: string | null;
}

/** The table also has each key in lower case, where that differs. */
export type TableRow = Row & { folded: string | null };

export const withFolded = (row: Row): TableRow => ({ ...row, folded: foldedKey(row.path) });

export interface EntityKey {
  scope: string;
  type: string;
  id: string;
}

/** What the scopes that hold permalinks' slugs start with. Their rows are not URLs of their own. */
export const PERMALINK_SCOPE = 'permalink:';

const MAX_NAME_BYTES = 500;
export const STATUSES: readonly RedirectStatus[] = [301, 302, 303, 307, 308, 410];

export function checkStore(where: string, store: unknown): void {
  if (typeof store === 'object' && store !== null && 'setPath' in store) return;
  const given = store instanceof Promise ? 'a promise' : describe(store);
  throw new BatonError(`${where} takes a store first, not ${given}. Get one with await openRewriteStore(…).`);
}

export function requireString(role: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw new InvalidRewriteError(`the ${role} must be a string, not ${describe(value)}.`);
}

/** Whether a scope, type or ID can be stored and would survive a trip through CSV. */
export function isName(name: string): boolean {
  return (
    name === name.trim() &&
    !UNPRINTABLE.test(name) &&
    !/[\u200b\u200e\u200f\u2060\ufffd]/.test(name) &&
    Buffer.byteLength(name) <= MAX_NAME_BYTES
  );
}

export function nameOf(role: 'scope' | 'type' | 'id', value: unknown): string {
  const numbered = role === 'id' && (typeof value === 'bigint' || Number.isSafeInteger(value));
  const name = numbered ? String(value) : requireString(role, role === 'scope' ? (value ?? '') : value);
  if (name === '' && role !== 'scope') throw new InvalidRewriteError(`the ${role} is empty.`);
  if (isName(name)) return name;
  throw new InvalidRewriteError(
    `the ${role} ${describe(name)} must have no outer spaces, no invisible characters and at most ${MAX_NAME_BYTES} bytes.`,
  );
}

export function statusOf(value: unknown): RedirectStatus | null {
  if (value === null || value === undefined) return null;
  const status = STATUSES.find((known) => known === value);
  if (status !== undefined) return status;
  throw invalid(
    'bad-status',
    `a redirect is 301, 302, 303, 307 or 308, or 410 for a page that is gone, not ${describe(value)}.`,
  );
}

export function entityKey(entity: { scope?: unknown; type?: unknown; id?: unknown } | undefined): EntityKey {
  return {
    scope: nameOf('scope', entity?.scope),
    type: nameOf('type', entity?.type),
    id: nameOf('id', entity?.id),
  };
}

/** Checks everything about a row that can be known without the table. */
export function toRow(
  entry: Partial<Record<keyof Rewrite, unknown>>,
  owner: EntityKey | null,
  flags: readonly RowFlag[] = [],
): Row {
  const from = requireString('path', entry.path);
  if (from.trim() === '') throw invalid('bad-path', 'the path is empty. Write "/" for the home page.');
  const redirect = statusOf(entry.redirect);
  // An entity's current path goes into links, so all of it is text.
  const source =
    owner && redirect === null ? { base: pathKey(from), isPrefix: false, pairs: [] } : parseSource(from);
  const path = keyOf(source);
  const { target, suffix } = readTarget(entry.target, redirect);
  if (leadsToItself(source, { target, suffix }, flags)) throw loopError([path, path]);
  const scope = nameOf('scope', entry.scope);
  return {
    scope,
    path,
    target,
    suffix: withFlags(suffix, flags),
    redirect,
    type: owner?.type ?? null,
    id: owner?.id ?? null,
  };
}

function readTarget(written: unknown, redirect: RedirectStatus | null): Target {
  const refuse = (problem: string): never => {
    throw invalid('bad-target', `the target ${describe(written)} ${problem}`);
  };
  if (redirect === 410) {
    return (written ?? '') === ''
      ? { target: GONE, suffix: '' }
      : refuse('has no use in a 410. Leave it out.');
  }
  const { target, suffix } = parseTarget(requireString('target', written));
  if (redirect === null && (FULL_URL.test(target) || suffix.includes('#')))
    refuse('has a host or a fragment, which only a redirect can have. Make the row a redirect, such as 301.');
  if (redirect === null && hasLegacyEscape(target))
    refuse('has an escape that is not UTF-8, which no rule can match. Write a percent sign as %25.');
  return { target, suffix };
}

/** Whether a row would match every URL that it leads to. */
export function leadsToItself(
  { base, isPrefix, pairs }: Source,
  { target, suffix }: Target,
  flags: readonly RowFlag[],
): boolean {
  if (target !== (isPrefix ? below(base, SPLAT) : base)) return false;
  const kept = pairsIn(suffix).map(pairKey);
  return flags.includes('keep-query') || pairs.every((pair) => kept.includes(pair));
}

export function toRewrite({ scope, path, target, suffix: stored, redirect, type, id }: Row): Rewrite {
  const { suffix, flags } = splitSuffix(stored);
  const shown = target === GONE ? '' : showPath(target) + suffix;
  const row = { scope, path: showSource(path), target: shown, redirect, type, id };
  return { ...row, ...(isPrefixKey(path) && { isPrefix: true }), ...(flags.length > 0 && { flags }) };
}

/** `hops` are keys, and the last is the first again. */
export function loopError(hops: string[]): InvalidRewriteError {
  const shown = hops.map((hop) => `"${showSource(hop)}"`);
  if (shown.length > 12) shown.splice(10, shown.length - 11, '…');
  return invalid(
    'loop',
    hops.length === 2
      ? `the path ${String(shown[0])} would lead to itself (a trailing slash makes no difference). Leave it out, or give it another target.`
      : `these paths would form a loop: ${shown.join(' → ')}. Give one of them another target.`,
  );
}
