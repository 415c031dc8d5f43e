/**
 * Marks a handler's class that can show no page in `live` without the Director's `secret`. `baton serve` looks for
 * it. The Director does not, since commands such as `baton routes` load an app where its secret is not at hand.
 */
export const NEEDS_SECRET = Symbol.for('koa-baton.needsSecret');
