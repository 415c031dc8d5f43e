import { CATCH_ALL, RULES } from '../../director/routers/router-chain.js';
import type { Director } from '../../director.js';
import { explainDryRun } from '../../inspect/explain/explain.js';
import { isFallback } from '../../routing/find.js';
import { storeOf } from './store.js';
import { setupOf } from '../app/load.js';

export const WAY_OUT =
  'Give rewriteRouter a sortOrder below 10, so that stored URLs are asked before the rules, or narrow the rule.';

/** Gives a function that names what takes a URL before the app's stored URLs are asked. It runs no action. */
export function hiderIn(app: Director): (url: string) => Promise<string | null> {
  const [setup, { table }] = [setupOf(app), app];
  const at = setup.routers.findIndex(({ router }) => storeOf(router) !== null);
  const before = setup.routers.slice(0, Math.max(at, 0)).map(({ name }) => name);
  const others = before.filter((name) => name !== RULES && name !== CATCH_ALL);

  return async (url) => {
    // A dry run would tell this too, but takes a hundred times as long.
    const found = before.includes(RULES) ? await table.findUrl({ method: 'GET', url }) : null;
    if (found && (before.includes(CATCH_ALL) || !isFallback(found)))
      return `the rule '${found.route.pattern.source}'`;
    if (others.length === 0) return null;
    const { stages } = await explainDryRun(setup, url, {});
    const end = stages.findIndex(({ type }) => type !== 'router');
    const last = stages.slice(0, end < 0 ? undefined : end).at(-1)?.name ?? '';
    return others.includes(last) ? `the router "${last}"` : null;
  };
}
