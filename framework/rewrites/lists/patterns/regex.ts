// Reads the regular expressions of redirect lists, as far as they work segment by segment.
import type { Ending } from '../../flags.js';
import { ATOM, respell, toRegExp } from './expression.js';
import { type Pattern, type Piece, REST, unsupported } from './pattern.js';

const QUANTIFIER = /^(?:[*+?]|\{\d+(?:,\d*)?\})\??/;
/** What the end of an expression is made of where it deals only with slashes and the rest of the path. */
const TAIL = /^(?:\((?:\?:|\?<\w+>)?|[)|$?]|\/[*+]?|\.[*+])+$/;
const MAX_VARIANTS = 16;

/** In a probe, these stand for the segments below, and for more text in the last segment. */
const [BELOW, MORE] = ['\ue000', '\ue001'];
const PROBES: [Ending, string][] = [
  ['no-slash', ''],
  ['slash', '/'],
  ['below', `/${BELOW}`],
];
const MORE_NAME = 'Rest';

type Value = Pattern['target'];
type Refuse = (why: string) => never;

/** An atom or a whole group, and how often it comes. */
interface Unit {
  atoms: string[];
  times: string;
}

export interface RegexReading {
  /** One for each way in which a matching URL can end. */
  patterns: Pattern[];
  /** For the longer names that an open end takes, such as `/blogger` for `^/blog`. They are seldom meant. */
  extras: Pattern[];
  /** Whether it is open at an end. */
  isPartial: boolean;
}

export function readRegex(written: string, target: string): RegexReading {
  const refuse: Refuse = (why) => {
    throw unsupported(written, `is a regular expression that ${why}`);
  };
  toRegExp(written);
  const spelt = respell(written);
  if (!/^(\^|\/|\(?\.[*+]\)?\$?$)/.test(spelt)) refuse('may match anywhere in a path. Start it with "^/".');
  const units = unitsOf(spelt.replace(/^\^/, '').replace(/^\/\?(?=[^(.$]|\([^.])/, '/'));
  const readings = variantsOf(units, refuse).map((variant) => readVariant(variant, target, refuse));
  const patterns = readings.flatMap((each) => each.patterns);
  if (patterns.length === 0) refuse('matches no path.');
  return {
    patterns,
    extras: readings.flatMap((each) => each.extras),
    isPartial: /^\/./.test(spelt) || readings.some((each) => each.isPartial),
  };
}

function unitsOf(source: string): Unit[] {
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

const sourceOf = ({ atoms, times }: Unit): string => atoms.join('') + times;
const tailStart = (units: Unit[]): number =>
  units.findLastIndex((unit) => !TAIL.test(sourceOf(unit)) || unit.atoms[0] === '|') + 1;
const isCapture = (atom: string): boolean => atom.startsWith('(') && atom !== '(?:';

/** The expression with and without each part that may be missing, as a variable is never empty. */
function variantsOf(units: Unit[], refuse: Refuse, from = 0): Unit[][] {
  const body = units.slice(0, tailStart(units));
  const at = body.findIndex(
    (unit, place) => place >= from && /^\?|^\*|\*\??\)$/.test(unit.times || sourceOf(unit)),
  );
  const [before, unit] = [body[at - 1], body[at]];
  if (unit === undefined || (unit.times === '' && unit.atoms.length > 5)) return [units];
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

/** The tail is not parsed. It is run on each way in which a path can go on, to see what it takes and captures. */
function readVariant(units: Unit[], target: string, refuse: Refuse): RegexReading {
  const at = tailStart(units);
  const { segments, values, groups } = readBody(units.slice(0, at), refuse);
  const tailSource = units.slice(at).map(sourceOf).join('');
  const tail = new RegExp(`^${tailSource}`, 's');
  const last = segments.at(-1)?.at(-1);

  const patternFor = (more: string, ending: Ending, probe: string): Pattern[] => {
    const all = more ? segments.with(-1, [...(segments.at(-1) ?? []), variable(MORE_NAME)]) : segments;
    const path = all.flatMap((pieces) => [
      '/',
      ...pieces.map((piece) => (piece.type === 'text' ? piece.text : piece)),
    ]);
    const targetFor = (end: string): Value | null => {
      const found = tail.exec(more + end);
      return (
        found &&
        fill(target, refuse, (name) => {
          const place = Number(name) - groups;
          if (values.has(name)) return values.get(name) ?? null;
          if (place > 0 && place < found.length) return valueIn(found[place]);
          if (found.groups && name in found.groups) return valueIn(found.groups[name]);
          return name === 'uri' ? [...path, ...valueIn(end)] : undefined;
        })
      );
    };
    const parts = targetFor(probe);
    const deeper = `${BELOW}/${BELOW}/`;
    const expected = parts && showValue(parts).replaceAll(`{${REST}}`, `{${REST}}/{${REST}}/`);
    const actual = ending === 'below' ? targetFor(`/${deeper}`) : null;
    if (ending === 'below' && expected !== (actual && showValue(actual)))
      refuse('takes the paths below it differently with and without a final slash.');
    if (parts === null || (ending === 'no-slash' && all.length === 0)) return [];
    return [
      { segments: splitsOneWay(all, parts, refuse), hasRest: ending === 'below', ending, target: parts },
    ];
  };
  const patternsFor = (more: string): Pattern[] =>
    PROBES.flatMap(([ending, probe]) => patternFor(more, ending, probe));

  // A doubled slash means nothing to Baton.
  if (segments.some((pieces) => pieces.length === 0)) return { patterns: [], extras: [], isPartial: false };
  const patterns = patternsFor('');
  const isOpen =
    last !== undefined &&
    tail.test(MORE) &&
    !(last.type === 'variable' && last.constraint === null && !tailSource.includes('.'));
  if (!isOpen) return { patterns, extras: [], isPartial: false };
  // After a word, as in `/blog(.*)`, the paths below are what is meant. After `-`, or with `.+`, more text is.
  const isMeant =
    !tail.test('') || (tailSource.includes('.') && last.type === 'text' && !/[a-z\d]$/i.test(last.text));
  if (isMeant) return { patterns: [...patterns, ...patternsFor(MORE)], extras: [], isPartial: false };
  return { patterns, extras: last.type === 'text' ? patternsFor(MORE) : [], isPartial: true };
}

const variable = (name: string, constraint: string | null = null): Piece & { name: string } => ({
  type: 'variable',
  name,
  constraint,
});

const valueIn = (probe = ''): Value =>
  probe
    .split(/([\ue000\ue001])/)
    .map((part) => (part === BELOW ? { name: REST } : part === MORE ? { name: MORE_NAME } : part));

const showValue = (value: Value): string =>
  value.map((part) => (typeof part === 'string' ? part : `{${part.name}}`)).join('');

/** `valueOf` gives undefined for a name that no group has, and null for a group whose text is not known. */
function fill(target: string, refuse: Refuse, valueOf: (name: string) => Value | null | undefined): Value {
  return target.split(/(\$\d|\$\{\w+\}|\$[a-z_]\w*)/i).flatMap((part, at) => {
    const name = part.replace(/[${}]/g, '');
    const value = at % 2 === 0 ? [part] : valueOf(name);
    if (value === undefined && !/^\d/.test(name)) return [part];
    return value ?? refuse(`has no group that can stand for ${part}.`);
  });
}

/** A rule's variables take as little as they can, and an expression's groups as much. So the text must leave no choice. */
function splitsOneWay(segments: Piece[][], target: Value, refuse: Refuse): Piece[][] {
  const mayHold = ({ constraint }: { constraint: string | null }, text: string): boolean =>
    constraint === null || [...constraint.matchAll(ATOM)].some(([atom]) => mayMatch(atom, text));
  for (const pieces of segments) {
    const places = pieces.flatMap((piece, at) => (piece.type === 'variable' ? [{ ...piece, at }] : []));
    for (const [index, second] of places.slice(1).entries()) {
      const first = places[index] as typeof second;
      const between = pieces
        .slice(first.at + 1, second.at)
        .map((piece) => (piece.type === 'text' ? piece.text : ''))
        .join('');
      const isUsed = target.some(
        (part) => typeof part !== 'string' && [first.name, second.name].includes(part.name),
      );
      const isFixed = [first, second].some(
        ({ constraint }) => constraint !== null && !/[*+?,|]/.test(constraint),
      );
      if (
        isUsed &&
        !isFixed &&
        Array.from(between).every((one) => mayHold(first, one) && mayHold(second, one))
      )
        refuse('can split a segment between its groups in several ways. Narrow one of them.');
    }
  }
  return segments;
}

/** `values` has what each group stands for, by its number and its name. Null for a group inside another. */
function readBody(
  units: Unit[],
  refuse: Refuse,
): { segments: Piece[][]; values: Map<string, Value | null>; groups: number } {
  const segments: Piece[][] = [];
  const values = new Map<string, Value | null>();
  let [groups, variables] = [0, 0];
  const add = (piece: Piece): void => {
    if (segments.length === 0) segments.push([]);
    segments.at(-1)?.push(piece);
  };

  for (const { atoms, times } of units) {
    const [first = ''] = atoms;
    const inner = first.startsWith('(') ? atoms.slice(1, -1) : atoms;
    if (/^[|^$]$/.test(first) || inner[0] === '?')
      refuse(`uses "${first === '(' ? '(?' : first}" in a way that no rule can.`);
    const name = /^\(\?<(\w+)>/.exec(first)?.[1];
    let value: Value;
    if (inner.every(isLiteral) && (times === '' || first === '/')) {
      const text = inner.map((atom) => atom.replace(/^\\/, '')).join('');
      for (const part of text.split(/(\/)/).filter(Boolean)) {
        if (part === '/') segments.push([]);
        else add({ type: 'text', text: part });
      }
      value = [text];
    } else {
      if (inner.some((atom) => mayMatch(atom, '/')))
        refuse('can match a varying number of segments before its end.');
      const expression = (times ? atoms : inner).join('') + times;
      const piece = variable(
        name ?? `Part${++variables}`,
        /^\[\^\/\]\+\??$/.test(expression) ? null : expression,
      );
      add(piece);
      value = [piece];
    }
    for (const [at, atom] of atoms.entries())
      if (isCapture(atom)) values.set(String(++groups), at > 0 || times !== '' ? null : value);
    if (name) values.set(name, times === '' ? value : null);
  }
  return { segments, values, groups };
}

const isLiteral = (atom: string): boolean => /^(\\[^a-z\d]|[^\\[\]().|^$?*+{}])$/iu.test(atom);

const mayMatch = (atom: string, character: string): boolean =>
  /^[\\[.]/.test(atom) ? new RegExp(atom).test(character) : atom === character;
