import { own, type Values } from '../../pattern/match.js';
import type { ControllerFacts, Query, VerbChoice } from '../../routing/dialect-table.js';
import { isGiven, restfulChoices, type VerbActions } from '../restful.js';
import type { Chain } from './chain.js';

/** As `AbstractRestfulController` chooses. */
const VERBS: VerbActions = {
  GET: ['get', 'getList'],
  POST: ['create', 'create'],
  PUT: ['update', 'replaceList'],
  PATCH: ['patch', 'patchList'],
  DELETE: ['delete', 'deleteList'],
};

/** Only a match that gives no action leaves the choice to the verb. */
export function choicesAt(
  chain: Chain,
  params: Readonly<Values>,
  controller: ControllerFacts,
  query: Query,
): VerbChoice[] | null {
  if (isGiven(params.action)) return null;
  const setting = controller.setting('identifierName');
  const name = typeof setting === 'string' ? setting : 'id';
  return restfulChoices({
    verbs: VERBS,
    controller,
    looksRestful: () => !chain.captures('action') || controller.has('get') || controller.has('getList'),
    name,
    inPath: own(params, name),
    inQuery: query(name),
  });
}
