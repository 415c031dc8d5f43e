import type { Linker } from '../../handlers/context.js';
import type { HTTPRequest } from '../../http/request.js';
import { encodeSegment, hideExtension } from '../../pattern/encode.js';
import { finishLink, checkFormat } from '../../routing/finish-link.js';
import { segmentText } from '../../routing/build-path.js';
import type { Router } from './router.js';
import { EXECUTE, readModules, type Candidate, type ConventionModule } from './convention-modules.js';
import { frontOf } from '../serve/dispatcher.js';
import { consume, RouterResult } from './router-result.js';
import { nestsHandler } from './nesting.js';

export interface ConventionRouterOptions {
  /** Front name to its controllers, or to a list of such modules, of which the first that has the action wins. */
  modules: Readonly<Record<string, ConventionModule | readonly ConventionModule[]>>;
  /** `convention` by default. */
  name?: string;
  /** 30 by default. */
  sortOrder?: number;
}

/** @internal What tools can read of the router: by front name, then by controller. */
export interface ConventionRouter extends Router {
  fronts: ReadonlyMap<string, ReadonlyMap<string, readonly Candidate[]>>;
}

/**
 * Routes `/front/controller/action/key/value` to the modules that it is given, and to no other class.
 *
 * @example
 * conventionRouter({ modules: { catalog: [{ product: OurProducts }, { product: Products, index: Catalog }] } });
 * conventionRouter({ modules: { catalog: { product: { view: View } } } }); // View has execute()
 */
export function conventionRouter({
  modules,
  name = 'convention',
  sortOrder = 30,
}: ConventionRouterOptions): Router {
  const fronts = readModules(modules);
  const router: ConventionRouter = {
    name,
    sortOrder,
    fronts,
    match(request: HTTPRequest): RouterResult | null {
      const { segments, stem } = request.path;
      const [front = '', controller = 'index', wanted = 'index', ...pairs] =
        stem === null ? segments : segments.with(-1, stem);
      for (const { source, action: own } of fronts.get(front)?.get(controller.toLowerCase()) ?? []) {
        if (own !== null && own !== wanted.toLowerCase()) continue;
        const actions = frontOf(request).actionsOf(source.class);
        const action = own === null ? actions.find(wanted) : actions.findOrAllow(EXECUTE);
        if (action === undefined || !(action.name in source.class.prototype)) continue;
        if (nestsHandler(action)) consume(request, 3, {});
        else consume(request, Infinity, paramsOf(pairs));
        return new RouterResult(source, {
          action: action.name,
          linker: linkerBelow(front, controller, own),
          isAllowed: own !== null,
          isFromUrl: true,
        });
      }
      return null;
    },
  };
  return router;
}

/** A last key without a value gets the empty string, and a repeated key keeps its last value. */
function paramsOf(pairs: string[]): Record<string, string> {
  return Object.fromEntries(
    pairs.flatMap((key, index) => (index % 2 === 0 ? [[key, pairs[index + 1] ?? '']] : [])),
  );
}

/** `own` is the name in the URL of a class that is one action. */
function linkerBelow(front: string, controller: string, own: string | null): Linker {
  return ({ request }, action, params, options) => {
    const { extensions } = request.settings;
    checkFormat(options, extensions);
    const given = Object.entries(params).filter(([, value]) => value !== null && value !== undefined);
    const words = [
      front,
      controller,
      action === EXECUTE ? (own ?? action) : action,
      ...given.flatMap(([key, value]) => [segmentText(key, key), segmentText(key, value)]),
    ];
    while (given.length === 0 && words.length > 1 && words.at(-1) === 'index') words.pop();
    const segments = words.map(encodeSegment);
    const path = segments.with(-1, hideExtension(segments.at(-1) ?? '', extensions));
    return finishLink({ segments: path, host: null, scheme: null, extra: {} }, options, request);
  };
}
