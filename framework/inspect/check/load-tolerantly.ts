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
import { fromMessage, type Finding } from './finding.js';
import { RULES } from '../../director/routers/router-chain.js';
import { Setup } from '../../director/setup.js';

/** Repeated names are reported with the other faults. */
class LenientTable extends RouteTable {
  protected override nameRoutes(): Map<string, Route> {
    return new Map();
  }
}

export interface PartlyLoaded {
  /** Null if the options are beyond use. */
  setup: Setup | null;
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
      const { message, code } = error;
      const isKnown = code === 'unknown-handler' || code === 'not-allowed';
      findings.push(fromMessage(isKnown ? code : 'mistake', message, source()));
      return undefined;
    }
  };
  const inApp = (): string => locator.app;
  const sound = Object.entries(isMap(options.handlers) ? options.handlers : {}).filter(([name, entry]) =>
    tolerate(() => new HandlerRegistry({ [name]: entry }), inApp),
  );
  const bare = { ...options, rules: [], handlers: Object.fromEntries(sound) };
  const setup =
    tolerate(() => new Setup(bare), inApp) ??
    tolerate(() => new Setup({ ...bare, routers: [], chain: {} }), inApp);
  if (setup === undefined) return { setup: null, routes: [], findings };

  const context: RuleContext = {
    kinds: kindsWith(options.converters),
    conditions: options.named?.conditions ?? {},
  };
  const tableOf = (list: readonly Route[]): RouteTable =>
    new LenientTable([], {
      ruleOrder: options.ruleOrder,
      extensions: setup.settings.extensions,
      strict: setup.settings.strict,
    }).load(list);
  const routerOf = (list: readonly Route[], owner = setup): RuleRouter =>
    new RuleRouter(RULES, tableOf(list), owner.handlers, owner);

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
    if (handler && !compiles(() => setup.actionsOf(handler))) return true;
    return router && tolerate(() => router.prepare().table.routes.length > 0, where);
  });
  return { setup: new Setup(setup.options, (owner) => routerOf(kept, owner)), routes, findings };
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
