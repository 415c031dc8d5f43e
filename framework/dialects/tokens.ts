import { BatonError } from '../errors/baton-error.js';
import { encodeAsSent, upperEscapes } from '../pattern/encode.js';
import { textIn } from '../pattern/shape.js';
import { variablesOf, type Optional, type Text, type Token, type Variable } from '../pattern/tokens.js';

const MAX_LENGTH = 2048;

/** Fixed text, spelled as a client sends it: with composed accents, and encoded. */
export const text = (written: string): Text => ({
  type: 'text',
  text: upperEscapes(encodeAsSent(written.normalize())),
});

/** Fixed text as a link has it. A "?" or "#" starts the query or the fragment there, as it does in PHP. */
export const linkText = (written: string): string => written.replace(/[^?#]+/g, (each) => text(each).text);

export const optional = (tokens: readonly Token[]): Optional => ({ type: 'optional', tokens });

export function variable(name: string, settings: Partial<Variable> = {}): Variable {
  if (name === '__proto__' || /\p{Cc}/u.test(name))
    throw new BatonError(`a param cannot be named ${JSON.stringify(name)}.`);
  const plain = { required: true, constraint: null, converter: null, kind: null, stops: '' };
  return { type: 'variable', name, ...plain, ...settings };
}

/** Takes all that it can, slashes included, and may be empty. */
export const anything = (name: string): Variable =>
  variable(name, { extent: { type: 'longest', mayBeEmpty: true } });

export function checkLength(pattern: string): void {
  if (pattern.length > MAX_LENGTH) throw new BatonError(`a pattern has at most ${MAX_LENGTH} characters.`);
}

/** An error that points at a character of a pattern. */
export const mistakeAt = (pattern: string, at: number, cause: string): BatonError =>
  new BatonError(`${cause}\n  ${pattern}\n  ${' '.repeat(at)}^`);

/** Whether a route has params, no fixed word, and one controller. Such a route gives way to stored URLs. */
export function isCatchAll(tokens: readonly Token[], controllerKeys: readonly string[]): boolean {
  const names = variablesOf(tokens).map(({ name }) => name);
  return (
    names.length > 0 && /^[/.]*$/.test(textIn(tokens)) && !names.some((name) => controllerKeys.includes(name))
  );
}
