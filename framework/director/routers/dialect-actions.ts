import type { Action, ActionTable } from '../../handlers/actions/action-table.js';
import type { HandlerServices } from '../../handlers/services.js';
import type { ControllerFacts, DialectTable, Query, VerbChoice } from '../../routing/dialect-table.js';
import type { Found } from '../../routing/find.js';
import type { ControllerNames } from './controller-names.js';
import type { HandlerSource } from '../handler-registry.js';

/** What a dialect's match leads to, for some verbs. */
export interface Destination extends VerbChoice {
  source: HandlerSource;
  /** Null where a factory hides the class, or there is no name. */
  action: Action | null;
}

export interface ServedTable {
  table: DialectTable;
  names: ControllerNames;
  services: Pick<HandlerServices, 'actionsOf'>;
}

/** The first that has the request's verb counts. There is none if the router lacks the handler, or that the action. */
export function destinationsOf(
  { table, names, services }: ServedTable,
  match: Found,
  query: Query = () => null,
  target = table.targetOf(match),
): Destination[] {
  const source = target && names.find(target.controllers);
  if (!target || !source) return [];
  const forAnyVerb = { methods: null, name: target.action };
  if (source.class === null) return [{ ...forAnyVerb, source, action: null }];
  const actions = services.actionsOf(source.class);
  const choices = table.choicesByVerb(match, factsOf(actions), query) ?? [forAnyVerb];
  return choices.flatMap((choice) => {
    const action = choice.name === null ? null : offered(actions, choice.name);
    return action === undefined ? [] : [{ ...choice, source, action }];
  });
}

export const factsOf = (actions: ActionTable): ControllerFacts => ({
  has: (name) => offered(actions, name) !== undefined,
  setting: (name): unknown => Reflect.get(actions.handler, name),
});

/** Every class lists `index`, whether or not it has one. */
function offered(actions: ActionTable, name: string): Action | undefined {
  const action = actions.find(name);
  return action?.name !== 'index' || 'index' in actions.handler.prototype ? action : undefined;
}
