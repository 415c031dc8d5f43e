import { CATCH_ALL, RULES } from '../../director/routers/router-chain.js';
import { destinationsOf } from '../../director/routers/dialect-actions.js';
import type { ActionTable } from '../../handlers/actions/action-table.js';
import { classOf, type Guard, type RequestHandler } from '../../handlers/request-handler.js';
import { Path, routablePath } from '../../pattern/path.js';
import type { Found } from '../../routing/find.js';
import type { RouteTable } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import type { Locator } from '../locate.js';
import { guardText } from '../endpoints/declared.js';
import type { Note, Stage } from './explanation.js';
import { nearMisses, type Miss, type Visit } from './near-misses.js';
import type { RecordedEvent, Recorder } from './recorder.js';
import type { DryRunStubs } from './dry-run.js';
import { DialectRouter } from '../../director/routers/dialect.js';
import { matchShape } from '../../pattern/match.js';
import type { Setup } from '../../director/setup.js';

/** A stage, with what is needed to say why a request ended there. */
export interface StageDetails {
  stage: Stage;
  events: [RecordedEvent, ...RecordedEvent[]];
  path: Path;
  /** Null for a router. */
  actions: ActionTable | null;
  match: Found | null;
  misses: Miss[];
}

/** Cuts the events of a request at each router, handler and forward. */
export function stagesOf(setup: Setup, { events, stubs }: Recorder, locator: Locator | null): StageDetails[] {
  const groups: StageDetails['events'][] = [];
  for (const recorded of events) {
    if (['router', 'handler', 'forward'].includes(recorded.event.type)) groups.push([recorded]);
    else groups.at(-1)?.push(recorded);
  }
  const steps = groups.map((group) => stageOf(group, setup, stubs, locator));
  for (const [index, step] of steps.entries()) {
    const next = steps[index + 1]?.events[0];
    if (step.stage.type === 'router')
      noteClaim(step, next?.event.type === 'handler' && !next.noRouteTried ? next.position : null, setup);
  }
  return steps;
}

/** A router may claim a request with no pattern, and a dialect may match one that it then cannot serve. */
function noteClaim({ stage, match, path }: StageDetails, handedOverAt: number | null, setup: Setup): void {
  const { table: router, router: given } = setup.routers.find(({ name }) => name === stage.name) ?? {};
  if (match === null && handedOverAt !== null) {
    const candidates = given?.describeRoutes ? (router?.table.index.candidates(path, 0) ?? []) : [];
    const [described] = candidates.flatMap(({ route, shape }) => matchShape(route, shape, path, 0) ?? []);
    const consumed = path.segments.slice(0, handedOverAt);
    const bare = { type: 'match', pattern: null, source: null, name: null, params: {} } as const;
    if (described) stage.notes = [];
    stage.notes.unshift({ ...(described ? matchNote(described, null) : bare), consumed });
  }
  if (match === null || handedOverAt !== null || !(router instanceof DialectRouter)) return;
  if (destinationsOf(router, match).length > 0) return;
  const target = router.table.targetOf(match);
  const source = target && router.names.find(target.controllers);
  const lack = source
    ? `"${target.action}" is not in ${source.name}.allowed_actions`
    : `the router has no handler named "${target?.controllers[0] ?? ''}"`;
  stage.notes[0] = {
    type: 'miss',
    pattern: match.route.pattern.source,
    source: match.route.source,
    reason: `fits, but ${lack}`,
  };
}

function stageOf(
  events: StageDetails['events'],
  setup: Setup,
  stubs: DryRunStubs | null,
  locator: Locator | null,
): StageDetails {
  const [{ event: opening, url, method, position }] = events;
  const path = pathOf(url, setup.settings.extensions);
  const handler = opening.type === 'handler' ? (opening.handler as RequestHandler) : null;
  const actions = handler && setup.actionsOf(classOf(handler));
  const start = handler ? position : 0;
  const name = handler
    ? handler.constructor.name || '(anonymous)'
    : opening.type === 'forward'
      ? opening.to
      : (opening as { name: string }).name;

  const rules = events.flatMap(({ event }) => (event.type === 'rule' ? [event] : []));
  const match = (rules.findLast(({ outcome }) => outcome === 'matched')?.match ?? null) as Found | null;
  // A handler whose action was chosen for it never looks into its own table.
  const table = actions
    ? rules.length > 0
      ? actions.patterns
      : null
    : opening.type === 'router'
      ? routersTable(setup, name)
      : null;
  const tried: Visit['tried'] = new Map();
  for (const { route, outcome } of rules) if (outcome !== 'path') tried.set(route as Route, outcome);
  const misses = table ? nearMisses({ table, path, start, method, tried }) : [];

  const sourceOf = (route: Route): string | null =>
    route.source ??
    (name === RULES || name === CATCH_ALL ? locator?.rule(route.pattern.source) : null) ??
    null;
  // The second look into the rules has nothing new to say of those that lost the first.
  const news = misses.filter(({ route }) => handler !== null || name !== CATCH_ALL || tried.has(route));
  const notes: Note[] = [
    ...(match ? [matchNote(match, sourceOf(match.route))] : []),
    ...news.map(({ route, reason }): Note => ({
      type: 'miss',
      pattern: route.pattern.source,
      source: sourceOf(route),
      reason,
    })),
    ...(actions ? actionNotes(events, actions, locator) : []),
  ];
  const stage = {
    type: opening.type as Stage['type'],
    name,
    via: handler ? stubs?.viaOf(handler) : undefined,
    remaining: opening.type === 'forward' ? '' : path.textFrom(start),
    notes,
  };
  return { stage, events, path, actions, match, misses };
}

function routersTable(setup: Setup, name: string): RouteTable | null {
  if (name === RULES || name === CATCH_ALL) return setup.rules.table;
  return setup.routers.find((each) => each.name === name)?.table?.table ?? null;
}

const pathOf = (url: string, extensions: readonly string[]): Path =>
  routablePath(url, extensions) ?? new Path('/');

/** Params are shown as the URL spelled them: what a converter loaded may be large, or secret. */
function matchNote(match: Found, source: string | null): Note & { type: 'match' } {
  const { route, path, start, end, shape, texts, rest } = match;
  const defaults = Object.entries(match.defaults ?? {}).filter(
    ([, value]) => typeof value !== 'object' && typeof value !== 'function',
  );
  const params = [
    ...defaults.map(([name, value]) => [name, String(value)]),
    ...shape.names.flatMap((name, slot) => (typeof texts[slot] === 'string' ? [[name, texts[slot]]] : [])),
    ...(shape.rest === 'numbered' ? rest.map((text, index) => [`$${index + 1}`, text]) : []),
  ];
  return {
    type: 'match',
    pattern: route.pattern.source,
    source,
    name: route.name,
    consumed: path.segments.slice(start, end),
    params: Object.fromEntries(params) as Record<string, string>,
  };
}

function actionNotes(
  events: readonly RecordedEvent[],
  actions: ActionTable,
  locator: Locator | null,
): Note[] {
  let name = '';
  return events.flatMap(({ event }): Note[] => {
    if (event.type === 'leftover') return [event];
    if (event.type === 'guard')
      return [{ type: 'guard', guard: guardText(event.guard as Guard, name) ?? '', passed: event.passed }];
    if (event.type !== 'action') return [];
    name = actions.find(event.name)?.name ?? event.name;
    const source = event.outcome === 'found' ? (locator?.method(actions.handler, name) ?? null) : null;
    return [{ type: 'action', name, outcome: event.outcome, source }];
  });
}
