import { CATCH_ALL, defersAt, RULES, type Router } from '../../director/routers/router.js';
import { EXECUTE } from '../../director/routers/convention-modules.js';
import type { ConventionRouter } from '../../director/routers/convention.js';
import type { Front } from '../../director/serve/dispatcher.js';
import type { HandlerSource } from '../../director/handler-registry.js';
import type { RuleRouter } from '../../director/routers/rules.js';
import type { TableRouter } from '../../director/routers/table.js';
import { DialectTable } from '../../routing/dialect-table.js';
import { isFallback } from '../../routing/find.js';
import { RouteTable } from '../../routing/route-table.js';
import { hasMethod, nameOf } from './declared.js';
import { dialectMounts } from './dialect-mounts.js';
import type { Ending } from './endpoint.js';
import { literal, type Segment } from './segment.js';
import { extendPath, trailFrom, withHop, type Trail } from './trail.js';

/** What inspection needs of a Director. `baton check` puts one together where the real one refused to start. */
export type App = Pick<Front, 'rules' | 'handlers' | 'routers' | 'settings' | 'options' | 'actionsOf'>;

/** One way in which a router passes a request on: to a handler, perhaps with the action chosen, or to no handler. */
export type Mount = { trail: Trail } & (
  { source: HandlerSource; action: string | null; isAllowed?: boolean } | { ending: Ending }
);

/** The mounts of every router, in the order in which they are tried. */
export function mountsOf(app: App): Mount[] {
  const isSplit = app.routers.some(({ name }) => name === CATCH_ALL);
  const waiting: Mount[] = [];
  return app.routers.flatMap((router, index): Mount[] => {
    if (router.name === RULES || router.name === CATCH_ALL) {
      const own = ruleMounts(app.rules, router.name, isSplit ? router.name === CATCH_ALL : null);
      return router.name === CATCH_ALL ? [...waiting, ...own] : own;
    }
    if (isTableRouter(router)) {
      const { table, name } = router;
      const mounts =
        table instanceof DialectTable ? dialectMounts(router, table, app) : ruleMounts(router, name, null);
      if (!defersAt(app.routers, index)) return mounts;
      waiting.push(...mounts.filter(isCatchAll));
      return mounts.filter((mount) => !isCatchAll(mount));
    }
    if (isConventionRouter(router)) return conventionMounts(router, app);
    const reason = 'this router decides for each request';
    return [{ trail: trailFrom(router.name), ending: { type: 'unknown', name: null, reason } }];
  });
}

function isCatchAll({ trail }: Mount): boolean {
  const entry = trail.hops[0]?.row?.entry;
  return entry !== undefined && isFallback(entry);
}

function ruleMounts(
  rules: Pick<RuleRouter, 'table' | 'sourceOf'>,
  router: string,
  wantsFallbacks: boolean | null,
): Mount[] {
  const { table } = rules;
  return table.index.entries.flatMap((entry): Mount[] => {
    const { route } = entry;
    const matched = extendPath(trailFrom(router), entry, {});
    if (matched === null || wantsFallbacks === !isFallback(entry)) return [];
    const source = rules.sourceOf(route);
    const hop = { row: { table, entry }, start: 0, end: matched.position, action: null };
    const trail = withHop(matched, { ...hop, name: source && nameOf(source), class: source?.class ?? null });
    if (source) return [{ trail, source, action: route.action }];
    const { redirect } = route;
    return redirect
      ? [{ trail, ending: { type: 'redirect', to: redirect.to, status: redirect.status } }]
      : [];
  });
}

const isConventionRouter = (router: Router): router is ConventionRouter =>
  'fronts' in router && router.fronts instanceof Map;

function conventionMounts({ name: router, fronts }: ConventionRouter, app: App): Mount[] {
  const mounts = new Map<string, Mount>();
  for (const [front, controllers] of fronts) {
    for (const [controller, { source, action: own }] of [...controllers].flatMap(([key, list]) =>
      list.map((each) => [key, each] as const),
    )) {
      const table = app.actionsOf(source.class);
      for (const { name: action, returns } of own === null
        ? table.actions.values()
        : [table.findOrAllow(EXECUTE)]) {
        const words = [front, controller, own ?? action];
        // Of the modules that have an action, the first wins.
        const key = JSON.stringify([front, controller, own ?? action.toLowerCase()]);
        if (mounts.has(key) || !hasMethod(source.class, action)) continue;
        const segments = words.map((word): Segment => [literal(word)]);
        const min = Math.max(1, 1 + words.findLastIndex((word) => word !== 'index'));
        const parsed = returns === null || returns === 'response' ? Infinity : 3;
        const hops = [
          { row: null, start: 0, end: 3, name: nameOf(source), class: source.class, action: null },
        ];
        mounts.set(key, {
          trail: { ...trailFrom(router), hops, segments, min, position: 3, parsed },
          source,
          action,
          isAllowed: own !== null,
        });
      }
    }
  }
  return [...mounts.values()];
}

export const isTableRouter = (router: Router): router is TableRouter =>
  'table' in router && router.table instanceof RouteTable;
