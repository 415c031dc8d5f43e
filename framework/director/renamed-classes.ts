import { BatonError } from '../errors/baton-error.js';
import type { HandlerClass } from '../handlers/request-handler.js';

const sourceOf = (code: unknown): string => Function.prototype.toString.call(code);

/** A minifier leaves no space before the brace, or else leaves the class nameless and its parent a letter or two. */
const MINIFIED = /^class(?: [\w$]+)? extends [^\s{]+\{|^class extends [\w$]{1,2} \{/;

/**
 * Whether a bundler may have renamed this class from `name`. It numbers a name that two modules use, and a minifier
 * replaces it. One that is told to keep names writes the name into the class as a string.
 */
export function mayHaveBeenNamed(handler: HandlerClass, name: string): boolean {
  const isNumbered = /^_?(.*?)\d+$/.exec(handler.name)?.[1] === name.replace(/\d+$/, '');
  if (!isNumbered && handler.name.length > 3) return false;
  const source = sourceOf(handler);
  if (source.includes(`this,"${handler.name}"`) || source.includes(`this, "${handler.name}"`)) return false;
  return isNumbered ? /^class (extends|_)/.test(source) : MINIFIED.test(source);
}

/** Whether a class takes arguments, which only a factory gives, or the factory's own code names it. */
export function seemsMadeBy(handler: HandlerClass, factory: (request: never) => unknown): boolean {
  const words = sourceOf(factory).split(/[^\w$]+/);
  // A parameter of the factory may have been given the same letter as the class.
  const isClass = (word: string, at: number): boolean =>
    word === handler.name && (factory.length === 0 || words[at - 1] === 'new');
  return handler.length > 0 || words.some(isClass);
}

export function lostFactory(handler: HandlerClass, name: string): BatonError {
  return new BatonError(
    `a bundler has renamed a class to "${handler.name}", so nothing tells whether the factory "${name}" makes it. ` +
      `Register the factory as ${name}: { class: ${name}, create }, or bundle with --keep-names.`,
  );
}
