import type { MountedTable } from '../../director/routers/router.js';
import { didYouMean } from '../../errors/suggest.js';
import type { ActionTable } from '../../handlers/actions/action-table.js';
import { declarationsOf } from '../../handlers/actions/declarations.js';
import { RequestHandler, type HandlerClass } from '../../handlers/request-handler.js';
import type { Route } from '../../routing/route.js';
import type { Locator } from '../locate.js';
import { finding, quoted, type Finding, type Subject } from './finding.js';

export function subjectOf(actions: ActionTable, locator: Locator): Subject {
  const chain = declarationsOf(actions.handler);
  // A pattern's priority is the depth of the class that declares it.
  const sourceOf = (route: Route): string | null =>
    locator.inClass(chain[route.priority]?.owner ?? actions.handler, route.pattern.source);
  return { table: actions.patterns, actions, sourceOf };
}

/** Names in `url_handlers` and `allowed_actions` that lead nowhere. */
export function* checkClass(actions: ActionTable, locator: Locator): Generator<Finding> {
  const { handler } = actions;
  const chain = declarationsOf(handler);
  const methods = chain
    .flatMap(({ owner }) => Object.getOwnPropertyNames(owner.prototype))
    .filter((name) => !(name in RequestHandler.prototype));
  const subject = subjectOf(actions, locator);

  for (const route of actions.patterns.routes) {
    const target = route.action ?? 'index';
    if (target.startsWith('$')) continue;
    const lead = `${quoted(route)} in ${route.source ?? ''} leads to "${target}"`;
    if (actions.find(target) === undefined) {
      const hint = actions.hasMethod(target)
        ? ' Add it there.'
        : didYouMean(target, [...actions.actions.keys(), ...methods]);
      yield finding(
        'not-allowed',
        subject.sourceOf(route),
        `${lead}, which is not in allowed_actions.${hint}`,
      );
    } else if (target === 'index' && !actions.hasMethod(target)) {
      yield finding('no-method', subject.sourceOf(route), `${lead}, but ${handler.name} has no such method.`);
    }
  }

  for (const { name, guard, routes, returns } of actions.actions.values()) {
    const unsafe = routes.find(isUnsafe);
    if (unsafe && returns === null && guard !== false && actions.hasMethod(name))
      yield runsBefore404(unsafe, subject, handler, name);
    const listing = (): HandlerClass | undefined =>
      chain.findLast(({ allowed }) => allowed.some(([written]) => actions.find(written)?.name === name))
        ?.owner;
    if (guard !== false && !actions.hasMethod(name) && listing()) {
      const message = `"${name}" is in allowed_actions, but ${handler.name} has no such method.`;
      yield finding(
        'no-method',
        locator.inClass(listing() ?? handler, name),
        message + didYouMean(name, methods),
      );
    }
    if (typeof guard === 'string' && guard.startsWith('->') && !actions.hasMethod(guard.slice(2))) {
      const message = `the guard '${guard}' of "${name}" names no method of ${handler.name}.`;
      yield finding(
        'no-guard-method',
        locator.inClass(listing() ?? handler, guard),
        message + didYouMean(guard.slice(2), methods),
      );
    }
  }
}

const isUnsafe = ({ methods }: Route): boolean =>
  methods?.some((method) => !['GET', 'HEAD', 'OPTIONS'].includes(method)) === true;

function runsBefore404(route: Route, subject: Subject, handler: HandlerClass, action: string): Finding {
  const advice = `Give ${handler.name} "static returns = { ${action}: 'response' }", or use new Director({ strict: true }).`;
  const message = `${quoted(route)} runs ${handler.name}.${action} for a URL that is too long, which then gets 404.`;
  return finding('runs-before-404', subject.sourceOf(route), `${message} ${advice}`);
}

/** The rules that choose an action. The Director takes `action: index` on trust, since every class may have one. */
export function* checkRuleActions(
  classes: ReadonlyMap<HandlerClass, ActionTable>,
  rules: MountedTable,
  subject: Subject,
): Generator<Finding> {
  for (const route of rules.table.routes) {
    const handler = route.action === null ? null : rules.sourceOf(route)?.class;
    const actions = handler && classes.get(handler);
    const action = actions?.find(route.action ?? '');
    if (!handler || !actions || !action) continue;
    const takesLonger = !route.isExact && route.shapes.some(({ isRoot, rest }) => !isRoot && rest === 'none');
    if (isUnsafe(route) && takesLonger && actions.returnsOf(action, route) === null)
      yield runsBefore404(route, subject, handler, action.name);
    if (action.name === 'index' && !actions.hasMethod('index'))
      yield finding(
        'no-method',
        subject.sourceOf(route),
        `${quoted(route)} leads to "index", but ${handler.name} has no such method.`,
      );
  }
}
