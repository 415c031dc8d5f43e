import type { Action, ActionTable } from '../../handlers/actions/action-table.js';
import type { ControllerFacts, DialectTable, Query, VerbChoice } from '../../routing/dialect-table.js';
import type { Found } from '../../routing/find.js';
import type { ControllerNames } from './controller-names.js';
import type { HandlerSource } from '../handler-registry.js';
import type { Setup } from '../setup.js';

/** What a dialect's match leads to, for some verbs. */
export interface Destination extends VerbChoice {
  source: HandlerSource;
  /** Null where a factory hides the class, or there is no name. */
  action: Action | null;
}

export interface ServedTable {
  table: DialectTable;
  names: ControllerNames;
  setup: Setup;
}

/** The first that has the request's verb counts. There is none if the router lacks the handler, or that the action. */
export function destinationsOf(
  { table, names, setup }: ServedTable,
  match: Found,
  query: Query = () => null,
  target = table.targetOf(match),
): Destination[] {
  const source = target && names.find(target.controllers);
  if (!target || !source) return [];
  const forAnyVerb = { methods: null, name: target.action };
  if (source.class === null) return [{ ...forAnyVerb, source, action: null }];
  const actions = setup.actionsOf(source.class);
  const choices = table.choicesByVerb(match, factsOf(actions), query) ?? [forAnyVerb];
  return choices.flatMap((choice) => {
    const action = choice.name === null ? null : actions.offered(choice.name);
    return action === undefined ? [] : [{ ...choice, source, action }];
  });
}

export const factsOf = (actions: ActionTable): ControllerFacts => ({
  has: (name) => actions.offered(name) !== undefined,
  setting: (name): unknown => Reflect.get(actions.handler, name),
});
