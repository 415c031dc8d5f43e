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
