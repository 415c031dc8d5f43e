import type { Linker } from '../../handlers/context.js';
import type { HTTPRequest } from '../../http/request.js';
import { encodeSegment, hideExtension } from '../../pattern/encode.js';
import { finishLink, checkFormat } from '../../routing/finish-link.js';
import { segmentText } from '../../routing/build-path.js';
import type { Router } from './router.js';
import { EXECUTE, readModules, type Candidate, type ConventionModule } from './convention-modules.js';
import { RouterResult } from './router-result.js';
import { nestsHandler } from '../../handlers/actions/returns.js';
import type { FixedAction } from '../../handlers/dispatch/dispatch.js';
import { setupOf, type Setup } from '../setup.js';

export interface ConventionRouterOptions {
  /** Front name to its controllers, or to a list of such modules, of which the first that has the action wins. */
  modules: Readonly<Record<string, ConventionModule | readonly ConventionModule[]>>;
  /** `convention` by default. */
  name?: string;
  /** 30 by default. */
  sortOrder?: number;
}

/** An action that `/front/controller/action` leads to. */
export interface ConventionTarget {
  words: string[];
  source: Candidate['source'];
  fixed: FixedAction;
  /** Whether the rest of the URL is a nested handler's, rather than keys and values. */
  nests: boolean;
}

/** @internal */
export interface ConventionRouter extends Router {
  /** All that it serves, for the tools. */
  conventionTargets(setup: Setup): ConventionTarget[];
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
  const targetOf = (
    setup: Setup,
    front: string,
    controller: string,
    wanted: string,
  ): ConventionTarget | null => {
    // Of the modules that have the action, the first wins.
    for (const { source, action: own } of fronts.get(front)?.get(controller.toLowerCase()) ?? []) {
      if (own !== null && own !== wanted.toLowerCase()) continue;
      const actions = setup.actionsOf(source.class);
      const action = own === null ? actions.find(wanted) : actions.findOrAllow(EXECUTE);
      if (action === undefined || !actions.hasMethod(action.name)) continue;
      const linker = linkerBelow(front, controller, own);
      const fixed = { action: action.name, linker, isAllowed: own !== null, isFromUrl: true };
      return { words: [front, controller, own ?? action.name], source, fixed, nests: nestsHandler(action) };
    }
    return null;
  };
  const router: ConventionRouter = {
    name,
    sortOrder,
    match(request: HTTPRequest): RouterResult | null {
      const { segments, stem } = request.routing.path;
      const [front = '', controller = 'index', wanted = 'index', ...pairs] =
        stem === null ? segments : segments.with(-1, stem);
      const target = targetOf(setupOf(request), front, controller, wanted);
      if (target === null) return null;
      const match = request.routing.consume(
        target.nests ? 3 : Infinity,
        target.nests ? null : paramsOf(pairs),
      );
      match.chooser = {
        choices: () => ({ front, controller: controller.toLowerCase(), action: target.words[2] ?? null }),
      };
      return new RouterResult(target.source, target.fixed);
    },
    conventionTargets: (setup) =>
      [...fronts].flatMap(([front, controllers]) =>
        [...controllers].flatMap(([controller, candidates]) =>
          candidates
            .flatMap(({ source, action }) => action ?? [...setup.actionsOf(source.class).actions.keys()])
            .flatMap((wanted) => targetOf(setup, front, controller, wanted) ?? []),
        ),
      ),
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
