import { andThen, mapAll, type MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import { own, type Values } from '../../pattern/match.js';
import type { Found } from '../../routing/find.js';
import { isScalar, pathText, phpText, rawurlencode } from '../php-url.js';
import { isAbsent } from '../settings.js';
import type { DynamicPart, Translated } from './flow-route.js';
import { isArray, mapDeep, valueAt, withValueAt } from './nested-values.js';

export interface Wish {
  params: Readonly<Values>;
  /** The match whose values stand in for missing ones. They never reach the query. */
  current: Found | null;
  /** Whether they also fill an optional section at the end. */
  keepsAll: boolean;
  /** Whether defaults outside the pattern may be left out, as they may when the route is named. */
  isPinned: boolean;
  /** Whether params are appended although the route does not ask for it. */
  forcesQuery: boolean;
  /** Whether static text keeps its case, without which the link would not match back. */
  keepsCase: boolean;
}

export interface Resolved {
  path: string;
  query: Values;
}

/** Why a route does not resolve, and how far it got. Of many routes, the error tells of the closest. */
export class Unresolved {
  constructor(
    readonly progress: number,
    readonly reason: string,
  ) {}
}

/** A first look, which spares most routes of a large table the others. */
export function mayLeadTo({ fixed }: Translated, params: Readonly<Values>): boolean {
  const [wanted, given] = [fixed['@controller'], params['@controller']];
  return (
    typeof wanted !== 'string' || typeof given !== 'string' || wanted.toLowerCase() === given.toLowerCase()
  );
}

/** All that can refuse the route is checked before a converter runs, since one may store a slug. */
export function resolve(route: Translated, wish: Wish): MaybePromise<Resolved | Unresolved> {
  const others = route.parts.reduce((params, { path }) => withValueAt(params, path, undefined), wish.params);
  const left = withoutFixed(others, route.fixed, wish.isPinned ? route.fixed : wish.current?.params());
  if (left instanceof Unresolved) return left;

  const last = route.sections.at(-1);
  const values = route.parts.map((part) => {
    const given = valueAt(wish.params, part.path);
    const isKept = wish.keepsAll || !(last?.isOptional && last.parts.includes(part));
    return given === undefined && isKept ? remembered(part, wish.current) : given;
  });
  const missing = route.parts.find((part, index) => isAbsent(values[index] ?? part.fallback));
  if (missing) return new Unresolved(1, `needs a value for "${missing.name}"`);

  const query = queryOf(left);
  const exceeding = Object.entries(query).find((entry) => !isInternal(entry))?.[0];
  if (exceeding !== undefined && !route.appendsExceeding && !wish.forcesQuery)
    return new Unresolved(2, `has no place for "${exceeding}", and no appendExceedingArguments`);

  return andThen(
    mapAll(route.parts, (part, index) => formatPart(part, values[index])),
    (texts) => {
      const refusal = texts.find((text) => text instanceof Unresolved);
      const isLowerCase = route.isLowerCase && !wish.keepsCase;
      if (refusal) return refusal;
      const path = pathOf({ ...route, isLowerCase }, texts as PartText[]);
      // Outer slashes are taken off before matching, so such a link would not come back to this route.
      const isLost = texts.includes('') && /^\/\/|.\/$/.test(path);
      return isLost ? new Unresolved(3, 'would have an empty part beside an outer slash') : { path, query };
    },
  );
}

/** A text from the current URL. It is written again as it is, with no converter. */
class Kept {
  constructor(readonly text: string) {}
}

function remembered({ name, path, converter }: DynamicPart, current: Found | null): unknown {
  if (current === null) return undefined;
  const slot = current.shape.names.indexOf(name);
  const text = current.route.variables[slot]?.converter === converter ? current.texts[slot] : null;
  return typeof text === 'string' ? new Kept(text) : valueAt(current.params(), path);
}

const isSame = (a: unknown, b: unknown): boolean =>
  isScalar(a) && isScalar(b) ? phpText('', a).toLowerCase() === phpText('', b).toLowerCase() : a === b;

/** The params less those that the route fixes. Each of those must be given, or be in `assumed`, and be equal. */
function withoutFixed(
  params: Readonly<Values>,
  fixed: Readonly<Values>,
  assumed: unknown,
): Values | Unresolved {
  const left = new Map(Object.entries(params));
  for (const [key, wanted] of Object.entries(fixed)) {
    const given = own(params, key);
    const mayBeLeftOut = wanted === '' || wanted === null || (key === '@format' && isSame(wanted, 'html'));
    if (isAbsent(given) && mayBeLeftOut) continue;
    const value = given === undefined ? valueAt(assumed, [key]) : given;
    if (isArray(wanted) && isArray(value)) {
      const below = withoutFixed(isArray(given) ? given : {}, wanted, valueAt(assumed, [key]));
      if (below instanceof Unresolved) return below;
      left.set(key, below);
    } else if (isSame(value, wanted ?? '')) left.delete(key);
    else {
      // A route for another controller is no near miss.
      const progress = key.startsWith('@') && key !== '@format' ? -1 : 0;
      return new Unresolved(progress, `needs "${key}" to be ${describe(wanted)}`);
    }
  }
  return Object.fromEntries(left);
}

const isEmpty = (value: unknown): boolean =>
  isAbsent(value) || (isArray(value) && Object.values(value).every(isEmpty));

/** Such as `__csrfToken`, also in the namespace of a plugin. */
const isInternal = ([name, value]: [string, unknown]): boolean =>
  name.startsWith('__') ||
  (name.startsWith('--') && isArray(value) && Object.entries(value).every(isInternal));

const identifierOf = (value: object): unknown => Reflect.get(value, '__identity') ?? Reflect.get(value, 'id');

/** As in Flow, an object of a class goes to the query as its identifier. */
function queryOf(params: Values): Values {
  const identify = (leaf: unknown): unknown =>
    typeof leaf === 'object' && leaf !== null && !(leaf instanceof Date)
      ? { __identity: pathText('id', identifierOf(leaf)) }
      : leaf;
  return Object.fromEntries(
    Object.entries(mapDeep(params, identify) as Values).filter(
      ([key, value]) => !isEmpty(value) && !(key === '@format' && value === ''),
    ),
  );
}

/** Null stands for the part's default. */
type PartText = string | Kept | null;

function formatPart(
  { name, converter, fallback, mayBeEmpty }: DynamicPart,
  value: unknown,
): MaybePromise<PartText | Unresolved> {
  if (isAbsent(value) || (value === '' && fallback !== null)) return null;
  if (value instanceof Kept) return value;
  const plain = (): unknown => (typeof value === 'object' ? (identifierOf(value) ?? value) : value);
  return andThen<unknown, string | Unresolved>(converter ? converter.format(value) : plain(), (text) =>
    isScalar(text) && text !== false && (text !== '' || mayBeEmpty)
      ? pathText(name, text)
      : new Unresolved(3, `cannot write "${name}" as ${describe(value)}`),
  );
}

function pathOf(route: Translated, texts: readonly PartText[]): string {
  const sections = route.sections.map(({ isOptional, parts }) => {
    let isShown = !isOptional;
    let written = '';
    for (const part of parts) {
      if (part.type === 'text') {
        // Flow takes optional text for its own default, and writes defaults as they are.
        written += route.isLowerCase && !isOptional ? lowerOutsideEscapes(part.text) : part.text;
        continue;
      }
      const given = texts[route.parts.indexOf(part)] ?? null;
      const text = given instanceof Kept ? given.text : given;
      const isDefault = text === null || (isOptional && isSame(text, part.fallback));
      const encoded = encode(part, isDefault ? pathText(part.name, part.fallback) : text);
      written += part.isLowerCase && !isDefault && given === text ? encoded.toLowerCase() : encoded;
      isShown ||= !isDefault;
    }
    return isShown ? written : '';
  });
  return `/${sections.join('')}`;
}

const lowerOutsideEscapes = (text: string): string =>
  text.replace(/%[\dA-F]{2}|[A-Z]/g, (each) => (each.length === 1 ? each.toLowerCase() : each));

function encode({ name, converter }: DynamicPart, text: string): string {
  const segments = converter?.segments ?? 1;
  if (segments === 1 || text === '') return rawurlencode(text);
  const pieces = text.split('/');
  if (pieces.includes('') || (segments !== Infinity && pieces.length !== segments))
    throw new BatonError(`"${name}" cannot be ${describe(text)}: no URL would bring that value back.`);
  return pieces.map(rawurlencode).join('/');
}
