import { isSafePattern } from 'redos-detector';
import { isMethod } from '../../pattern/methods.js';
import type { Route } from '../../routing/route.js';
import { expressionOf } from '../endpoints/examples.js';
import { stepOf } from '../../routing/full-path.js';
import { cited, finding, quoted, type Finding, type Subject } from './finding.js';

/** Patterns that are valid, but do not mean what they seem to. */
export function* checkPatterns(subject: Subject): Generator<Finding> {
  for (const route of subject.table.routes) {
    if (route.isExternal) continue;
    const doubts = [
      bareVerb(route),
      foreignSyntax(route),
      ...(subject.actions ? [] : [swallowedAction(route), actionDefault(route)]),
    ];
    for (const [code, message] of doubts.filter((doubt) => doubt !== null))
      yield finding(code, subject.sourceOf(route), message);
  }
}

type Doubt = [Finding['code'], string] | null;

function bareVerb(route: Route): Doubt {
  const last = route.pattern.source.trim().split('/').at(-1) ?? '';
  const isVerbs = last === last.toUpperCase() && last.split(/[,|] ?/).every(isMethod);
  if (!isVerbs || route.pattern.methods !== null) return null;
  return [
    'bare-verb',
    `${quoted(route)} matches the segment "${last}", not the verb. For the verb, write '${last} /'.`,
  ];
}

function foreignSyntax(route: Route): Doubt {
  for (const token of route.pattern.tokens) {
    const [written, colon, name = colon] =
      (token.type === 'text' && /^:([a-z_]\w*)|^\{([a-z_]\w*)\}$|^\*$/i.exec(token.text)) || [];
    if (written === undefined || route.pattern.source.includes(`\\${written}`)) continue;
    const meant =
      name === undefined ? 'For the rest of the path, write $*' : `For a variable, write $${name}!`;
    return ['foreign-syntax', `${quoted(route)} matches "${written}" letter for letter. ${meant}`];
  }
  return null;
}

function swallowedAction(route: Route): Doubt {
  const isSwallowed = route.shapes.some(
    (shape) => stepOf(shape, 'Action') >= 0 && stepOf(shape, 'Action') < shape.shift,
  );
  if (!isSwallowed || route.action !== null || route.redirect !== null) return null;
  const mended = route.pattern.source.replace('//', '/').replace(/\/?\$Action\b/, '//$$Action');
  return [
    'swallowed-action',
    `${quoted(route)} consumes $Action, so its handler never sees it and runs index. Write '${mended}'.`,
  ];
}

function actionDefault(route: Route): Doubt {
  const value = route.defaults?.Action;
  if (typeof value !== 'string' || route.action !== null || route.redirect !== null) return null;
  return [
    'action-default',
    `"Action: ${value}" in ${quoted(route)} is only a param, and selects nothing. To run that action, write "action: ${value}".`,
  ];
}

export function* checkNames(routes: readonly Route[], subject: Subject): Generator<Finding> {
  const named = new Map<string, Route>();
  for (const route of routes) {
    if (route.name === null) continue;
    const first = named.get(route.name);
    if (first)
      yield finding(
        'repeated-name',
        subject.sourceOf(route),
        `the name "${route.name}" is already used by ${cited(first, subject)}.`,
      );
    else named.set(route.name, route);
  }
}

/** `verdicts` spares a second analysis of an expression that many patterns share. */
export function* checkBacktracking(subject: Subject, verdicts: Map<string, boolean>): Generator<Finding> {
  for (const route of subject.table.routes) {
    for (const variable of route.variables) {
      const expression = expressionOf(variable);
      // One with neither a kind nor a constraint is a dialect's own, not the app's.
      if (expression === null || (variable.kind === null && variable.constraint === null)) continue;
      const isRisky = verdicts.get(String(expression)) ?? mayExplode(expression);
      verdicts.set(String(expression), isRisky);
      if (!isRisky) continue;
      const message = `$${variable.name}<${variable.kind ?? expression.source}> can match one text in very many ways, so a crafted URL could stall the server. Take out the nested or overlapping repeats.`;
      yield finding('backtracking', subject.sourceOf(route), message);
    }
  }
}

/**
 * The detector also objects to `[\w-]+-\d+`, whose cost is at worst the square of a segment. So it is asked only
 * of a repeated group, which may cost exponential time, and of three repeats of the same thing.
 */
function mayExplode({ source, flags }: RegExp): boolean {
  const atoms = [...source.matchAll(/(\\.|\[(?:\\.|[^\]])*\]|[^\\])([*+]|\{\d*,?\d+\}|\{\d+,\})?/gs)];
  const repeated = atoms.flatMap(([, atom = '', repeat]) =>
    repeat === undefined || /^\{\d(,\d)?\}$/.test(repeat) ? [] : [atom],
  );
  const hasRiskyRepeat = repeated.some(
    (atom) => atom === ')' || repeated.filter((each) => each === atom).length > 2,
  );
  if (!hasRiskyRepeat) return false;
  try {
    const options = {
      caseInsensitive: flags.includes('i') && !flags.includes('u'),
      unicode: flags.includes('u'),
      dotAll: flags.includes('s'),
    };
    return !isSafePattern(`^(?:${source.replace(/^\^\(\?:(.*)\)\$$/s, '$1')})$`, {
      ...options,
      timeout: 2000,
    }).safe;
  } catch {
    // Syntax that the detector cannot read gives no verdict.
    return false;
  }
}
