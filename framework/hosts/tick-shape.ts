import { executionAsyncResource } from 'node:async_hooks';
import { IS_NODE } from './runtime.js';

const kept: object[] = [];

/**
 * Keeps one of `process.nextTick`'s queue entries alive. If a full garbage collection finds none, as when a server
 * idles, V8 forgets their shape and makes each later one the slow way. A bare `node:http` server then lost a fifth
 * of its speed for good, and with this it lost none.
 */
export function keepTickShape(): void {
  if (kept.length > 0 || !IS_NODE) return;
  process.nextTick(() => (kept[0] = executionAsyncResource()));
}
