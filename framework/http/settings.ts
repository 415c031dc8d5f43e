export type Environment = 'dev' | 'test' | 'live';

export interface Limits {
  /** Bytes in a URL (414). */
  url: number;
  /** Segments in a URL (414). */
  segments: number;
  /** Bytes in a body, after it is decompressed (413). */
  body: number;
  /** Fields in a form body (413). */
  fields: number;
  /** Levels of nesting in a JSON or form body (400). */
  depth: number;
  /** Nested handlers in one request (500). */
  nesting: number;
  /** Forwards in one request (500). */
  forwards: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  url: 8192,
  segments: 256,
  body: 1024 * 1024,
  fields: 1000,
  depth: 64,
  nesting: 64,
  forwards: 100,
};

/** What a handler may need to know of its Director. */
export interface Settings {
  readonly environment: Environment;
  /** For signing: the newest secret first, then older ones that are still accepted. Empty if none was given. */
  readonly secrets: readonly string[];
  readonly limits: Readonly<Limits>;
  readonly extensions: readonly string[];
  /** Whether the Director was made with `strict: true`. */
  readonly strict: boolean;
  readonly trustProxy: boolean;
  /** The scheme and host of `baseURL`, or the empty string. */
  readonly origin: string;
  /** The path of `baseURL` without a trailing slash, or the empty string. */
  readonly basePath: string;
}
