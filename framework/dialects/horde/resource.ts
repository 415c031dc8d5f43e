import type { Values } from '../../pattern/match.js';
import { isAbsent, mapOf, stringOf, warnOfUnknown, type Warn } from '../settings.js';

/** An alias is a second spelling of a URL. It is served, but no link has it. */
export type Connect = (name: string | null, path: string, options: Values, isAlias?: boolean) => void;

const OPTIONS = ['controller', 'collection', 'member', 'new', 'pathPrefix', 'namePrefix', 'parentResource'];

const trimSlashes = (path: string): string => path.replace(/^\/|\/$/g, '');

/** Connects the routes of `resource()`, in Horde's order. */
export function resource(
  member: string,
  collection: string,
  options: Values,
  connect: Connect,
  warn: Warn,
): void {
  warnOfUnknown(options, OPTIONS, warn);
  const parent = isAbsent(options.parentResource) ? null : mapOf('"parentResource"', options.parentResource);
  const parentMember = parent ? stringOf('the "memberName" of "parentResource"', parent.memberName) : '';
  const parentPath = parent
    ? `${stringOf('the "collectionName" of "parentResource"', parent.collectionName)}/:${parentMember}_id`
    : '';
  const pathPrefix = stringOf('"pathPrefix"', options.pathPrefix ?? parentPath);
  const namePrefix = stringOf('"namePrefix"', options.namePrefix ?? (parent ? `${parentMember}_` : ''));
  const path = [pathPrefix, collection].map(trimSlashes).filter(Boolean).join('/');
  const controller = stringOf('"controller"', options.controller ?? trimSlashes(collection));

  const add = (name: string | null, at: string, action: string, verb: string, more: Values = {}): void => {
    const settings = { controller, action, conditions: verb === 'ANY' ? {} : { method: [verb] }, ...more };
    connect(name && namePrefix + name, at, settings);
    // The manual, like older versions, has `/messages/1;edit` for `/messages/1/edit`.
    if (name !== null && action !== 'new' && at !== path && at.endsWith(`/${action}`)) {
      const base = at.slice(0, -action.length - 1);
      for (const alias of [base, `${base}.:(format)`]) connect(null, `${alias};${action}`, settings, true);
    }
    connect(name && `formatted_${namePrefix}${name}`, `${at}.:(format)`, settings);
  };
  // The first action of any other verb answers at the path itself, as `create` and `update` do.
  const addAll = (
    at: string,
    noun: string,
    actions: Map<string, string[]>,
    named: readonly string[],
    more?: Values,
  ): void => {
    for (const [verb, list] of actions) {
      const [primary, others] = named.includes(verb) ? [undefined, list] : [list[0], list.slice(1)];
      for (const action of others) add(`${action}_${noun}`, `${at}/${action}`, action, verb, more);
      if (primary !== undefined) add(null, at, primary, verb, more);
    }
  };

  addAll(path, collection, byVerb('collection', options, {}, { POST: 'create' }), ['GET', 'ANY']);
  add(collection, path, 'index', 'GET');
  for (const [verb, actions] of byVerb('new', options, { new: 'GET' })) {
    for (const action of actions) {
      if (action === 'new') add(`new_${member}`, `${path}/new`, action, verb);
      else add(`${action}_new_${member}`, `${path}/new/${action}`, action, verb);
    }
  }
  const ofMember = { requirements: { id: '[\\w-]+' } };
  const actions = byVerb('member', options, { edit: 'GET' }, { PUT: 'update', DELETE: 'delete' });
  addAll(`${path}/:(id)`, member, actions, ['GET', 'POST', 'ANY'], ofMember);
  add(member, `${path}/:(id)`, 'show', 'GET', ofMember);
}

/** The actions under an option by their verb, with those that every resource has. `firsts` lead their verb. */
function byVerb(
  option: string,
  options: Values,
  always: Values,
  firsts: Record<string, string> = {},
): Map<string, string[]> {
  const actions = new Map<string, string[]>();
  for (const [action, written] of Object.entries({ ...mapOf(`"${option}"`, options[option]), ...always })) {
    const verb = stringOf(`the verb of "${action}"`, written).toUpperCase();
    actions.set(verb, [...(actions.get(verb) ?? []), action]);
  }
  for (const [verb, action] of Object.entries(firsts))
    actions.set(verb, [action, ...(actions.get(verb) ?? [])]);
  return actions;
}
