import { BatonError } from './baton-error.js';

export const isClass = (value: unknown): value is new (...settings: unknown[]) => unknown =>
  typeof value === 'function' && /^class\b/.test(Function.prototype.toString.call(value));

/** Makes what the app supplied as a class or as a factory function. */
export function instantiate(maker: unknown, ...settings: unknown[]): unknown {
  if (!isClass(maker)) return (maker as (...values: unknown[]) => unknown)(...settings);
  try {
    return new maker(...settings);
  } catch (cause) {
    if (!(cause instanceof TypeError)) throw cause;
    throw new BatonError(
      `new ${maker.name}() failed: ${cause.message}. If its constructor needs other arguments, call it yourself.`,
      { cause },
    );
  }
}
