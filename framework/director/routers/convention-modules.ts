import { BatonError, describe } from '../../errors/baton-error.js';
import { isClass } from '../../errors/instantiate.js';
import { RequestHandler, type HandlerClass } from '../../handlers/request-handler.js';
import type { HTTPRequest } from '../../http/request.js';
import { isMap } from '../../routing/rule-options.js';
import { HandlerRegistry, type HandlerEntry, type HandlerSource } from '../handler-registry.js';

/** The method of a class that is one action. */
export const EXECUTE = 'execute';

interface Executable {
  execute(request: HTTPRequest): unknown;
}

/** By the name of a controller: its handler, or a class with `execute()` for each of its actions. */
export type ConventionModule = Readonly<
  Record<string, HandlerEntry | Readonly<Record<string, HandlerEntry | (new () => Executable)>>>
>;

/** A class that may answer below `/front/controller`. */
export interface Candidate {
  source: HandlerSource & { class: HandlerClass };
  /** Where the class is one action, its name in lower case. */
  action: string | null;
}

/** By front name, then by controller in lower case, in the order of the modules. */
export function readModules(modules: unknown): Map<string, Map<string, Candidate[]>> {
  if (!isMap(modules)) {
    throw new BatonError(
      `the convention router needs "modules", a map of front names, not ${describe(modules)}.`,
    );
  }
  const fronts = new Map<string, Map<string, Candidate[]>>();
  for (const [front, list] of Object.entries(modules)) {
    const controllers = new Map<string, Candidate[]>();
    for (const module of [list].flat()) {
      if (!isMap(module ?? {}))
        throw new BatonError(`the module "${front}" must be a map of controllers, not ${describe(module)}.`);
      for (const [name, entry] of Object.entries(module ?? {})) {
        const key = name.toLowerCase();
        controllers.set(key, [
          ...(controllers.get(key) ?? []),
          ...candidatesOf(`${front}/${name}`, name, entry),
        ]);
      }
    }
    fronts.set(front, controllers);
  }
  return fronts;
}

function candidatesOf(path: string, name: string, entry: unknown): Candidate[] {
  // A map of actions may have one named `create`, but that is a class.
  const isFactory = isMap(entry) && 'class' in entry && !isClass(entry.create);
  if (!isMap(entry) || isFactory) return [{ source: sourceOf(path, name, entry), action: null }];
  return Object.entries(entry).map(([action, each]) => {
    const source = sourceOf(`${path}/${action}`, action, asHandler(each));
    if (!(EXECUTE in source.class.prototype))
      throw new BatonError(
        `${path}/${action} is one action, so ${source.class.name} needs a method execute().`,
      );
    return { source, action: action.toLowerCase() };
  });
}

function sourceOf(path: string, name: string, entry: unknown): Candidate['source'] {
  const [source] = new HandlerRegistry({ [name]: entry as HandlerEntry }).entries.values();
  if (source?.class) return source as Candidate['source'];
  throw new BatonError(
    `the convention router must know the actions of ${path}. Register it as { class, create }.`,
  );
}

/** A class that has `execute()` need not extend anything. */
function asHandler(entry: unknown): unknown {
  if (!isClass(entry) || entry.prototype instanceof RequestHandler || !(EXECUTE in entry.prototype))
    return entry;
  const Action = entry as new () => Executable;
  class Handler extends RequestHandler {
    execute(request: HTTPRequest): unknown {
      return new Action().execute(request);
    }
  }
  return Object.defineProperty(Handler, 'name', { value: entry.name });
}
