import type { Values } from '../../pattern/match.js';
import type { ControllerFacts, Query, VerbChoice } from '../../routing/dialect-table.js';
import { restfulChoices, type VerbActions } from '../restful.js';
import type { Translated } from './flow-route.js';
import { valueAt } from './nested-values.js';

/** As `RestController` chooses. */
const VERBS: VerbActions = {
  GET: ['show', 'list'],
  POST: ['create', 'create'],
  PUT: ['update', null],
  DELETE: ['delete', null],
};

/** The class's `resourceArgumentName`, or else `resource`, or else the part that ends the route's path. */
export function resourceNameOf({ sections, parts }: Translated, controller: ControllerFacts): string {
  const setting = controller.setting('resourceArgumentName');
  if (typeof setting === 'string') return setting;
  const last = sections
    .flatMap((section) => section.parts)
    .findLast((part) => (part.type === 'text' ? !/^(\/|\.\w*)$/.test(part.text) : part.name !== '@format'));
  const isResource = last?.type === 'variable' && !last.name.startsWith('@');
  return isResource && !parts.some(({ name }) => name === 'resource') ? last.name : 'resource';
}

/** Only the action `index` leaves the choice to the verb. */
export function choicesAt(
  route: Translated,
  params: Readonly<Values>,
  controller: ControllerFacts,
  query: Query,
): VerbChoice[] | null {
  const action = params['@action'] ?? '';
  if (typeof action !== 'string' || !['', 'index'].includes(action.toLowerCase())) return null;
  const name = resourceNameOf(route, controller);
  const has = (...actions: string[]): boolean => actions.some((each) => controller.has(each));
  return restfulChoices({
    verbs: VERBS,
    controller,
    // An ordinary controller has the same writing actions, but with `new` and `edit` for their forms.
    looksRestful: () =>
      controller.setting('resourceArgumentName') !== undefined ||
      route.parts.some((part) => part.name === 'resource') ||
      (has('list') && has('create', 'update', 'delete') && !has('new', 'edit')),
    name,
    inPath: valueAt(params, name.split('.')),
    inQuery: query(name),
  });
}
