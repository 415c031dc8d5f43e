// A regular expression as a list of its outermost parts.
import { ATOM } from './expression.js';

const QUANTIFIER = /^(?:[*+?]|\{\d+(?:,\d*)?\})\??/;
/** What the end of an expression is made of where it deals only with slashes and the rest of the path. */
const TAIL = /^(?:\((?:\?:|\?<\w+>)?|[)|$?]|\/[*+]?|\.[*+])+$/;
const MAX_VARIANTS = 16;

export type Refuse = (why: string) => never;

/** An atom or a whole group, and how often it comes. */
export interface Unit {
  atoms: string[];
  times: string;
}

export function unitsOf(source: string): Unit[] {
  const units: Unit[] = [];
  for (let left = source; left !== '';) {
    const atoms: string[] = [];
    let depth = 0;
    for (const [atom] of left.matchAll(ATOM)) {
      atoms.push(atom);
      depth += atom.startsWith('(') ? 1 : atom === ')' ? -1 : 0;
      if (depth <= 0) break;
    }
    const [times = ''] = QUANTIFIER.exec(left.slice(atoms.join('').length)) ?? [];
    left = left.slice(atoms.join('').length + times.length);
    units.push({ atoms, times });
  }
  return units;
}

export const sourceOf = ({ atoms, times }: Unit): string => atoms.join('') + times;
export const tailStart = (units: Unit[]): number =>
  units.findLastIndex((unit) => !TAIL.test(sourceOf(unit)) || unit.atoms[0] === '|') + 1;
export const isCapture = (atom: string): boolean => atom.startsWith('(') && atom !== '(?:';

/** The expression with and without each part that may be missing, as a variable is never empty. */
export function variantsOf(units: Unit[], refuse: Refuse, from = 0): Unit[][] {
  const body = units.slice(0, tailStart(units));
  const mayBeEmpty = ({ atoms, times }: Unit): boolean =>
    /^[?*]/.test(times) || (times === '' && /^\*\??\)$/.test(atoms.slice(2).join('')));
  const at = body.findIndex((unit, place) => place >= from && mayBeEmpty(unit));
  const [before, unit] = [body[at - 1], body[at]];
  if (unit === undefined) return [units];
  const text = sourceOf(unit);
  const isBracket = unit.atoms[0] === '(?:' && !unit.atoms.includes('|');
  const present = unit.times.startsWith('?')
    ? (isBracket ? unit.atoms.slice(1, -1) : unit.atoms).join('')
    : text.replace(/\*(\??\)?)$/, '+$1');
  const absent = unit.atoms
    .filter(isCapture)
    .map((opening) => `${opening})`)
    .join('');
  const repeat = before && /[*+]\)?$/.test(sourceOf(before)) ? sourceOf(before) : null;
  if (repeat !== null && new RegExp(`^${repeat}$`).test(present.replace(/^\((\?:)?|\)$|\\/g, '')))
    refuse('has an optional part that the part before it can take too.');
  const variants = [present, absent].flatMap((source) =>
    variantsOf(
      units.toSpliced(at, 1, ...unitsOf(source)),
      refuse,
      source === absent || isBracket ? at : at + 1,
    ),
  );
  return variants.length > MAX_VARIANTS ? refuse('has too many optional parts.') : variants;
}
