import { isThenable } from '../async/maybe-promise.js';
import { BatonError, describe } from '../errors/baton-error.js';
import { checkOptionNames } from '../errors/options.js';

/** What `typeof` may say of each option, with `list` for an array. */
export type OptionKinds = Readonly<Record<string, string>>;

/** Refuses an option of the wrong kind and, unless `isOpen`, one that is unknown: a slip must not switch a check off. */
export function checkOptionKinds(where: string, options: unknown, kinds: OptionKinds, isOpen = false): void {
  const own = isOpen && kindOf(options) === 'object' ? Object.keys(options as object) : [];
  checkOptionNames(where, options, [...Object.keys(kinds), ...own]);
  for (const [name, value] of Object.entries(options)) {
    const allowed = Object.hasOwn(kinds, name) ? kinds[name]?.split(' ') : undefined;
    if (allowed === undefined) continue;
    if (isThenable(value)) {
      value.then(undefined, () => undefined);
      throw new BatonError(`${where}: the option "${name}" is a promise. Await it first.`);
    }
    if (value === undefined || allowed.includes('anything') || allowed.includes(kindOf(value))) continue;
    throw new BatonError(
      `${where}: the option "${name}" must be of the type ${allowed.join(' or ')}, not ${describe(value)}.`,
    );
  }
}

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

function kindOf(value: unknown): string {
  if (value === null) return 'null';
  if (Number.isNaN(value)) return 'NaN';

  return Array.isArray(value) ? 'list' : typeof value;
}
