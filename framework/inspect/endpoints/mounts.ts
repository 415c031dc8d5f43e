import type { HandlerSource } from '../../director/handler-registry.js';
import type { ConventionRouter, ConventionTarget } from '../../director/routers/convention.js';
import { DialectRouter } from '../../director/routers/dialect.js';
import type { MountedTable } from '../../director/routers/router.js';
import type { Setup } from '../../director/setup.js';
import { isFallback } from '../../routing/find.js';
import { nameOf } from './declared.js';
import { dialectMounts } from './dialect-mounts.js';
import type { Ending } from './endpoint.js';
import { literal, type Segment } from '../../routing/segment.js';
import { extendTrail, trailFrom, withHop, type Trail } from './trail.js';

/** One way in which a router passes a request on: to a handler, perhaps with the action chosen, or to no handler. */
export type Mount = { trail: Trail } & (
  { source: HandlerSource; action: string | null; isAllowed?: boolean } | { ending: Ending }
);

/** The mounts of every router, in the order in which they are tried. */
export function mountsOf(setup: Setup): Mount[] {
  const mountsIn = (table: MountedTable, name: string): Mount[] =>
    table instanceof DialectRouter ? dialectMounts(table) : ruleMounts(table, name);
  return setup.routers.flatMap(({ name, router, table, defers, deferred }): Mount[] => {
    if (table !== null) return mountsIn(table, name).filter((mount) => !defers || !isCatchAll(mount));
    if (deferred.length > 0)
      return deferred.flatMap((each) =>
        mountsIn(each, each === setup.rules ? name : each.name).filter(isCatchAll),
      );
    const targets = (router as Partial<ConventionRouter>).conventionTargets?.(setup);
    if (targets) return conventionMounts(targets, name);
    const reason = 'this router decides for each request';
    return [{ trail: trailFrom(name), ending: { type: 'unknown', name: null, reason } }];
  });
}

function isCatchAll({ trail }: Mount): boolean {
  const entry = trail.hops[0]?.row?.entry;
  return entry !== undefined && isFallback(entry);
}

function ruleMounts(rules: MountedTable, router: string): Mount[] {
  const { table } = rules;
  return table.index.entries.flatMap((entry): Mount[] => {
    const { route } = entry;
    const matched = extendTrail(trailFrom(router), entry, {});
    if (matched === null) return [];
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

function conventionMounts(targets: readonly ConventionTarget[], router: string): Mount[] {
  const distinct = new Map(targets.map((target) => [JSON.stringify(target.words), target]));
  return Array.from(distinct.values(), ({ words, source, fixed, nests }) => {
    const segments = words.map((word): Segment => [literal(word)]);
    const min = Math.max(1, 1 + words.findLastIndex((word) => word !== 'index'));
    const hops = [{ row: null, start: 0, end: 3, name: nameOf(source), class: source.class, action: null }];
    const trail = { ...trailFrom(router), hops, segments, min, position: 3, parsed: nests ? 3 : Infinity };
    return { trail, source, action: fixed.action, isAllowed: fixed.isAllowed };
  });
}
