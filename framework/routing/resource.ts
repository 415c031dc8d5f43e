import { BatonError, describe } from '../errors/baton-error.js';
import { checkOptionNames } from '../errors/options.js';
import type { Values } from '../pattern/match.js';
import { readMethods } from '../pattern/methods.js';
import { isMap } from './rule-options.js';

export interface ResourceRoute {
  action: string;
  /** Below the rule's own pattern. */
  path: string;
  methods: readonly string[] | null;
  /** A standard action answers its own URL alone, so `DELETE orders/7/anything` deletes nothing. */
  isStandard: boolean;
}

export interface Resource {
  routes: ResourceRoute[];
  /** The segment of an item, under which the rule's children go. */
  parentSegment: string;
}

const OPTIONS = ['member', 'collection', 'only', 'except', 'param', 'parentParam'];

export function readResource(options: Values, pattern: string): Resource {
  checkOptionNames('a resource', options, OPTIONS);

  const param = variableIn(options, 'param') ?? 'ID';
  const item = `$${param}!`;
  const standard: [string, string, string][] = [
    ['index', '', 'GET'],
    ['create', '', 'POST'],
    ['new', 'new', 'GET'],
    ['show', item, 'GET'],
    ['edit', `${item}/edit`, 'GET'],
    ['update', item, 'PUT PATCH'],
    ['delete', item, 'DELETE'],
  ];
  const names = standard.map(([action]) => action);
  const only = actionsIn(options, 'only', names) ?? names;
  const except = actionsIn(options, 'except', names) ?? [];
  const further = [...furtherIn(options, 'collection', ''), ...furtherIn(options, 'member', `${item}/`)];
  const routes = standard
    .filter(([action]) => only.includes(action) && !except.includes(action))
    .filter(([action]) => !further.some((route) => route.action === action))
    .map(([action, path, verbs]) => ({ action, path, methods: readMethods(verbs), isStandard: true }));

  const parentParam = variableIn(options, 'parentParam') ?? singular(pattern) + param;
  return { routes: [...further, ...routes], parentSegment: `$${parentParam}!` };
}

function variableIn(options: Values, key: string): string | null {
  const value = options[key] ?? null;
  if (value === null) return null;
  if (typeof value !== 'string')
    throw new BatonError(`"${key}" must be a name such as "ID<int>", not ${describe(value)}.`);
  return value.replace(/^\$|!$/g, '');
}

function actionsIn(options: Values, key: string, known: string[]): string[] | null {
  if ((options[key] ?? null) === null) return null;
  return [options[key]].flat().map((action) => {
    if (typeof action === 'string' && known.includes(action)) return action;
    throw new BatonError(`"${key}" takes ${known.join(', ')}; not ${describe(action)}.`);
  });
}

function furtherIn(options: Values, key: string, prefix: string): ResourceRoute[] {
  const actions = options[key] ?? {};
  if (!isMap(actions))
    throw new BatonError(`"${key}" must be a map of action to verb, such as { cancel: POST }.`);
  return Object.entries(actions).map(([action, verbs]) => ({
    action,
    path: prefix + action,
    methods: verbs === '*' ? null : readMethods(verbs),
    isStandard: false,
  }));
}

/** `api/line-items` gives `LineItem`. Regular English plurals only: `parentParam` names any other. */
function singular(pattern: string): string {
  const words = (pattern.split('/').findLast(Boolean) ?? 'parent').match(/[a-z\d]+/gi) ?? ['parent'];
  return words
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('')
    .replace(/ies$|(?<=ss|x|ch|sh)es$|(?<!s)s$/, (ending) => (ending === 'ies' ? 'y' : ''));
}
