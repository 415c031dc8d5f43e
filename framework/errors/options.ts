import { BatonError, describe } from './baton-error.js';
import { didYouMean } from './suggest.js';

/** Refuses options that are no object or have an unknown name, since a slip must not switch a check off. */
export function checkOptionNames(
  where: string,
  options: unknown,
  known: readonly string[],
): asserts options is object {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    const message = `${where} takes { ${known.join(', ')} }, its options as an object, not ${describe(options)}.`;
    throw new BatonError(message, { code: 'bad-option' });
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const hint = didYouMean(unknown, known) || ` It takes ${known.join(', ')}.`;
  throw new BatonError(`${where} has no option "${unknown}".${hint}`, {
    code: 'unknown-option',
    subject: unknown,
  });
}

/** What `typeof` may say of each option, with `list` for an array. */
export type OptionKinds = Readonly<Record<string, string>>;

/** Refuses an option of the wrong kind and one that is neither in `kinds` nor among the `others`. */
export function checkOptionKinds(
  where: string,
  options: unknown,
  kinds: OptionKinds,
  others: readonly string[] = [],
): void {
  checkOptionNames(where, options, [...Object.keys(kinds), ...others]);
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(kinds, name) || (kinds[name] === typeName(value) && !isPromise(value))) continue;
    const allowed = kinds[name]?.split(' ');
    if (allowed === undefined) continue;
    if (isPromise(value)) {
      value.then(undefined, () => undefined);
      throw new BatonError(`${where}: the option "${name}" is a promise. Await it first.`);
    }
    if (value === undefined || allowed.includes('anything') || allowed.includes(typeName(value))) continue;
    throw new BatonError(
      `${where}: the option "${name}" must be of the type ${allowed.join(' or ')}, not ${describe(value)}.`,
    );
  }
}

const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeName(value) === 'object' && typeof (value as PromiseLike<unknown>).then === 'function';

function typeName(value: unknown): string {
  if (value === null) return 'null';
  if (Number.isNaN(value)) return 'NaN';
  return Array.isArray(value) ? 'list' : typeof value;
}
