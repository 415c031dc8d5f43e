// A list's regular expression as JavaScript runs it, and text that it matches.
import RandExp from 'randexp';
import { unsupported } from './pattern.js';

/** An escape, a class, the start of a group, or one character. */
export const ATOM = /\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\((?:\?:|\?P?<\w+>)?|./gsu;

export const escapeText = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** Without `(?i)`, and with the dot of `.html` escaped, which real lists forget. */
export function respell(written: string): string {
  const source = written.replace(/^(\^?)\(\?i\)/, '$1');
  return source.replace(ATOM, (atom, at: number) => {
    if (atom === '.' && /[a-z\d]/i.test(source[at + 1] ?? '')) return '\\.';
    return atom === '\\/' ? '/' : atom.replace('(?P<', '(?<');
  });
}

/** Refuses what is not valid, and what JavaScript would read in another way than the servers do. */
export function toRegExp(written: string): RegExp {
  const source = respell(written);
  const foreign = source.match(/\\.|\[:\w+:\]/g)?.find((each) => /^\[|^\\[^dDwWsSbB\W_]/.test(each));
  if (foreign)
    throw unsupported(written, `is a regular expression with "${foreign}", which Baton does not read.`);
  try {
    return new RegExp(source, 's');
  } catch (error) {
    const reason = (error as Error).message.replace(/.*: /s, '').toLowerCase();
    throw unsupported(written, `is a regular expression that Baton cannot read: ${reason}.`);
  }
}

/** The same text each time. Each repeat is left empty if `isShortest`, and none is otherwise. */
export function exampleOf(source: string, isShortest = false): string {
  const maker = new RandExp(source.replace(ATOM, (atom) => (atom.startsWith('(?<') ? '(' : atom)));
  maker.max = 2;
  maker.defaultRange.subtract(32, 47).subtract(58, 96).subtract(123, 126);
  maker.randInt = (from, to) => (isShortest ? from : Math.min(from + 1, to));
  return maker.gen();
}

/** All the texts that `a(b|c)?` matches. Null for an expression with anything but text, choices and `?`. */
export function textsOf(source: string): string[] | null {
  const [group, inner = '', mark] = /(?<!\\)\((?:\?:)?((?:\\.|[^()\\])*)\)(\??)/.exec(source) ?? [];
  const choices = group ? [...inner.split('|'), ...(mark ? [''] : [])] : source.split('|');
  if (group || choices.length > 1) {
    const texts = choices.map((choice) => textsOf(group ? source.replace(group, () => choice) : choice));
    return texts.every((each) => each !== null) ? [...new Set(texts.flat())] : null;
  }
  return /^(\\\W|[^\\()[\]{}*+?])*$/.test(source) ? [source.replace(/\\(.)/g, '$1')] : null;
}
