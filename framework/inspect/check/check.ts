import { DialectRouter } from '../../director/routers/dialect.js';
import { BatonError } from '../../errors/baton-error.js';
import { remarksOn } from '../../errors/remarks.js';
import type { HandlerClass } from '../../handlers/request-handler.js';
import { DialectTable } from '../../routing/dialect-table.js';
import type { RouteTable } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import type { Locator } from '../locate.js';
import { Tree } from '../endpoints/tree.js';
import { checkClass, checkRuleActions, subjectOf } from './classes.js';
import { finding, fromMessage, type Finding, type Subject } from './finding.js';
import { checkDead, checkDeclaredOrder, deadRoutes } from './order.js';
import { checkParams } from './params.js';
import { checkBacktracking, checkNames, checkPatterns } from './patterns.js';
import { checkReach, checkUnconsumed } from './reach.js';
import { checkRedirects } from './redirects.js';
import type { Setup } from '../../director/setup.js';

export interface Report {
  findings: Finding[];
  /** What the owner should know, though it is no fault. */
  notes: string[];
  /** How much was looked at. */
  checked: { rules: number; classes: number; urls: number };
}

/** Finds the faults of an app without sending it a request. `routes` has its rules, even any that it could not use. */
export async function check(
  setup: Setup,
  locator: Locator,
  routes: readonly Route[] = setup.rules.table.routes,
): Promise<Report> {
  const findings = (setup.options.warnings ?? []).map((warning) => fromMessage('ignored', warning, null));
  const onMistake = ({ message, code, subject }: BatonError, handler: HandlerClass): void => {
    const pattern = code === 'bad-pattern' ? (subject ?? undefined) : undefined;
    findings.push(fromMessage('mistake', message, locator.inClass(handler, pattern)));
  };
  const tree = new Tree(setup, { onMistake });
  const routers = setup.tables;

  // A class that no rule names may still be forwarded to.
  const classes = new Map(tree.classes);
  for (const { class: handler } of routers.flatMap(({ handlers }) => [...handlers.entries.values()])) {
    try {
      if (handler) classes.set(handler, setup.actionsOf(handler));
    } catch (error) {
      if (!(error instanceof BatonError) || !handler) throw error;
      onMistake(error, handler);
    }
  }

  const rules = (table: RouteTable): Subject => ({
    table,
    actions: null,
    sourceOf: (route) => route.source ?? locator.rule(route.pattern.source),
  });
  const subjects = [
    ...routers.map(({ table }) => rules(table)),
    ...[...classes.values()].map((actions) => subjectOf(actions, locator)),
  ];
  const allDead = new Set<Route>();
  const verdicts = new Map<string, boolean>();
  findings.push(...checkNames(routes, rules(setup.rules.table)));
  for (const router of routers) findings.push(...checkRuleActions(classes, router, rules(router.table)));
  for (const subject of subjects) {
    findings.push(...checkBacktracking(subject, verdicts));
    // A dialect has its own syntax, and keeps its own order.
    if (subject.table instanceof DialectTable) continue;
    const dead = deadRoutes(subject);
    for (const route of dead.keys()) allDead.add(route);
    const own = subject.actions
      ? checkClass(subject.actions, locator)
      : await checkRedirects(subject, setup.settings);
    for (const list of [
      checkPatterns(subject),
      checkDead(subject, dead),
      checkDeclaredOrder(subject, dead),
      own,
    ])
      for (const each of list) findings.push(each);
  }
  findings.push(
    ...checkReach(tree, new Map(subjects.map((subject) => [subject.table, subject])), allDead, locator),
  );
  for (const router of routers) findings.push(...checkUnconsumed(tree, router, rules(router.table)));
  findings.push(...checkParams(tree, locator));
  for (const router of routers) {
    if (!(router instanceof DialectRouter)) continue;
    const { table } = router;
    for (const warning of [...table.ignored, ...router.deadEnds()])
      findings.push(fromMessage('ignored', warning, null));
    // PHP accepts such a route, and it may be there for its links.
    for (const warning of table.dead.values())
      findings.push({ ...fromMessage('never-matches', warning, null), severity: 'warning' });
  }

  const remarks = [...classes.keys()].map(remarksOn);
  for (const warning of remarks.flatMap(({ warnings }) => warnings))
    findings.push(finding('exposed', null, warning));
  const notes = [...new Set(remarks.flatMap((each) => each.notes))];

  const count = routers.slice(1).reduce((sum, { table }) => sum + table.routes.length, routes.length);
  return { findings, notes, checked: { rules: count, classes: classes.size, urls: tree.endpoints.length } };
}

/** By place, and each once: a parent class's fault is found again in each of its subclasses. */
export function inOrder(findings: readonly Finding[]): Finding[] {
  const distinct = new Map(findings.map((each) => [`${each.source ?? ''} ${each.message}`, each]));
  const collator = new Intl.Collator('en', { numeric: true });
  return [...distinct.values()].sort((a, b) => collator.compare(a.source ?? '', b.source ?? ''));
}
