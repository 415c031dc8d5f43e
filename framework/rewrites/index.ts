export {
  InvalidRewriteError,
  PathClashError,
  StoreUnavailableError,
  type LineProblem,
  type RewriteErrorCode,
} from './errors.js';
export { openRewriteStore, type StoreOptions } from './open.js';
export { permalink, type Permalink, type PermalinkOptions } from './permalinks/permalink.js';
export { slugify } from './permalinks/slugify.js';
export { rewriteRouter, type RewriteRouterOptions } from './router.js';
export type {
  CSVSource,
  Entity,
  ImportOptions,
  ImportProgress,
  ImportResult,
  ImportWarning,
  ListColumn,
  ListFormat,
  ListOptions,
  RedirectStatus,
  Rewrite,
  RewriteFilter,
  RewritePage,
  RewriteStore,
  RowFlag,
  Scoped,
} from './store.js';
