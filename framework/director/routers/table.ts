import { BatonError, describe } from '../../errors/baton-error.js';
import { checkOptionNames } from '../../errors/options.js';
import { DialectTable } from '../../routing/dialect-table.js';
import { RouteTable } from '../../routing/route-table.js';
import { HandlerRegistry, type Handlers } from '../handler-registry.js';
import { setupOf, type Setup } from '../setup.js';
import { ControllerNames } from './controller-names.js';
import { DialectRouter } from './dialect.js';
import { MOUNT, type MountedTable, type Router } from './router.js';
import { RuleRouter } from './rules.js';

export interface TableRouterOptions {
  /** The classes or factories that the table's names refer to. It reaches no others. */
  handlers?: Handlers;
  /** `table` by default. */
  name?: string;
  /** 20 by default. */
  sortOrder?: number;
}

/**
 * Puts a `RouteTable` into the router chain, with its own list of handlers.
 *
 * @example
 * new Director({ routers: [tableRouter(flowRoutes({ root: 'legacy' }), { handlers: { ProductController } })] });
 */
export function tableRouter(table: RouteTable, options: TableRouterOptions = {}): Router {
  if (!(table instanceof RouteTable))
    throw new BatonError(`tableRouter() takes a RouteTable, not ${describe(table)}.`);
  const stray = Object.entries(options).find(([, value]) => typeof value === 'function')?.[0];
  if (stray) throw new BatonError(`tableRouter() has no option "${stray}". Classes go under "handlers".`);
  checkOptionNames('tableRouter()', options, ['handlers', 'name', 'sortOrder']);
  const { name = 'table', sortOrder = 20 } = options;
  const handlers = new HandlerRegistry(options.handlers);
  const names = table instanceof DialectTable ? new ControllerNames(handlers) : null;
  const mount = (setup: Setup, as: string): MountedTable =>
    table instanceof DialectTable && names
      ? new DialectRouter(as, table, names, setup)
      : new RuleRouter(as, setup.settings.strict ? table.copy(true) : table, handlers, setup).prepare();

  // A router that wraps this one hides it from the Director at start-up, and calls `match`.
  const late = new WeakMap<Setup, MountedTable>();
  return {
    name,
    sortOrder,
    [MOUNT]: mount,
    match(request) {
      const setup = setupOf(request);
      let mounted = late.get(setup);
      if (mounted === undefined) {
        late.set(setup, (mounted = mount(setup, name)));
        for (const warning of mounted.warnings) (setup.options.logger ?? console).warn(warning);
      }
      return mounted.match(request, false);
    },
  };
}
