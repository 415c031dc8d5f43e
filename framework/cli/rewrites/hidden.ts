import { CATCH_ALL, RULES } from '../../director/routers/router-chain.js';
import type { Director } from '../../director.js';
import { explainDryRun } from '../../inspect/explain/explain.js';
import { isFallback } from '../../routing/find.js';
import { storeOf } from './store.js';
import { setupOf } from '../app/load.js';

export const WAY_OUT =
  'Give rewriteRouter a sortOrder below 10, so that stored URLs are asked before the rules, or narrow the rule.';

export const WAY_OUT_FOR_RULES =
  'Remove "fallback: true" from the rule of such a pattern, so that it is tried first, or narrow the route.';

/** Names what takes a URL first. It runs no action. */
type ShadowFinder = (url: string) => Promise<string | null>;

/** What comes before the app's stored URLs. */
export function rowShadowFinder(app: Director): ShadowFinder {
  const { routers } = setupOf(app);
  const at = routers.findIndex(({ router }) => storeOf(router) !== null);
  const before = routers.slice(0, Math.max(at, 0)).map(({ name }) => name);
  const routerOf = routerAmong(app, before);

  return async (url) => {
    // A dry run would tell this too, but takes a hundred times as long.
    const found = before.includes(RULES) ? await app.table.findUrl({ method: 'GET', url }) : null;
    if (found && (before.includes(CATCH_ALL) || !isFallback(found)))
      return `the rule '${found.route.pattern.source}'`;
    return routerOf(url);
  };
}

/** What comes before the rules of patterns. Other rules do not count, because the more specific rule wins. */
export function patternShadowFinder(app: Director): ShadowFinder {
  const { routers } = setupOf(app);
  const at = routers.findIndex(({ name }) => name === CATCH_ALL);
  const before = routers.slice(0, Math.max(at, 0)).filter(({ router }) => storeOf(router) === null);
  return routerAmong(
    app,
    before.map(({ name }) => name),
  );
}

function routerAmong(app: Director, names: string[]): ShadowFinder {
  const others = names.filter((name) => name !== RULES && name !== CATCH_ALL);
  return async (url) => {
    if (others.length === 0) return null;
    const { stages } = await explainDryRun(setupOf(app), url, {});
    const end = stages.findIndex(({ type }) => type !== 'router');
    const last = stages.slice(0, end < 0 ? undefined : end).at(-1)?.name ?? '';
    return others.includes(last) ? `the router "${last}"` : null;
  };
}
