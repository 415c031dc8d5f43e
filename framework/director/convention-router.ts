import { BatonError, describe } from '../errors/baton-error.js';
import type { Linker } from '../handlers/place.js';
import type { HandlerClass } from '../handlers/request-handler.js';
import type { HTTPRequest } from '../http/request.js';
import { encodeSegment, hideExtension } from '../pattern/encode.js';
import { addressOf, checkFormat } from '../routing/address.js';
import { segmentText } from '../routing/build-path.js';
import type { Router } from './chain.js';
import { frontOf } from './front.js';
import { HandlerRegistry, type Handlers, type HandlerSource } from './handler-registry.js';
import { consume, Handover } from './handover.js';
import { nestsHandler } from './nesting.js';

export interface ConventionRouterOptions {
  /** Front name to its controllers, or to a list of such modules, of which the first that has the action wins. */
  modules: Readonly<Record<string, Handlers | readonly Handlers[]>>;
  /** `convention` by default. */
  name?: string;
  /** 30 by default. */
  sortOrder?: number;
}

type KnownSource = HandlerSource & { class: HandlerClass };

/** @internal What tools can read of the router: by front name, then by controller. */
export interface ConventionRouter extends Router {
  fronts: ReadonlyMap<string, ReadonlyMap<string, readonly KnownSource[]>>;
}

/**
 * Routes `/front/controller/action/key/value` to the modules that it is given, and to no other class.
 *
 * @example
 * conventionRouter({ modules: { catalog: [{ product: OurProducts }, { product: Products, index: Catalog }] } });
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
    match(request: HTTPRequest): Handover | null {
      const { segments, stem } = request.path;
      const [front = '', controller = 'index', wanted = 'index', ...pairs] =
        stem === null ? segments : segments.with(-1, stem);
      for (const source of fronts.get(front)?.get(controller.toLowerCase()) ?? []) {
        const action = frontOf(request).actionsOf(source.class).find(wanted);
        if (action === undefined || !(action.name in source.class.prototype)) continue;
        if (nestsHandler(action)) consume(request, 3, {});
        else consume(request, Infinity, paramsOf(pairs));
        return new Handover(source, {
          action: action.name,
          linker: linkerBelow(front, controller),
          isFromUrl: true,
        });
      }
      return null;
    },
  };
  return router;
}

function readModules(modules: unknown): Map<string, Map<string, KnownSource[]>> {
  if (typeof modules !== 'object' || modules === null) {
    throw new BatonError(
      `the convention router needs "modules", a map of front names, not ${describe(modules)}.`,
    );
  }
  const fronts = new Map<string, Map<string, KnownSource[]>>();
  for (const [front, list] of Object.entries(modules as ConventionRouterOptions['modules'])) {
    const controllers = new Map<string, KnownSource[]>();
    for (const [name, source] of [list]
      .flat()
      .flatMap((module) => [...new HandlerRegistry(module).entries])) {
      if (source.class === null) {
        throw new BatonError(
          `the convention router must know the actions of ${front}/${name}. Register it as { class, create }.`,
        );
      }
      controllers.set(name.toLowerCase(), [
        ...(controllers.get(name.toLowerCase()) ?? []),
        source as KnownSource,
      ]);
    }
    fronts.set(front, controllers);
  }
  return fronts;
}

/** A last key without a value gets the empty string, and a repeated key keeps its last value. */
function paramsOf(pairs: string[]): Record<string, string> {
  return Object.fromEntries(
    pairs.flatMap((key, index) => (index % 2 === 0 ? [[key, pairs[index + 1] ?? '']] : [])),
  );
}

function linkerBelow(front: string, controller: string): Linker {
  return ({ request }, action, params, options) => {
    const { extensions } = request.settings;
    checkFormat(options, extensions);
    const given = Object.entries(params).filter(([, value]) => value !== null && value !== undefined);
    const words = [
      front,
      controller,
      action,
      ...given.flatMap(([key, value]) => [segmentText(key, key), segmentText(key, value)]),
    ];
    while (given.length === 0 && words.length > 1 && words.at(-1) === 'index') words.pop();
    const segments = words.map(encodeSegment);
    const path = segments.with(-1, hideExtension(segments.at(-1) ?? '', extensions));
    return addressOf({ segments: path, host: null, scheme: null, extra: {} }, options, request);
  };
}
