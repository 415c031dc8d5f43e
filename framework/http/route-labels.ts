import type Koa from 'koa';

/** What tracing and metrics label a request with. */
export interface Routed {
  readonly route: string | null;
  readonly routeName: string | null;
}

const ROUTED = Symbol.for('koa-baton.routed');

/** Gives a context `_matchedRoute` and `_matchedRouteName`, as `@koa/router` does. They are worked out when read. */
export function labelContext(ctx: Koa.Context, routed: Routed): void {
  if (!(ROUTED in ctx)) defineLabels(Object.getPrototypeOf(ctx) as object);
  (ctx as { [ROUTED]?: Routed })[ROUTED] = routed;
}

function defineLabels(prototype: object): void {
  const label = (name: string, member: keyof Routed): PropertyDescriptor => ({
    configurable: true,
    get(this: { [ROUTED]?: Routed }) {
      return this[ROUTED]?.[member] ?? undefined;
    },
    // Another router of the same app assigns them.
    set(this: object, value: unknown) {
      Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
    },
  });
  Object.defineProperties(prototype, {
    [ROUTED]: { value: undefined, writable: true },
    _matchedRoute: label('_matchedRoute', 'route'),
    _matchedRouteName: label('_matchedRouteName', 'routeName'),
  });
}

const OPEN_TELEMETRY = Symbol.for('opentelemetry.js.api.1');
const RPC_METADATA = Symbol.for('OpenTelemetry SDK Context Key RPC_METADATA');

interface Global {
  [OPEN_TELEMETRY]?: { context?: { active(): { getValue(key: symbol): unknown } } };
}

/**
 * Lets OpenTelemetry name the request's span by its route. Its Koa instrumentation looks at `_matchedRoute` only
 * before each middleware, which is too early, so this fills in what its HTTP instrumentation reads at the end.
 */
export function labelSpan(routed: Routed): void {
  const metadata = (globalThis as Global)[OPEN_TELEMETRY]?.context?.active().getValue(RPC_METADATA);
  // A request that an action makes in the same process must not rename the span of the one that it serves.
  if (typeof metadata !== 'object' || metadata === null || ROUTED in metadata) return;
  let other: unknown = Reflect.get(metadata, 'route');
  Object.defineProperties(metadata, {
    [ROUTED]: { value: routed },
    route: { configurable: true, get: () => routed.route ?? other, set: (route: unknown) => (other = route) },
  });
}
