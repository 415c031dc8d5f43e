import { andThen, firstOf } from '../../async/maybe-promise.js';
import type { HandlerClass } from '../../handlers/request-handler.js';
import type { HTTPRequest } from '../../http/request.js';
import { CATCH_ALL, chainOf, defersAt, RULES, type Router } from './router.js';
import type { Front } from '../serve/dispatcher.js';
import { Links } from '../links.js';
import type { MountedTable, TableRouter } from './table.js';

/** The routers of one Director: its rules, the tables and other routers that it was given, and the catch-alls. */
export class Routers {
  /** In the order in which they are asked. */
  readonly list: readonly Router[];
  readonly #ruleLinks: Links;
  readonly #tables: readonly (MountedTable & { defers: boolean })[];

  /** Rules and tables are asked twice, so that stored URLs come after `admin` but before `$Page`. */
  constructor(front: Front) {
    const { rules, options, settings } = front;
    const first = {
      name: RULES,
      sortOrder: 10,
      match: (request: HTTPRequest) => rules.match(request, defers),
    };
    const catchAll = {
      name: CATCH_ALL,
      sortOrder: 90,
      match: (request: HTTPRequest) =>
        andThen(
          firstOf(this.#tables, (table) => (table.defers ? table.match(request, false) : null)),
          (result) => result ?? rules.match(request, false),
        ),
    };
    const all = chainOf([first, catchAll], options);
    const names = all.map(({ name }) => name);
    // With no router between the two, asking once will do.
    const defers: boolean = !names.includes(CATCH_ALL) || defersAt(all, names.indexOf(RULES));
    this.list = defers ? all : all.filter(({ name }) => name !== CATCH_ALL);
    this.#ruleLinks = new Links(front, rules, settings);
    this.#tables = this.list.flatMap((router: Partial<TableRouter>, index) => {
      const defers = defersAt(this.list, index);
      return router.mount ? [{ ...router.mount(front, defers), defers }] : [];
    });
  }

  /** The links of the rules, or else of the first table that knows the target. */
  linksTo(target: { name: string } | { handler: HandlerClass }): Links {
    if (this.#tables.length === 0 || this.#ruleLinks.knows(target)) return this.#ruleLinks;
    return this.#tables.find(({ links }) => links.knows(target))?.links ?? this.#ruleLinks;
  }
}
