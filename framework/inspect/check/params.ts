import { didYouMean } from '../../errors/suggest.js';
import type { Action, ActionInput } from '../../handlers/actions/action-table.js';
import type { HandlerClass } from '../../handlers/request-handler.js';
import type { Variable } from '../../pattern/tokens.js';
import type { Route } from '../../routing/route.js';
import type { Locator } from '../locate.js';
import { endpointPath } from '../format/listing.js';
import type { Hop } from '../endpoints/trail.js';
import type { Tree } from '../endpoints/tree.js';
import { finding, type Finding } from './finding.js';

/** One way to an action: the routes from the rule down to its own. */
interface Way {
  routes: Route[];
  path: string;
}

/** Each `@Param` that no pattern supplies, or whose type cannot take what its variable gives. */
export function* checkParams(tree: Tree, locator: Locator): Generator<Finding> {
  for (const [action, { handler, ways }] of waysIn(tree)) {
    const table = tree.classes.get(handler);
    // A variable of one of its own patterns is null where another pattern matched.
    const own = table?.patterns.routes.filter((route) => table.find(route.action ?? '') === action) ?? [];
    for (const input of action.inputs()) {
      if (input.in !== 'path' || input.name === null || input.name.startsWith('$')) continue;
      const { name } = input;
      const fault =
        (namesIn(own).includes(name) ? null : absenceOf(name, input.required, ways)) ??
        ways.map((way) => disagreementOf(name, input, way)).find(Boolean);
      if (fault) {
        const subject = `${handler.name}.${action.name} takes the param "${name}"`;
        yield finding(fault.code, locator.method(handler, action.name), `${subject}${fault.message}`);
      }
    }
  }
}

function waysIn({ endpoints }: Tree): Map<Action, { handler: HandlerClass; ways: Way[] }> {
  const all = new Map<Action, { handler: HandlerClass; ways: Way[] }>();
  const routesOf = (hops: readonly Hop[]): Route[] => hops.flatMap(({ row }) => row?.entry.route ?? []);
  for (const endpoint of endpoints) {
    const { hops } = endpoint;
    // A router with no table may supply any params.
    if (!hops[0]?.row) continue;
    for (const [at, { action, class: handler }] of hops.entries()) {
      if (!action?.bind || !handler) continue;
      const known = all.get(action) ?? { handler, ways: [] };
      known.ways.push({ routes: routesOf(hops.slice(0, at + 1)), path: endpointPath(endpoint) });
      all.set(action, known);
    }
  }
  return all;
}

const namesIn = (routes: readonly Route[]): string[] =>
  routes.flatMap(({ variables, defaults }) => [
    ...variables.map(({ name }) => name),
    ...Object.keys(defaults ?? {}),
  ]);

type Fault = Pick<Finding, 'code' | 'message'>;

/** An optional param may be there for only some of the places where its handler is mounted. */
function absenceOf(name: string, isRequired: boolean, ways: readonly Way[]): Fault | null {
  const lacking = ways.filter(({ routes }) => !namesIn(routes).includes(name));
  const [way] = lacking;
  if (way === undefined || (!isRequired && lacking.length < ways.length)) return null;
  return {
    code: isRequired ? 'unknown-param' : 'absent-param',
    message: `, but no pattern on the way to ${way.path} has $${name}.${didYouMean(name, namesIn(way.routes))}`,
  };
}

/** What each built-in kind of variable gives, the types that can take that, and those that only sometimes do. */
const KINDS: Readonly<Record<string, { gives: string; fits: string[]; doubtful: string[] }>> = {
  int: { gives: 'a number', fits: ['number', 'integer', 'bigint'], doubtful: ['string'] },
  date: { gives: 'a Date', fits: ['Date'], doubtful: [] },
  uuid: { gives: 'text', fits: ['string'], doubtful: [] },
  slug: { gives: 'text', fits: ['string'], doubtful: ['number', 'integer', 'bigint', 'boolean', 'Date'] },
};

function disagreementOf(name: string, input: ActionInput, { routes }: Way): Fault | null {
  const variable = routes.flatMap(({ variables }) => variables).findLast((each) => each.name === name);
  if (variable === undefined) return null;
  const kind = kindOf(variable);
  const written = `$${name}${variable.kind === null ? '' : `<${variable.kind}>`}`;
  if (input.instanceOf !== undefined) {
    if (variable.converter !== null && kind === undefined) return null;
    const message = ` as ${input.instanceOf}, but ${written} gives ${kind?.gives ?? 'text'}. Give it a converter that makes one.`;
    return { code: 'param-type', message };
  }
  const type = typeOf(input.schema);
  if (kind === undefined || type === null || kind.fits.includes(type)) return null;
  return {
    code: kind.doubtful.includes(type) ? 'param-conversion' : 'param-type',
    message: ` as ${type}, but ${written} gives ${kind.gives}. Change one of the two.`,
  };
}

const kindOf = ({ kind }: Variable): (typeof KINDS)[string] | undefined =>
  kind !== null && Object.hasOwn(KINDS, kind) ? KINDS[kind] : undefined;

/** Null where the schema allows several types, or a list, which takes one value too. */
function typeOf({ type, format, pattern }: ActionInput['schema']): string | null {
  if (typeof type !== 'string' || type === 'array') return null;
  // A schema of date text has a pattern too.
  if (format === 'date-time' && pattern === undefined) return 'Date';
  return format === 'bigint' ? 'bigint' : type;
}
