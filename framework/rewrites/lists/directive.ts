import type { EntityKey } from '../row.js';
import type { RedirectStatus, RowFlag } from '../store.js';
import type { Report } from './report.js';

/** What one line of a list says, whatever its format. */
export interface Directive {
  line: number;
  /** A path or a full URL, in `syntax`. */
  source: string;
  /**
   * `wildcards` has `*` and `:name`. `text` has none, and `names` has no query either unless it is plainly one.
   * `prefix` is `names` with all paths below it. `exported` is Baton's own spelling, with a star as text.
   */
  syntax: 'wildcards' | 'text' | 'names' | 'prefix' | 'exported' | 'exported-prefix' | 'regex';
  /** After a regular expression it may have `$1`, `${name}`, and `${uri}` for the whole path. */
  target: string;
  redirect: RedirectStatus | null;
  /** Set where an earlier line wins over this one, however specific this one is. */
  isOrdered?: boolean;
  /** Set where the tool that wrote the table may have tried its lines in order. */
  mayBeOrdered?: boolean;
  ignoresCase?: boolean;
  /** Set where a final slash and the query count as the server that the line was written for counts them. */
  flags?: readonly RowFlag[];
  /** The pairs that a condition asks for, as in `a=1&b=2`. */
  query?: string;
  /** The hosts that it names. */
  hosts?: readonly string[];
  /** Set where it is for its hosts alone. In a table, a host is only the address of the old site. */
  isForHosts?: boolean;
  /** The names of a file's only server. They count for a line that sends the whole site elsewhere. */
  siteHosts?: readonly string[];
  scope?: string;
  entity?: Omit<EntityKey, 'scope'> | null;
  /** Set where an entity may have other live paths too. */
  mayShareEntity?: boolean;
}

/** What a format's reader is given. */
export interface Reading {
  report: Report;
  /** Without its folder. Empty for a stream. */
  fileName: string;
  /** The status of a line in a format that names none. */
  redirect: RedirectStatus | null;
}

/** Reads a format that has a statement on a line. It is called in order, and with null at the end. */
export type LineReader = (text: string | null, line: number) => Directive[];
