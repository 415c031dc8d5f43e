import { destinationsOf } from '../../director/routers/dialect-actions.js';
import type { HandlerSource } from '../../director/handler-registry.js';
import { encodeSegment } from '../../pattern/encode.js';
import { compileText } from '../../pattern/match-text.js';
import { Match, matchShape } from '../../pattern/match.js';
import { Path } from '../../pattern/path.js';
import type { Step } from '../../pattern/shape.js';
import { spellingsOf, type Token } from '../../pattern/tokens.js';
import { decoded } from '../../pattern/whole-path.js';
import type { DialectTable, ActionTarget } from '../../routing/dialect-table.js';
import type { Found } from '../../routing/find.js';
import type { Entry } from '../../routing/route-index.js';
import { nameOf } from './declared.js';
import { exampleText } from './examples.js';
import type { Mount } from './mounts.js';
import { mayDecline } from '../../routing/precedence/conditions.js';
import { bound, literal, pathText, tokensOf, variablesIn, type Segment } from '../../routing/segment.js';
import { trailFrom, type Trail } from './trail.js';
import { ANY, isEmpty, narrowed, without, type Verbs } from './verbs.js';
import type { DialectRouter } from '../../director/routers/dialect.js';
import { nestsHandler } from '../../handlers/actions/returns.js';
import { CHOOSER } from '../../routing/matched-route.js';

const MAX_FORMS = 64;

/** A form of a route, with the choosers filled in, that was seen to lead to an action. */
interface Way {
  steps: Step[];
  verbs: Verbs;
  source: HandlerSource;
  action: string;
  nests: boolean;
}

/**
 * A dialect's URLs may name the controller and the action. So each that is registered is written into each form
 * of a route, and kept if the table itself reads an example back to it.
 */
export function dialectMounts(served: DialectRouter): Mount[] {
  const { name: router, handlers, table, setup } = served;
  const wayOf = (steps: Step[], entry: Entry): Way[] => {
    const { match, target, verbs: all } = readBack(steps, entry, table);
    let left = all;
    return destinationsOf(served, match, undefined, target).flatMap(({ methods, source, name, action }) => {
      const verbs = narrowed(left, methods);
      left = without(left, methods);
      if (name === null || isEmpty(verbs)) return [];
      return [
        {
          steps,
          verbs,
          source,
          action: action?.name ?? name,
          nests: action !== null && nestsHandler(action),
        },
      ];
    });
  };
  const choices = [...handlers.entries].flatMap(([registered, source]) => {
    const actions = source.class ? [...setup.actionsOf(source.class).actions.keys()] : [undefined];
    return actions.flatMap((action) => choicesOf(registered, action));
  });

  return table.index.entries.flatMap((entry): Mount[] => {
    const forms = formsOf(entry);
    const trailOf = (
      { steps, verbs }: Pick<Way, 'steps' | 'verbs'>,
      min: number,
      source: HandlerSource | null,
    ): Trail => {
      const { length } = steps;
      const hop = {
        row: { table, entry },
        start: 0,
        end: length,
        name: source && nameOf(source),
        class: source?.class ?? null,
        action: null,
      };
      return {
        ...trailFrom(router),
        hops: [hop],
        segments: steps.map((step): Segment => [step]),
        min,
        position: length,
        parsed: length,
        verbs,
      };
    };
    const ways = forms.flatMap((form) =>
      distinct(choices.flatMap((choice) => filled(form, choice))).flatMap((steps) => wayOf(steps, entry)),
    );
    const [fullest = []] = forms.slice(-1);
    if (ways.length === 0 && table.fixedTargetOf(entry.route) === null && !fullest.some(isChoosing)) {
      const trail = trailOf(
        { steps: fullest, verbs: narrowed(ANY, entry.route.methods) },
        fullest.length,
        null,
      );
      return [
        { trail, ending: { type: 'unknown', name: null, reason: 'only a request tells the controller' } },
      ];
    }
    return merged(ways).map(([way, min]) => ({
      trail: trailOf(way, min, way.source),
      source: way.source,
      action: way.action,
    }));
  });
}

const isChoosing = (step: Step): boolean => variablesIn(step).some(({ name }) => CHOOSER.test(name));
const spellSteps = (steps: readonly Step[]): string =>
  pathText(
    steps.map((step) => [step]),
    Infinity,
  );
const distinct = (forms: Step[][]): Step[][] => [
  ...new Map(forms.map((steps) => [spellSteps(steps), steps])).values(),
];

/** For each chooser, the texts that could fill it, best first. */
type Choice = Record<string, readonly string[]>;

/** `pourOut` and `pour_out` in each way that finds them. */
function wordingsOf(name: string): string[] {
  const dashed = name.replace(/(?<=[a-z\d])(?=[A-Z])|_/g, '-').toLowerCase();
  return [name, dashed, dashed.replaceAll('-', '_'), name.toLowerCase()];
}

/** `Acme\Shop\Controller\UserProfileController` as a URL would name it. */
function choicesOf(registered: string, name: string | undefined): Choice[] {
  const whole = registered.replace(/(?<=[^\\])Controller$/, '');
  const parts = whole.toLowerCase().split('\\');
  const outer = parts.slice(0, -1).filter((part) => part !== 'controller');
  const wordings = [whole.slice(whole.lastIndexOf('\\') + 1), whole.replaceAll('\\', '/')].flatMap(
    wordingsOf,
  );
  const common = { controller: [...parts.slice(-1), ...wordings], action: name ? wordingsOf(name) : [] };
  const packageOf = (names: string[]): string[] => (names.length > 0 ? [names.join('.')] : []);
  return [
    { ...common, package: packageOf(outer) },
    { ...common, package: packageOf(outer.slice(0, -1)), subpackage: outer.slice(-1) },
  ];
}

/** The form with a choice written in. Nothing if the choice does not fit, but for a factory's unknown action. */
function filled(form: readonly Step[], choice: Choice): Step[][] {
  const texts: Record<string, string> = {};
  for (const { name, constraint } of form.flatMap(variablesIn).filter((each) => CHOOSER.test(each.name))) {
    const offered = choice[name.replace('@', '')] ?? [];
    const text = offered.find((each) => constraint?.test(each) ?? true);
    if (text !== undefined) texts[name] = text;
    else if (offered.length > 0 || !name.endsWith('action')) return [];
  }
  const steps = form.map((step) => bound(step, texts));
  // Horde's controllers may have a slash in their names.
  const split = (step: Step): Step[] =>
    step.type === 'literal' ? step.text.split('/').map(literal) : [step];
  return steps.every((step) => step !== null) ? [steps.flatMap(split)] : [];
}

/** The route's path with each optional part in or out, cut into segments. Shortest first. */
function formsOf({ shape, route }: Entry): Step[][] {
  const forms = spellingsOf(route.pattern.tokens, MAX_FORMS).flatMap((tokens) => {
    const segments: Token[][] = [[]];
    for (const token of tokens) {
      const pieces = token.type === 'text' ? token.text.split('/') : [null];
      for (const [index, piece] of pieces.entries()) {
        if (index > 0) segments.push([]);
        if (piece !== '')
          segments.at(-1)?.push(piece === null ? token : { type: 'text', text: decoded(piece) ?? piece });
      }
    }
    const last = segments.findLastIndex((segment) => segment.length > 0);
    const first = segments.findIndex((segment) => segment.length > 0);
    const kept = segments.slice(first, last + 1);
    // Where a closing slash counts, it is shown as an empty segment.
    const hasSlash = shape.whole?.settings.ignores === 'none' && last >= 0 && last < segments.length - 1;
    return kept.some((segment) => segment.length === 0)
      ? []
      : [[...kept.map(stepOf), ...(hasSlash ? [literal('')] : [])]];
  });
  return distinct(forms).sort((a, b) => a.length - b.length);
}

function stepOf(tokens: Token[]): Step {
  const [first] = tokens;
  if (tokens.every((token) => token.type === 'text')) return literal(tokens.map(({ text }) => text).join(''));
  if (tokens.length === 1 && first?.type === 'variable')
    return { type: 'variable', variable: first, slot: 0, piece: 0, pieces: 1 };
  return { type: 'parts', tokens, program: compileText(tokens), hasDot: true };
}

/** Where an example of these steps leads by way of the entry, and with which verbs no earlier route takes it. */
function readBack(
  steps: readonly Step[],
  entry: Entry,
  table: DialectTable,
): { match: Found; target: ActionTarget | null; verbs: Verbs } {
  const examples = [0, 1].map(
    (turn) => new Path(`/${steps.map((step) => encodeSegment(exampleText(tokensOf(step), turn))).join('/')}`),
  );
  const [path] = examples as [Path];
  const match = matchShape(entry.route, entry.shape, path, 0);
  let verbs = narrowed(ANY, entry.route.methods);
  for (const { route, shape, order } of table.index.candidates(path, 0)) {
    const isSure = !mayDecline(route) && route.host === null && route.scheme === null;
    if (order < entry.order && isSure && examples.every((each) => matchShape(route, shape, each, 0)))
      verbs = without(verbs, route.methods);
  }
  // No example may fit an odd constraint, and a route that has no choosers leads to its target all the same.
  if (match !== null) return { match, target: table.targetOf(match), verbs };
  const { route, shape } = entry;
  const present = steps.flatMap(variablesIn).map(({ name }) => name);
  const standIn = new Match(
    route,
    shape,
    path,
    0,
    shape.names.map((name) => (present.includes(name) ? 'x' : null)),
  );
  standIn.defaults = route.defaults;
  const isChosen = route.variables.some(({ name }) => CHOOSER.test(name));
  return { match: standIn, target: isChosen ? null : table.fixedTargetOf(route), verbs };
}

/** Forms that differ by one last segment are one line. Each comes with the fewest segments that it needs. */
function merged(ways: readonly Way[]): [Way, number][] {
  const lines = new Map<string, [Way, number]>();
  for (const way of ways) {
    const keyOf = (steps: readonly Step[]): string =>
      JSON.stringify([way.source.name, way.action, way.verbs, spellSteps(steps)]);
    const shorterKey = keyOf(way.steps.slice(0, -1));
    const shorter = way.nests || way.steps.length === 0 ? undefined : lines.get(shorterKey);
    if (shorter) lines.delete(shorterKey);
    lines.set(keyOf(way.steps), [way, shorter?.[1] ?? way.steps.length]);
  }
  const placeOf = ({ source, action }: Way): string =>
    `${nameOf(source)} ${action === 'index' ? '' : action}`;
  return [...lines.values()].sort(([a], [b]) => placeOf(a).localeCompare(placeOf(b), 'en'));
}
