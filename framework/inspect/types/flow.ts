import { BatonError } from '../../errors/baton-error.js';
import type { HandlerSource } from '../../director/handler-registry.js';
import type { Setup } from '../../director/setup.js';
import type { Action, ActionTable } from '../../handlers/actions/action-table.js';
import { neededBy } from '../../handlers/actions/by-name.js';
import { nestedOf, nestingOf } from '../../handlers/actions/returns.js';
import type { HandlerClass, NestedClass } from '../../handlers/request-handler.js';
import { DialectTable } from '../../routing/dialect-table.js';
import type { Route } from '../../routing/route.js';
import { mountsOf } from '../endpoints/mounts.js';
import { codeOf, findHandOvers, methodCodeOf, namesMadeIn } from './mentions.js';
import type { Project } from './project.js';
import {
  ANY_NAME,
  either,
  openScope,
  param,
  scopeOf,
  typeOfVariable,
  weightOf,
  within,
  type Scope,
} from './scope.js';

/** What is known of a class that requests reach. */
export interface Reached {
  actions: ActionTable;
  /** The params with which each action can run. */
  scopes: Map<string, Scope>;
  /** The rules that lead to it. */
  rules: Set<Route>;
  /** What makes its links: its own patterns, the rules too where they choose the action, or a router. */
  linker: 'patterns' | 'rules' | 'router';
}

const UNKNOWN = openScope('unknown');

export const isSubclass = (sub: NestedClass, parent: NestedClass): boolean => sub.prototype instanceof parent;

/**
 * Carries the params from the rules down through every handler, until nothing changes. Unlike the list of
 * endpoints, this ends soon where classes return one another, and follows them all the way round.
 */
export class ParamFlow {
  readonly reached = new Map<HandlerClass, Reached>();
  /** Classes that nothing was seen to lead to. Any params may be there. */
  readonly strays: HandlerClass[] = [];
  readonly #arrivals = new Map<NestedClass, Scope>();
  readonly #declared = new Set<NestedClass>();
  readonly #byName = new Map<string, HandlerClass[]>();

  constructor(
    private readonly setup: Setup,
    project: Project,
  ) {
    const exported = [...project.classes.keys()];
    for (const each of exported) this.#byName.set(each.name, [...this.#named(each.name), each]);
    this.#followRouters(project);
    for (const { name, action } of project.sources.flatMap((source) => [...findHandOvers(source)])) {
      const registered = setup.handlers.find(name);
      for (const handler of registered ? this.#classesOf(registered) : this.#named(name)) {
        const { actions } = this.#reach(handler, 'rules');
        for (const each of action === null ? actions.actions.keys() : [action])
          this.#perform(handler, actions.find(each), UNKNOWN);
      }
    }
    this.#enterStrays(exported.filter((each) => !exported.some((sub) => isSubclass(sub, each))));
  }

  #named(name: string): HandlerClass[] {
    return this.#byName.get(name) ?? [];
  }

  /** A bare factory is taken to make the class that it names, or else the one whose name it has. */
  #classesOf(source: HandlerSource): HandlerClass[] {
    const made = namesMadeIn(codeOf(source.create)).flatMap((name) => this.#named(name));
    const declared = source.class;
    if (declared !== null) return [declared, ...made.filter((each) => isSubclass(each, declared))];
    return made.length > 0 ? made : this.#named(source.name);
  }

  #followRouters(project: Project): void {
    const mounts = mountsOf(this.setup);
    for (const mount of mounts) {
      if (!('source' in mount)) continue;
      const row = mount.trail.hops[0]?.row ?? null;
      const isNative = row !== null && !(row.table instanceof DialectTable);
      // The convention router reads names from the URL, and a dialect has wildcards and nested values.
      const scope = row
        ? new Map([...(isNative ? [] : UNKNOWN), ...scopeOf(row.entry.route)])
        : openScope('string');
      for (const handler of this.#classesOf(mount.source)) {
        const linker = !isNative ? 'router' : mount.action === null ? 'patterns' : 'rules';
        const { actions, rules } = this.#reach(handler, linker);
        if (row) rules.add(row.entry.route);
        if (mount.action === null) this.#enter(handler, scope);
        else {
          const action = mount.isAllowed ? actions.findOrAllow(mount.action) : actions.find(mount.action);
          for (const each of action && row === null ? checkedScopes(action, scope) : [scope])
            this.#perform(handler, action, each);
        }
      }
    }
    if (mounts.some((mount) => mount.trail.hops.length === 0)) this.#followOwnRouters(project);
  }

  /** A router that decides for each request may make any class that the app makes outside its handlers and factories. */
  #followOwnRouters({ sources, classes }: Project): void {
    const factories = [...this.setup.handlers.entries.values()].map(({ create }) => create);
    const explained = namesMadeIn(
      [...new Set([...classes.keys(), ...this.reached.keys(), ...factories])].map(codeOf).join(),
    );
    const all = namesMadeIn(sources.join());
    const count = (names: string[], name: string): number => names.filter((each) => each === name).length;
    for (const handler of [...this.reached.keys()])
      if (count(all, handler.name) > count(explained, handler.name)) this.#enter(handler, new Map());
  }

  /** A subclass may stand where `returns` names its parent. Of the others, those that no stray nests go first. */
  #enterStrays(leaves: HandlerClass[]): void {
    const all = leaves.flatMap((each) => (this.reached.has(each) ? [] : [each]));
    const nested = new Set(
      all.flatMap((each) => namesMadeIn(codeOf(each)).filter((name) => name !== each.name)),
    );
    for (const handler of all.sort((a, b) => Number(nested.has(a.name)) - Number(nested.has(b.name)))) {
      if (this.reached.has(handler)) continue;
      const parent = [...this.#declared].find((each) => isSubclass(handler, each));
      try {
        this.#enter(handler, (parent && this.#arrivals.get(parent)) ?? UNKNOWN);
      } catch (error) {
        // It may be meant for another Director, with other converters.
        if (!(error instanceof BatonError)) throw error;
      }
      if (parent === undefined) this.strays.push(handler);
    }
  }

  #reach(handler: HandlerClass, linker: Reached['linker'] = 'patterns'): Reached {
    const known = this.reached.get(handler) ?? {
      actions: this.setup.actionsOf(handler),
      scopes: new Map(),
      rules: new Set(),
      linker,
    };
    if (known.linker === 'patterns' || linker === 'router') known.linker = linker;
    this.reached.set(handler, known);
    return known;
  }

  /** `owner` is a handler's class, or one that has a handler, such as a form. */
  #enter(owner: NestedClass, scope: Scope): void {
    const handler = nestedOf(owner).class;
    const earlier = this.#arrivals.get(owner);
    const arrival = either(earlier, scope);
    if (handler === null || (earlier && weightOf(earlier) === weightOf(arrival))) return;
    const { actions } = this.#reach(handler);
    this.#arrivals.set(owner, arrival);
    for (const route of actions.patterns.routes) {
      for (const [action, own] of choicesOf(actions, route))
        this.#perform(owner, action, within(arrival, own));
    }
  }

  #perform(owner: NestedClass, action: Action | undefined, scope: Scope): void {
    const handler = nestedOf(owner).class;
    if (action === undefined || handler === null) return;
    const { actions, scopes } = this.#reach(handler);
    if (!actions.hasMethod(action.name)) return;
    scopes.set(action.name, either(scopes.get(action.name), scope));
    if (action.returns === 'response') return;

    const declaredBy = (each: Action): NestedClass[] =>
      nestingOf(each, owner)?.classes.map(({ declared }) => declared) ?? [];
    const declared = declaredBy(action);
    const made = namesMadeIn(methodCodeOf(handler, action.name)).flatMap((name) => this.#named(name));
    // An action may make a class only to render it. If another action declares that class, it is mounted there.
    const undeclared = made.filter(
      (each) => ![...actions.actions.values()].flatMap(declaredBy).includes(each),
    );
    for (const each of declared) this.#declared.add(each);
    for (const each of [...declared, ...undeclared]) this.#enter(each, scope);
  }
}

/** The actions that a pattern can choose, each with what the pattern then captures. */
function choicesOf(actions: ActionTable, route: Route): [Action | undefined, Scope][] {
  const captured = scopeOf(route);
  if (route.actionSlot === null) return [[actions.find(route.action ?? 'index'), captured]];
  const variable = route.variables[route.actionSlot];
  if (variable === undefined) return [[actions.find('index'), captured]];

  const named = new Map(captured).set(variable.name, param(true, typeOfVariable(variable)));
  const choices = [...actions.actions.values()].flatMap((action) =>
    checkedScopes(action, named).map((scope): [Action, Scope] => [action, scope]),
  );
  const index = actions.find('index');
  const isOpen =
    index?.byName === 'open' || (index?.byName === 'checked' && index.methods?.includes('GET') !== false);
  if (!isOpen || captured.get(variable.name)?.isSure) return choices;
  // A URL that ends before the action's name has none of the variables after it either.
  const isPlain = route.shapes.length === 1 && route.shapes[0]?.steps.every(({ type }) => type !== 'parts');
  const absent = isPlain ? route.variables.slice(route.actionSlot) : [];
  return [
    ...choices,
    [index, new Map([...captured, ...absent.map(({ name }) => [name, param(false)] as const)])],
  ];
}

/** What `admitByName` makes of a match that has an action's name: one scope for each way to be let in. */
function checkedScopes(action: Action, captured: Scope): Scope[] {
  if (action.byName === 'closed' || (action.byName === 'nesting' && action.returns === 'response')) return [];
  if (action.byName !== 'checked') return [captured];
  const mayHave = ({ name }: { name: string }): boolean => captured.has(name) || captured.has(ANY_NAME);
  return action.routes
    .filter((route) => neededBy(route).every(mayHave))
    .map((route) => {
      const converted = route.variables.filter(mayHave).map((each) => {
        const isSure = neededBy(route).includes(each) || captured.get(each.name)?.isSure === true;
        return [each.name, param(isSure, typeOfVariable(each))] as const;
      });
      return new Map([...captured, ...converted]);
    });
}
