import { BatonError } from '../errors/baton-error.js';
import { ActionTable, type ActionContext } from '../handlers/actions/action-table.js';
import type { HandlerClass } from '../handlers/request-handler.js';
import type { HTTPRequest } from '../http/request.js';
import type { Settings } from '../http/settings.js';
import { kindsWith } from '../pattern/converters.js';
import { RouteTable } from '../routing/route-table.js';
import { HandlerRegistry } from './handler-registry.js';
import type { Links } from './links.js';
import { settingsFrom, type DirectorOptions, type Rules } from './options.js';
import { routerChain, RULES, type ChainEntry } from './routers/router-chain.js';
import type { MountedTable } from './routers/router.js';
import { RuleRouter } from './routers/rules.js';

/** A Director's options, checked and compiled at start-up. The dispatcher serves from it, and the tools read it. */
export class Setup {
  readonly settings: Settings;
  readonly handlers: HandlerRegistry;
  readonly rules: RuleRouter;
  /** In the order in which they are asked. */
  readonly routers: readonly ChainEntry[];
  /** The rules, then the table of each router that has one. */
  readonly tables: readonly MountedTable[];
  readonly #actionContext: ActionContext;
  readonly #actionTables = new WeakMap<HandlerClass, ActionTable>();

  /** `baton check` brings `readRules`, to go on without the rules that have mistakes. */
  constructor(
    readonly options: DirectorOptions,
    readRules = (setup: Setup): RuleRouter => setup.routerFor(RULES, options.rules),
  ) {
    this.settings = settingsFrom(options);
    const { extensions, strict } = this.settings;
    this.#actionContext = {
      ruleOrder: options.ruleOrder,
      extensions,
      strict,
      kinds: kindsWith(options.converters),
    };
    this.handlers = new HandlerRegistry(options.handlers);
    this.rules = readRules(this);
    this.routers = routerChain(this);
    this.tables = [...new Set([this.rules, ...this.routers.flatMap(({ table }) => table ?? [])])];
  }

  routerFor(name: string, rules: Rules | undefined): RuleRouter {
    const { converters, named } = this.options;
    const table = new RouteTable(rules as never, { ...this.#actionContext, converters, named });
    return new RuleRouter(name, table, this.handlers, this).prepare();
  }

  actionsOf(handler: HandlerClass): ActionTable {
    let actions = this.#actionTables.get(handler);
    if (actions === undefined)
      this.#actionTables.set(handler, (actions = new ActionTable(handler, this.#actionContext)));
    return actions;
  }

  /** The links of the first table that knows the target, or else those of the rules. */
  linksTo(target: { name: string } | { handler: HandlerClass }): Links {
    if (this.tables.length === 1) return this.rules.links;
    return (this.tables.find(({ links }) => links.knows(target)) ?? this.rules).links;
  }
}

/** The set-up of the Director that is serving a request. One router may serve several. */
export function setupOf(request: HTTPRequest): Setup {
  const { setup } = request.routing;
  if (setup instanceof Setup) return setup;
  throw new BatonError('this router works only in the "routers" of a Director.');
}
