import { readMethods } from '../pattern/methods.js';
import type { Values } from '../pattern/match.js';
import type { ControllerFacts, VerbChoice } from '../routing/dialect-table.js';
import { isAbsent } from './settings.js';

/** For each verb, the action for one resource and that for the collection. Null makes it a bad request. */
export type VerbActions = Readonly<Record<string, readonly [member: string, collection: string | null]>>;

export interface Restful {
  verbs: VerbActions;
  controller: ControllerFacts;
  /** For a controller that also has `index`: whether its other actions show it to be RESTful. */
  looksRestful(): boolean;
  /** The param that identifies the resource. */
  name: string;
  inPath: unknown;
  inQuery: string | null;
}

/** No page is asked for with these, so `index` does not answer them where there is a better action. */
const CHANGING = ['PUT', 'PATCH', 'DELETE'];

export const isGiven = (value: unknown): boolean => !isAbsent(value) && value !== '' && value !== false;

/**
 * The actions of a RESTful controller, or null for an ordinary one. PHP tells them apart by their base class. Here
 * `static restful` does, or else the actions that the class lists.
 */
export function restfulChoices(restful: Restful): VerbChoice[] | null {
  const { verbs, controller, name, inPath, inQuery } = restful;
  const declared = controller.setting('restful');
  const lists = (action: string | null): boolean => action !== null && controller.has(action);
  if (declared === false || (declared !== true && !Object.values(verbs).flat().some(lists))) return null;

  const hasIndex = controller.has('index');
  const isSure = declared === true || !hasIndex || restful.looksRestful();
  const params: Values | undefined = !isGiven(inPath) && isGiven(inQuery) ? { [name]: inQuery } : undefined;
  const isMember = isGiven(inPath) || params !== undefined;
  const choices = Object.entries(verbs).flatMap(([verb, [member, collection]]) => {
    const action = isMember ? member : collection;
    const isServed = lists(action ?? member) && (isSure || CHANGING.includes(verb));
    return isServed ? [{ methods: readMethods(verb), name: action, params }] : [];
  });
  return hasIndex ? [...choices, { methods: isSure ? readMethods('GET') : null, name: 'index' }] : choices;
}
