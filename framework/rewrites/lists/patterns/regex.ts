// Reads the regular expressions of redirect lists, as far as they work segment by segment.
import { type Pattern, type Piece, REST, unsupported } from './pattern.js';

/** An escape, a class, the start of a group, or one character. */
const ATOM = /\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\((?:\?:|\?P?<\w+>)?|./gsu;
const QUANTIFIER = /^(?:[*+?]|\{\d+(?:,\d*)?\})\??/;
const NAMED = String.raw`(?:\?P?<(?<name>\w+)>)?`;

/** Endings that take the rest of the path, and what each of their groups holds. */
const TAILS: [tail: RegExp, groups: ('rest' | 'slash and rest' | 'slash')[]][] = [
  [new RegExp(String.raw`(?:/\??|^)\(${NAMED}\.\*\??\)$`), ['rest']],
  [/\(\?:\/\(\.[*+]\)\)\?$/, ['rest']],
  [/\(\/\(\.[*+]\)\)\?$/, ['slash and rest', 'rest']],
  [
    new RegExp(String.raw`\(${NAMED}(?:/\.[*+]\)\?|/\??\.\*\)|/\.\*\|\$?\)|\$?\|/\.\*\))$`),
    ['slash and rest'],
  ],
  [/\((?:\/\|\$|\$\|\/)\)$/, ['slash']],
  [/(?:\(\?:\/\.\*\)\?|\(\?:\/\|\$\)|(?:\/\??|^)\.\*)$/, []],
];
/** Endings that take the rest of a segment, and all below it. */
const OPEN_TAIL = new RegExp(
  String.raw`(?:(?<open>\()${NAMED}\.(?<times>[*+])\??\)|(?<!\\)\.(?<bare>[*+]))$`,
);

type Value = Pattern['target'];

/** `isPartial` says that the expression also matched in the middle of a segment, and the pattern does not. */
export function readRegex(written: string, target: string): { pattern: Pattern; isPartial: boolean } {
  const refuse = (why: string): never => {
    throw unsupported(written, `is a regular expression that ${why}`);
  };
  // Real lists leave the dot of `.html` unescaped.
  const spelt = [...written.matchAll(ATOM)]
    .map(({ 0: atom, index }) =>
      atom === '.' && /[a-z\d]/i.test(written[index + 1] ?? '') ? '\\.' : atom === '\\/' ? '/' : atom,
    )
    .join('');
  if (!/^(\^|\/|\(?\.\*\)?\$?$)/.test(spelt)) refuse('may match anywhere in a path. Start it with "^/".');
  const isClosed = /(?<!\\)\$$/.test(spelt);
  let body = spelt.slice(0, isClosed ? -1 : undefined).replace(/^\^?(\/\??)?/, '');
  let isPartial = /^\/./.test(spelt);
  const endsInSlash = body === '' || body.endsWith('/');
  body = body.replace(/\/\?$/, '');

  const [tail, holds = []] =
    TAILS.map(([end, groups]) => [end.exec(body), groups] as const).find(([found]) => found) ?? [];
  const open = tail ? null : OPEN_TAIL.exec(body);
  body = body.slice(0, (tail ?? open)?.index);
  const { segments, values } = readBody(body, refuse);
  const rest = { name: REST };
  const tailValues = holds.map((kind): Value =>
    kind === 'rest' ? [rest] : kind === 'slash' ? [] : ['/', rest],
  );

  if (open) {
    // After a word, as in `/blog(.*)`, the paths below are what is meant. After `/` or `-`, more text is needed.
    const needsText = (open.groups?.times ?? open.groups?.bare) === '+' || !/[a-z\d)]$/i.test(body);
    if (needsText) segments.at(-1)?.push({ type: 'variable', name: 'Rest', constraint: null });
    else isPartial = true;
    if (open.groups?.open) tailValues.push([...(needsText ? [{ name: 'Rest' }] : []), '/', rest]);
  } else if (!tail && !isClosed && !endsInSlash) isPartial = true;

  const named = (tail ?? open)?.groups?.name;
  if (named && tailValues[0]) values.set(named, tailValues[0]);
  const count = [...values.keys()].filter((key) => /^\d/.test(key)).length;
  tailValues.forEach((value, at) => values.set(String(count + at + 1), value));

  const parts = target.split(/(\$\d|\$\{\w+\}|\$[a-z_]\w*)/i).flatMap((part, at, all): Value => {
    const name = part.replace(/[${}]/g, '');
    if (at % 2 === 0 || (!values.has(name) && !/^\d/.test(name))) return [part];
    const value = values.get(name) ?? refuse(`has no group that can stand for ${part}.`);
    if (value.includes('/') && !/^\/?([?#]|$)/.test(all[at + 1] ?? ''))
      refuse(`puts text after the paths that ${part} stands for.`);
    return value;
  });
  const hasRest = Boolean(tail ?? open) || !isClosed;
  return {
    pattern: { segments: segments.filter((pieces) => pieces.length > 0), hasRest, target: parts },
    isPartial,
  };
}

/** `values` has what each group stands for, by its number and its name. Null for a group inside another. */
function readBody(
  body: string,
  refuse: (why: string) => never,
): { segments: Piece[][]; values: Map<string, Value | null> } {
  let segment: Piece[] = [];
  const segments = [segment];
  const values = new Map<string, Value | null>();
  let [groups, variables] = [0, 0];

  for (let left = body; left !== '';) {
    const atoms = takeAtom(left) ?? refuse('is not valid: a bracket has no partner.');
    const [first = ''] = atoms;
    const [times = ''] = QUANTIFIER.exec(left.slice(atoms.join('').length)) ?? [];
    left = left.slice(atoms.join('').length + times.length);
    if (first === '/' && times === '') {
      segments.push((segment = []));
      continue;
    }
    const inner = first.startsWith('(') ? atoms.slice(1, -1) : atoms;
    if (/^[|^$?*+]$/.test(first) || inner[0] === '?')
      refuse(`uses "${first === '(' ? '(?' : first}" in a way that no rule can.`);
    if (inner.some(mayBeSlash)) refuse('can match a varying number of segments before its end.');

    const text =
      inner.every(isLiteral) && /^\??$/.test(times)
        ? inner.map((atom) => atom.replace(/^\\/, '')).join('')
        : null;
    if (text === null && times.startsWith('?')) refuse('has an optional part that is not plain text.');
    const name = /<(\w+)>/.exec(first)?.[1];
    const expression = (times ? atoms : inner).join('').replaceAll('(?P<', '(?<') + times;
    const variable = name ?? `Part${variables + 1}`;
    if (text !== null) segment.push({ type: 'text', text, isOptional: times !== '' });
    else
      segment.push({
        type: 'variable',
        name: variable,
        constraint: /^\[\^\/\][+*]\??$/.test(expression) ? null : expression,
      });
    if (text === null) variables++;

    for (const [at, atom] of atoms.entries()) {
      if (!atom.startsWith('(') || atom === '(?:') continue;
      const value = at > 0 || times !== '' ? null : [text ?? { name: variable }];
      values.set(String(++groups), value);
      if (at === 0 && name) values.set(name, value);
    }
  }
  return { segments, values };
}

/** The first atom, or all those of the first group. Null if the brackets do not pair up. */
function takeAtom(text: string): string[] | null {
  const atoms: string[] = [];
  let depth = 0;
  for (const [atom] of text.matchAll(ATOM)) {
    atoms.push(atom);
    depth += atom.startsWith('(') ? 1 : atom === ')' ? -1 : 0;
    if (depth <= 0) return depth === 0 && atom !== '[' ? atoms : null;
  }
  return null;
}

const isLiteral = (atom: string): boolean => /^(\\[^a-z\d]|[^\\[\]().|^$?*+{}])$/iu.test(atom);

function mayBeSlash(atom: string): boolean {
  if (!/^[\\[./]/.test(atom)) return false;
  try {
    return new RegExp(atom).test('/');
  } catch {
    return true;
  }
}
