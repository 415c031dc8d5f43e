import { BatonError } from '../errors/baton-error.js';

/** Refuses a source that lacks one of the methods that its field calls. */
export function checkSource(where: string, source: unknown, methods: readonly string[]): void {
  const missing = methods.find((name) => typeof Reflect.get(Object(source) as object, name) !== 'function');
  if (missing === undefined) return;
  throw new BatonError(
    `${where} needs a "source" with the methods ${methods.join(', ')}: ${missing} is missing.`,
  );
}

export function checkCount(where: string, name: string, value: number): number {
  if (Number.isSafeInteger(value) && value > 0) return value;
  throw new BatonError(`${where}: the option "${name}" must be a whole number above 0, not ${value}.`);
}
