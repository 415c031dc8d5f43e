// Reads the regular expressions of redirect lists, as far as they work segment by segment.
import type { Ending } from '../../flags.js';
import { overlaps, reachOf } from '../reach.js';
import { ATOM, respell, toRegExp } from './expression.js';
import { type Pattern, type Piece, REST, unsupported } from './pattern.js';
import { isCapture, type Refuse, sourceOf, tailStart, type Unit, unitsOf, variantsOf } from './units.js';

/** In a probe, these stand for the segments below, and for more text in the last segment. */
const [BELOW, MORE] = ['\ue000', '\ue001'];
const PROBES: [Ending, string][] = [
  ['no-slash', ''],
  ['slash', '/'],
  ['below', `/${BELOW}`],
];
const MORE_NAME = 'Rest';

type Value = Pattern['target'];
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
  const takesLonger = (short: Pattern): boolean =>
    short.hasRest &&
    patterns.some(
      (long) => long.segments.length > short.segments.length && overlaps(reachOf(short), reachOf(long)),
    );
  if (target.includes('$') && patterns.some(takesLonger))
    refuse('can match one path with and without an optional part. Write a line for each.');
  return {
    patterns,
    // The longer name of one variant may be the name of another.
    extras: readings.length === 1 ? readings.flatMap((each) => each.extras) : [],
    isPartial: /^\/./.test(spelt) || readings.some((each) => each.isPartial),
  };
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
