import { BatonError } from '../../errors/baton-error.js';
import type { Action, ActionTable } from '../../handlers/actions/action-table.js';
import type { HandlerClass } from '../../handlers/request-handler.js';
import type { Entry } from '../../routing/route-index.js';
import type { Route } from '../../routing/route.js';
import { waysByName } from './by-name.js';
import { nameOf, viaOf } from './declared.js';
import { endpointsOf, type Ending, type Endpoint, type Lost } from './endpoint.js';
import { mountsOf } from './mounts.js';
import { stepOf, type Bindings } from '../../routing/full-path.js';
import { extendTrail, withHop, type Hop, type Trail } from './trail.js';
import { isEmpty, narrowed } from './verbs.js';
import { nestedOf, nestingOf, nestsHandler, type Nested } from '../../handlers/actions/returns.js';
import type { Setup } from '../../director/setup.js';

export interface TreeOptions {
  /** Also list the second spellings that the built-in `$Action` pattern gives, such as `/teams/index`. */
  aliases?: boolean;
  /** Hears of a class that cannot be read, whose branch is then unknown. Without it, the mistake is thrown. */
  onMistake?: (error: BatonError, handler: HandlerClass) => void;
}

/** Classes that all return one another have more ways between them than anyone could read. */
const MAX_NESTED = 20_000;

/**
 * Every URL of an app, in the order tried, as far as its classes declare them. Building it runs none of the
 * app's code but the functions in `returns`.
 */
export class Tree {
  readonly endpoints: Endpoint[] = [];
  readonly lost: Lost[] = [];
  /** The classes that were met. */
  readonly classes = new Map<HandlerClass, ActionTable>();
  #nested = 0;

  constructor(
    readonly setup: Setup,
    private readonly options: TreeOptions = {},
  ) {
    for (const mount of mountsOf(setup)) {
      if ('ending' in mount) this.#end(mount.trail, mount.ending);
      else if (mount.source.class)
        this.#enter(mount.trail, nestedOf(mount.source.class), mount, new Map(), nameOf(mount.source));
      else
        this.#end(mount.trail, {
          type: 'unknown',
          name: null,
          reason: 'only running its factory tells the class',
        });
    }
  }

  #end(trail: Trail, ending: Ending): void {
    const result = endpointsOf(trail, ending);
    if (Array.isArray(result)) this.endpoints.push(...result);
    else this.lost.push(result);
  }

  /** `above` has the classes on the way here, with the position at which each was entered. */
  #enter(
    trail: Trail,
    owner: Nested,
    { action: fixed, isAllowed }: { action: string | null; isAllowed?: boolean },
    above: ReadonlyMap<unknown, number>,
    name = owner.declared.name,
  ): void {
    const unknown = (reason: string): void =>
      this.#end(trail, { type: 'unknown', name: owner.declared.name, reason });
    const at = above.get(owner.declared);
    if (at !== undefined) {
      this.#end(trail, { type: 'recursion', name, at });
      return;
    }
    const handler = owner.class;
    if (handler === null) {
      unknown('it has no static requestHandler');
      return;
    }
    if (above.size > 0 && ++this.#nested > MAX_NESTED) {
      unknown('the tree is too large to list');
      return;
    }
    const actions = this.#read(handler, () => this.setup.actionsOf(handler));
    if (actions === undefined) {
      unknown('its class has a mistake');
      return;
    }
    this.classes.set(handler, actions);

    const start = trail.position;
    const via = viaOf(owner);
    const names = { name: via === undefined ? name : handler.name, via };
    const below = fixed === null ? new Map(above).set(owner.declared, start) : above;
    const take = (
      action: Action | undefined,
      row: Hop['row'],
      follow: (params: Bindings) => Trail | null,
      rule: Route | null = null,
    ): void => {
      if (action === undefined || !actions.hasMethod(action.name)) return;
      const reach = (params: Bindings): Trail | null => {
        const next = follow(params);
        const verbs = next && narrowed(next.verbs, action.methods);
        if (!next || !verbs || isEmpty(verbs)) return null;
        return withHop(
          { ...next, verbs },
          { row, start, end: next.position, ...names, class: handler, action },
        );
      };
      this.#perform(owner, handler, { ...action, returns: actions.returnsOf(action, rule) }, reach, below);
    };
    if (fixed !== null) {
      take(
        isAllowed ? actions.findOrAllow(fixed) : actions.find(fixed),
        null,
        () => trail,
        trail.hops.at(-1)?.row?.entry.route,
      );
      return;
    }
    const previous = trail.hops.at(-1)?.row?.entry.route;
    for (const entry of actions.patterns.index.entries) {
      // The names that the app gave say more than `$ID` and `$OtherID`.
      const keepsNames = entry.route.isBuiltIn && previous?.isBuiltIn === false;
      for (const { action, bindings, min } of this.#choices(actions, entry)) {
        const from = { ...trail, min: Math.max(trail.min, min && start + min) };
        const isByName = action !== undefined && entry.route.actionSlot !== null;
        for (const way of isByName ? waysByName(action, from, entry, bindings) : [from]) {
          take(action, { table: actions.patterns, entry }, (params) => {
            const next = extendTrail(way, entry, { ...bindings, ...params }, keepsNames || way !== from);
            return next && isByName && action.byName === 'nesting'
              ? { ...next, parsed: next.position }
              : next;
          });
        }
      }
    }
  }

  #perform(
    owner: Nested,
    handler: HandlerClass,
    action: Action,
    reach: (params: Bindings) => Trail | null,
    above: ReadonlyMap<unknown, number>,
  ): void {
    const trail = reach({});
    if (trail === null) return;
    const nesting = this.#read(handler, () => nestingOf(action, owner.declared));
    if (!nesting) this.#end(trail, { type: action.returns === 'response' ? 'response' : 'undeclared' });
    else if (nesting.unknown !== null)
      this.#end(trail, { type: 'unknown', name: null, reason: nesting.unknown });
    for (const nested of nesting?.unknown === null ? nesting.classes : []) {
      const chosen = Object.keys(nested.params).length === 0 ? trail : reach(nested.params);
      if (chosen !== null) this.#enter(chosen, nested, { action: null }, above);
    }
  }

  /** The actions that a pattern can choose. `min` is the fewest segments with which one is worth listing. */
  #choices(
    actions: ActionTable,
    { route, shape }: Entry,
  ): { action: Action | undefined; bindings: Bindings; min: number }[] {
    const target = route.action ?? 'index';
    if (!target.startsWith('$')) return [{ action: actions.find(target), bindings: {}, min: 0 }];
    const variable = target.slice(1);
    const at = stepOf(shape, variable);
    const withOwnPattern = new Set(
      actions.patterns.routes.flatMap((each) =>
        each.shapes.every(({ isRoot }) => isRoot) ? [] : [actions.find(each.action ?? '')],
      ),
    );
    const withAnyPattern = new Set(actions.patterns.routes.map((each) => actions.find(each.action ?? '')));
    const spelled = [...actions.actions.values()].flatMap((action) => {
      const choice = { action, bindings: { [variable]: action.name }, min: 0 };
      if (this.options.aliases) return [choice];
      if (withOwnPattern.has(action) && route.isBuiltIn) return [];
      const nests = nestsHandler(action);
      const needsNoName =
        action.name === 'index' ? at >= shape.required : route.isBuiltIn && withAnyPattern.has(action);
      // What such an action nests is reached only by the action's name.
      return needsNoName ? (nests ? [{ ...choice, min: shape.shift + 1 }] : []) : [choice];
    });
    return [{ action: actions.find('index'), bindings: { [variable]: null }, min: 0 }, ...spelled];
  }

  #read<T>(handler: HandlerClass, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof BatonError) || !this.options.onMistake) throw error;
      this.options.onMistake(error, handler);
      return undefined;
    }
  }
}
