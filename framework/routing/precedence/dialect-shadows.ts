// A dialect's pattern is matched against the whole path, so its routes are compared character by character.
import { matchShape } from '../../pattern/match.js';
import { routablePath, type Path } from '../../pattern/path.js';
import { spellingsOf, type Token, type Variable } from '../../pattern/tokens.js';
import type { Entry, RouteIndex } from '../route-index.js';
import type { Route } from '../route.js';
import { asksNoMore, mayDecline } from './conditions.js';

/** A path with each optional part either in or out: its characters and its variables. */
type Form = readonly (string | Variable)[];

/** A route with more forms is not judged. */
const MAX_FORMS = 64;
const EXAMPLES = ['1', 'x', 'xx', '12', '2026', 'X'];

/** An expression made only of these cannot match a slash. */
const WITHOUT_SLASH = /^(?:[\w|()?:*+{},-]|\\[dw.-]|\[(?:\w-\w|\\[dw.-]|[\w.])*-?\])*$/;

/**
 * The routes whose every request an earlier one takes, each with the reason. One that is in doubt is left out, and
 * so is one that another `overrides` on purpose.
 */
export function findShadowedRoutes(
  index: RouteIndex,
  overrides: (rival: Route, route: Route) => boolean = () => false,
): Map<Route, string> {
  const hidden = new Map<Route, string>();
  const words = new Map(index.entries.map((entry) => [entry, requiredTexts(entry.route)]));
  const takersOf = (entry: Entry, form: Form): Route[] | null => {
    const outline = form.map((each) => (typeof each === 'string' ? each : '\0')).join('');
    const example = exampleOf(form);
    if (example === null) return null;
    const fits = ({ route, shape }: Entry): boolean => matchShape(route, shape, example, 0) !== null;
    const isFixed = !outline.includes('\0');
    const takes = (rival: Entry): boolean => {
      if (isFixed) return fits(rival);
      // The tokens do not show where a dialect gives up backtracking, so an example must match as well.
      const ends = advance(rival.route.pattern.tokens, form, [0]);
      return ends.includes(form.length) && (fits(rival) || !fits(entry));
    };
    const rivals = index
      .candidates(example, 0)
      .filter(
        (rival) => rival.order < entry.order && words.get(rival)?.every((each) => outline.includes(each)),
      )
      .filter((rival) => !mayDecline(rival.route) && asksNoMore(rival.route, entry.route) && takes(rival));
    const takers = (entry.route.methods ?? ['any']).map(
      (verb) => rivals.find(({ route }) => route.methods?.includes(verb) ?? true)?.route,
    );
    return takers.every((taker) => taker !== undefined) ? takers : null;
  };

  for (const entry of index.entries) {
    const takers = new Set<Route>();
    const isTaken = (form: Form): boolean => {
      const found = takersOf(entry, form);
      for (const each of found ?? []) takers.add(each);
      return found !== null;
    };
    if (!formsOf(entry).every(isTaken) || takers.size === 0) continue;
    if ([...takers].some((taker) => overrides(taker, entry.route))) continue;
    const verbs = takers.size > 1 ? 'are tried first, and take' : 'is tried first, and takes';
    hidden.set(entry.route, `${[...takers].map(cited).join(' and ')} ${verbs} all of its requests.`);
  }
  return hidden;
}

const cited = ({ pattern: { source }, place }: Route): string =>
  place.includes(`'${source}'`) ? place : `'${source}' (${place})`;

/** A quick test, which spares most pairs of a large table the others. */
const requiredTexts = ({ pattern }: Route): string[] =>
  pattern.tokens.flatMap((token) => (token.type === 'text' ? [token.text] : []));

function formsOf({ route, shape }: Entry): Form[] {
  const spellings = spellingsOf(route.pattern.tokens, MAX_FORMS + 1);
  const forms = (spellings.length > MAX_FORMS ? [] : spellings).map((tokens) =>
    tokens.flatMap((token): Form => {
      if (token.type === 'variable') return [token];
      return token.type === 'text' ? token.text.split('') : [];
    }),
  );
  // Where a closing slash is taken off before matching, no request has such a form.
  return shape.whole?.settings.ignores === 'none'
    ? forms
    : forms.filter((form) => form.length < 2 || form.at(-1) !== '/');
}

function exampleOf(form: Form): Path | null {
  const exampleText = (each: Form[number]): string =>
    typeof each === 'string' ? each : (EXAMPLES.find((text) => each.constraint?.test(text)) ?? 'x');
  return routablePath(form.map(exampleText).join('').replace(/^\/?/, '/'));
}

/** The places in a form up to which the tokens are sure to match, from any of `starts`. */
function advance(tokens: readonly Token[], form: Form, starts: readonly number[]): readonly number[] {
  return tokens.reduce((places, token) => {
    if (token.type === 'optional') return [...new Set([...places, ...advance(token.tokens, form, places)])];
    if (token.type === 'variable') {
      const ends = new Set<number>();
      // A run that has passed a place has found all the ends after it.
      for (const at of places)
        if (!isRun(token) || !ends.has(at)) for (const end of endsOf(token, form, at)) ends.add(end);
      return [...ends];
    }
    const text = token.type === 'text' ? token.text : '';
    return places
      .filter((at) => text.split('').every((character, offset) => form[at + offset] === character))
      .map((at) => at + text.length);
  }, starts);
}

/** Whether a variable takes any text that is free of its `stops`. */
const isRun = ({ extent, kind, stops }: Variable): boolean =>
  extent?.type !== 'expression' || (kind === null && stops !== '');

function endsOf(variable: Variable, form: Form, start: number): number[] {
  const first = form[start];
  const ends = typeof first === 'object' && isSame(variable, first) ? [start + 1] : [];
  const { constraint, stops } = variable;
  let text = '';
  let hasValue = mayBeEmpty(variable);
  if (hasValue) ends.push(start);
  for (const [offset, each] of form.slice(start).entries()) {
    if (isRun(variable) ? !avoids(each, stops) : typeof each !== 'string') break;
    hasValue ||= typeof each === 'string' || !mayBeEmpty(each);
    if (typeof each === 'string') text += each;
    if (isRun(variable) ? hasValue : constraint?.test(text)) ends.push(start + offset + 1);
  }
  return ends;
}

const isSame = ({ extent: a }: Variable, { extent: b }: Variable): boolean =>
  a?.type === 'expression' && b?.type === 'expression' && String(a.sticky) === String(b.sticky);

function mayBeEmpty({ extent, stops }: Variable): boolean {
  if (extent?.type !== 'expression') return extent?.mayBeEmpty ?? false;
  return extent.whole?.test('') ?? stops === '';
}

/** Whether a character, or any value of a variable, is free of the `stops`. */
function avoids(each: Form[number], stops: string): boolean {
  if (typeof each === 'string') return !stops.includes(each);
  const own = each.stops || (each.kind !== null && WITHOUT_SLASH.test(each.kind) ? '/' : '');
  return stops.split('').every((stop) => own.includes(stop));
}
