import { Front } from '../../director/serve/dispatcher.js';
import { HandlerRegistry } from '../../director/handler-registry.js';
import type { DirectorOptions } from '../../director/options.js';
import { RuleRouter } from '../../director/routers/rules.js';
import { BatonError } from '../../errors/baton-error.js';
import { kindsWith } from '../../pattern/converters.js';
import { entriesOf, readRules, type RuleContext } from '../../routing/read-rules.js';
import { RouteTable } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import { isMap } from '../../routing/rule-options.js';
import type { Locator } from '../locate.js';
import type { App } from '../endpoints/mounts.js';
import { fromMessage, type Finding } from './finding.js';

/** Repeated names are reported with the other faults. */
class LenientTable extends RouteTable {
  protected override nameRoutes(): Map<string, Route> {
    return new Map();
  }
}

export interface PartlyLoaded {
  /** Null if the options are beyond use. */
  app: App | null;
  /** All that could be read, also those that lead nowhere. */
  routes: Route[];
  findings: Finding[];
}

/** A Director stops at its first mistake. This takes the same steps one part at a time, and keeps the sound parts. */
export function loadTolerantly(options: DirectorOptions, locator: Locator): PartlyLoaded {
  const findings: Finding[] = [];
  const tolerate = <T>(work: () => T, source: () => string | null): T | undefined => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof BatonError)) throw error;
      const { message } = error;
      const code = /: no handler named "/.test(message)
        ? 'unknown-handler'
        : /is not in \S+allowed_actions/.test(message)
          ? 'not-allowed'
          : 'mistake';
      findings.push(fromMessage(code, message, source()));
      return undefined;
    }
  };
  const inApp = (): string => locator.app;
  const sound = Object.entries(isMap(options.handlers) ? options.handlers : {}).filter(([name, entry]) =>
    tolerate(() => new HandlerRegistry({ [name]: entry }), inApp),
  );
  const bare = { ...options, rules: [], handlers: Object.fromEntries(sound) };
  const front =
    tolerate(() => new Front(bare), inApp) ??
    tolerate(() => new Front({ ...bare, routers: [], chain: {} }), inApp);
  if (front === undefined) return { app: null, routes: [], findings };

  const context: RuleContext = {
    kinds: kindsWith(options.converters),
    conditions: options.named?.conditions ?? {},
  };
  const tableOf = (list: readonly Route[]): RouteTable =>
    new LenientTable([], {
      ruleOrder: options.ruleOrder,
      extensions: front.settings.extensions,
      strict: front.settings.strict,
    }).load(list);
  const routerOf = (list: readonly Route[]): RuleRouter =>
    new RuleRouter(tableOf(list), front.handlers, options.named?.middleware ?? {});

  const read = (rules: unknown, wrap: (rule: unknown) => unknown): Route[] =>
    (tolerate(() => entriesOf(rules), inApp) ?? []).flatMap(({ pattern, target, source }) => {
      const rule = (written: unknown): unknown => wrap(Object.assign([pattern, written], { source }));
      const where = (): string => source ?? locator.rule(pattern);
      if (!isMap(target) || !target.children)
        return tolerate(() => readRules([rule(target)], context), where) ?? [];
      // A parent's own routes come after its children's, each time that one is read under it.
      const own = tolerate(() => readRules([rule({ ...target, children: [] })], context), where);
      if (own === undefined) return [];
      const below = read(target.children, (child) => rule({ ...target, children: [child] }));
      const isParents = (route: Route): boolean => own.some((each) => isSame(each, route));
      return [...below.filter((route) => !isParents(route)), ...own];
    });
  const routes = read(options.rules ?? [], (rule) => rule);

  const kept = routes.filter((route) => {
    const where = (): string => route.source ?? locator.rule(route.pattern.source);
    const router = tolerate(() => routerOf([route]), where);
    const handler = router?.sourceOf(route)?.class;
    // A class's own mistake is reported with the class, and its rule still takes URLs from others.
    if (handler && !compiles(() => front.actionsOf(handler))) return true;
    return router && tolerate(() => (router.prepare(front), router.table.routes.length > 0), where);
  });
  const { routers, settings, handlers } = front;
  const app = {
    rules: routerOf(kept),
    routers,
    settings,
    handlers,
    options,
    actionsOf: front.actionsOf.bind(front),
  };
  return { app, routes, findings };
}

const isSame = (a: Route, b: Route): boolean =>
  a.pattern.source === b.pattern.source &&
  a.source === b.source &&
  a.action === b.action &&
  String(a.methods) === String(b.methods);

function compiles(work: () => unknown): boolean {
  try {
    work();
    return true;
  } catch (error) {
    if (error instanceof BatonError) return false;
    throw error;
  }
}
