import type { FixedAction } from '../../handlers/dispatch/dispatch.js';
import type { Creator } from '../../handlers/services.js';
import type { Middleware } from '../../http/koa-bridge.js';

/** A router's answer that names a handler without making it, so that middleware can run first. */
export class RouterResult {
  /** @internal */
  constructor(
    /** @internal */ readonly source: Creator,
    /** @internal */ readonly fixed: FixedAction | null = null,
    /** @internal */ readonly middleware: readonly Middleware[] = [],
  ) {}
}
