import { METHODS } from 'node:http';
import { BatonError, describe } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';

export const isMethod = (word: string): boolean => METHODS.includes(word.toUpperCase());

/** Reads `'get'`, `'GET, POST'` or a list as upper-case verbs, with HEAD wherever there is GET. */
export function readMethods(written: unknown): string[] {
  const words: unknown = typeof written === 'string' ? written.trim().split(/[\s,|]+/) : written;
  if (!Array.isArray(words) || words.length === 0) {
    throw new BatonError(`methods must be a verb or a list of verbs, not ${describe(written)}.`);
  }
  const methods = words.map((word: unknown) => {
    if (typeof word === 'string' && isMethod(word)) return word.toUpperCase();
    const common = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'];
    const hint = typeof word === 'string' ? didYouMean(word, common) : '';
    throw new BatonError(`${describe(word)} is not an HTTP method.${hint}`);
  });
  return [...new Set(methods.includes('GET') ? [...methods, 'HEAD'] : methods)];
}
