import type { Converter } from '../../pattern/converters.js';
import type { Values } from '../../pattern/match.js';

/** An entry of `Routes.yaml`. */
export interface FlowRoute {
  name?: string;
  uriPattern: string;
  defaults?: Readonly<Values>;
  routeParts?: Readonly<Record<string, RoutePart>>;
  toLowerCase?: boolean;
  appendExceedingArguments?: boolean;
  httpMethods?: readonly string[];
  subRoutes?: Readonly<Record<string, Include & { package: string }>>;
}

interface RoutePart {
  handler?: string;
  options?: Readonly<Values>;
  objectType?: string;
  uriPattern?: string;
  toLowerCase?: boolean;
}

interface Include {
  suffix?: string;
  variables?: Readonly<Record<string, string | number>>;
}

/** An entry under `Neos.Flow.mvc.routes`. */
export type FlowPackageSetting = boolean | (Include & { position?: string | number });

/**
 * Stands for a PHP route part handler. Its `parse` is `matchValue`, and its `format` is `resolveValue`. Either
 * gives null to pass the route over. With `segments: Infinity` a value may hold any number of slashes.
 */
export type RoutePartHandler = (
  options: Readonly<Values>,
  partName: string,
) => Omit<Converter, 'format'> & { format(value: never): string | null | Promise<string | null> };

/**
 * Gives the converter for a class of objects. `template` is the part's `uriPattern`, if it has one.
 *
 * @example
 * (template = '{name}') => permalink(store, { type: 'product', template, find: (id) => products.find(id) })
 */
export type ObjectType = (template: string | undefined) => Converter;

/** A class whose constructor does the job of a function. */
type ClassFor<Make extends (...settings: never[]) => unknown> = new (
  ...settings: Parameters<Make>
) => ReturnType<Make>;

export interface FlowOptions {
  /** A Flow installation. It gives the `routes`, `settings` and `packages` that are not given. */
  root?: string;
  /** The routes, or the path of a `Routes.yaml` or of its `Configuration` folder. */
  routes?: readonly FlowRoute[] | string;
  /** By key: a package's folder, or its files as data, such as `{ 'Routes.yaml': [] }`. */
  packages?: Readonly<Record<string, string | Readonly<Record<string, unknown>>>>;
  /** What stands under `Neos.Flow.mvc.routes`, all settings, or the path of a `Settings.yaml` or of its folder. */
  settings?: Readonly<Record<string, FlowPackageSetting>> | Readonly<Values> | string;
  /** The application context, such as `Production/Staging`. Without one, no context's files are read. */
  context?: string;
  /** By the name of the PHP class, or its last part. */
  partHandlers?: Readonly<Record<string, RoutePartHandler | ClassFor<RoutePartHandler>>>;
  /** By the name of the PHP class, or its last part. */
  objectTypes?: Readonly<Record<string, ObjectType | ClassFor<ObjectType>>>;
}
