import type { LineProblem } from './errors.js';
import type { Address, Hit } from './match.js';

/** The statuses that a stored redirect can have, and 410 for a page that is gone. */
export type RedirectStatus = 301 | 302 | 303 | 307 | 308 | 410;

/**
 * How a row that was imported from a server's configuration differs from one made by `set`.
 * - `no-slash`, `slash`: it takes its own path only without, or only with, a final slash.
 * - `below`: a prefix that does not take its own path.
 * - `whole-query`: the request may have no other pairs than the row's.
 * - `keep-query`, `drop-query`: all of the request's query is passed on, or none of it.
 */
export type RowFlag = 'no-slash' | 'slash' | 'below' | 'whole-query' | 'keep-query' | 'drop-query';

/** One stored URL. Paths have no outer slashes, and the root is `/`. */
export interface Rewrite {
  scope: string;
  /** With any query that the row matches. A prefix ends in `/*`. */
  path: string;
  /** Set on a prefix, to tell it from a path whose last segment is a star. */
  isPrefix?: true;
  /** Left out if it has none. */
  flags?: RowFlag[];
  /** Empty for a 410. */
  target: string;
  /** Null for an internal rewrite, which the client does not see. */
  redirect: RedirectStatus | null;
  /** With `id`, the entity whose current or earlier path this is. Null for a row made by `set`. */
  type: string | null;
  id: string | null;
}

/** The site or language that a call is about. The default scope is `''`. */
export interface Scoped {
  scope?: string;
}

/** Something of yours that has a path, such as `{ type: 'post', id: 7 }`. IDs are kept as text. */
export interface Entity extends Scoped {
  type: string;
  id: string | number | bigint;
}

/** Narrows a listing or an export. A key that is left out matches every row. */
export interface RewriteFilter {
  scope?: string;
  type?: string;
  id?: string | number | bigint;
  /** What the path starts with, such as `blog/`. */
  prefix?: string;
  /** A status, or null for internal rewrites. */
  redirect?: RedirectStatus | null;
}

export interface RewritePage {
  rows: Rewrite[];
  /** Pass it as `after` to get the next page. Null on the last. */
  next: string | null;
}

export interface ImportProgress {
  /** `reading` lasts until the end of the file. `saving` is reported once, as the transaction starts. */
  phase: 'reading' | 'saving';
  rows: number;
  bytes: number;
  /** Null when the source is a stream. */
  totalBytes: number | null;
}

/** `tsv` is tab-separated with no quoting and no patterns. `csv` is any other table. */
export type ListFormat = 'csv' | 'tsv' | 'netlify' | 'apache' | 'nginx' | 'vercel' | 'netlify-toml';

export type ListColumn =
  | 'path'
  | 'target'
  | 'redirect'
  | 'scope'
  | 'type'
  | 'id'
  | 'query'
  | 'host'
  | 'regex'
  | 'enabled'
  | 'start'
  | 'end';

/** How to read a redirect list. */
export interface ListOptions {
  /** The scope of rows that name none. */
  scope?: string;
  /** What rows without an entity are when the file has no `redirect` column. 301 unless given. */
  redirect?: RedirectStatus | null;
  /** What a blank cell in the `redirect` column means. In most files it is an internal rewrite unless given. */
  blankStatus?: RedirectStatus | null;
  /** Needed only for a legacy code page other than Windows-1252, such as `windows-1251`. */
  encoding?: string;
  /** Told from the file's name or content unless given. */
  format?: ListFormat;
  /** The file's own header for a column, as in `{ path: 'Alt', target: 'Neu' }`. */
  columns?: Readonly<Partial<Record<ListColumn, string>>>;
  /** The scope for the sources on each host, as in `{ 'example.de': 'de' }`. */
  hosts?: Readonly<Record<string, string>>;
}

export interface ImportOptions extends ListOptions {
  /** A YAML file to write, with a redirect rule for each pattern. Without it, a pattern is a bad line. */
  rules?: string;
  /** Stores the good lines, and lists the others in `skipped`. */
  skipInvalid?: boolean;
  /** Checks and counts as usual, and writes nothing. */
  dryRun?: boolean;
  onProgress?: (progress: ImportProgress) => void;
  /** @internal Told of each row as it is read. */
  onRow?: (line: number, host: string, key: string, scope: string) => void;
  /** @internal Told of each rule that is tried after stored URLs, with a URL that it matches. */
  onRule?: (line: number, host: string, url: string) => void;
}

/** Something that an import had to guess, or could not keep. */
export interface ImportWarning {
  code: string;
  message: string;
  /** All the lines that it is about. Empty if it is about the whole file. */
  lines: number[];
}

export interface ImportResult {
  /** The distinct rows of the file: those added, those changed, and those already stored. */
  rows: number;
  added: number;
  changed: number;
  /** The encoding that the file was read in. */
  encoding: string;
  /** Headers that mean nothing to the import. */
  ignoredColumns: string[];
  /** How many patterns became rules, if any did. */
  rules?: number;
  /** The bad lines that `skipInvalid` left out, if there were any. */
  skipped?: LineProblem[];
  /** Each guess and loss, if there was any. */
  warnings?: ImportWarning[];
}

/** A file's name, its bytes, or a stream of them. */
export type CSVSource = string | URL | Uint8Array | AsyncIterable<Uint8Array | string>;

/** @internal The slugs of one entity type under one template. */
export interface SlugSeries {
  scope: string;
  type: string;
}

/** @internal An entity's current slug, and what the template gave before it was numbered. */
export interface Slug {
  path: string;
  base: string;
}

/**
 * The table of stored URLs. Every write is one transaction, and nothing is cached.
 * While the database is down, each method rejects with `StoreUnavailableError`.
 */
export interface RewriteStore {
  /**
   * Gives an entity its path, served by the internal path `target`. If it had another, it moves:
   * each earlier path becomes a single 301 to this one. Rejects with `PathClashError` if the path is taken.
   * With `descendants`, the paths below its old one move along.
   */
  setPath(entry: Entity & { path: string; target: string; descendants?: boolean }): Promise<void>;

  /**
   * Adds or replaces a row that belongs to no entity: a redirect, or without `redirect` an internal rewrite.
   * The path may have a query, or end in `/*` to match all below it. `:splat` in the target is then the rest.
   * A 410 has no target.
   */
  set(
    entry: Scoped & { path: string } & (
        { target: string; redirect?: RedirectStatus | null } | { redirect: 410 }
      ),
  ): Promise<void>;

  /** The row stored under a path, whatever its slashes, percent-encoding or Unicode form. It expands no prefix. */
  find(path: string, options?: Scoped): Promise<Rewrite | null>;

  /** An entity's current path. Calls made together, as under `Promise.all`, share one query. */
  pathOf(entity: Entity): Promise<string | null>;

  /** `pathOf` as an `href`: percent-encoded, with a leading slash. */
  linkTo(entity: Entity): Promise<string | null>;

  /** The current path in scope `to` of the entity that has, or had, `path` in scope `from`. */
  translate(path: string, scopes: { from: string; to: string }): Promise<string | null>;

  /** Removes a row made by `set`, or an entity's earlier path. False if there was none. */
  remove(path: string, options?: Scoped): Promise<boolean>;

  /** Removes all the paths of an entity, in every scope unless one is given, and counts them. */
  removeEntity(entity: Entity): Promise<number>;

  /** A page of rows, by scope and then path. `limit` is 100 unless given. */
  list(options?: RewriteFilter & { limit?: number; after?: string | null }): Promise<RewritePage>;

  count(filter?: RewriteFilter): Promise<number>;

  /** Adds the rows of a redirect list in any known format: all of them, or none and an error that names each bad line. */
  importCSV(source: CSVSource, options?: ImportOptions): Promise<ImportResult>;

  /**
   * The rows as they are at one moment, as pieces of CSV text.
   *
   * @example
   * await pipeline(store.exportCSV(), createWriteStream('urls.csv'));
   */
  exportCSV(filter?: RewriteFilter): AsyncIterable<string>;

  /** Waits for the writes that have begun, and disconnects. */
  close(): Promise<void>;

  /** @internal The row that answers a URL, from one query. */
  lookUp(scope: string, address: Address, ignoreCase: boolean): Promise<Hit | null>;

  /** @internal The current slugs of some IDs, in one query. */
  slugsOf(series: SlugSeries, ids: string[]): Promise<Map<string, Slug>>;

  /** @internal Gives each ID a free slug made from its base, and answers with the slugs by ID. */
  claimSlugs(
    series: SlugSeries,
    bases: Map<string, string>,
    isTaken: (slug: string) => boolean,
  ): Promise<Map<string, string>>;
}
