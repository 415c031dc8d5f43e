import { withHandle } from '../../director/dev-mode.js';
import { Dispatcher } from '../../director/serve/dispatcher.js';
import type { Responder } from '../../hosts/responder.js';
import { testRequest, type TestOptions } from '../../hosts/test.js';
import { titleOf } from '../../http/http-error.js';
import type { HTTPResponse } from '../../http/response.js';
import { Route } from '../../routing/route.js';
import type { Locator } from '../locate.js';
import { diagnose } from './diagnosis.js';
import type { Explanation, Outcome, Stage } from './explanation.js';
import { Recorder } from './recorder.js';
import { stagesOf } from './stages.js';
import { CannotKnow, DryRunStubs } from './dry-run.js';
import type { Setup } from '../../director/setup.js';

export interface ExplainOptions extends TestOptions {
  locator?: Locator;
  /** The mount prefix, where the request that is explained came through no host that has one. */
  basePath?: string;
}

/** How a request was answered. */
export type Verdict = Pick<HTTPResponse, 'status' | 'getHeader'>;

/** Actions that each declare several classes multiply the dry runs. */
const MAX_DRY_RUNS = 200;

/** Sends a request through the real dispatcher, actions and all. */
export async function explainRun(setup: Setup, url: string, options: ExplainOptions): Promise<Explanation> {
  const [recorder, response] = await record(setup, url, options, null);
  return explanationOf(setup, recorder, response, options);
}

/**
 * Sends a request through the real dispatcher, with stand-ins for the handlers. Where an action declares several
 * classes, each is tried until one takes the rest of the URL.
 */
export async function explainDryRun(
  setup: Setup,
  url: string,
  options: ExplainOptions,
): Promise<Explanation> {
  let best: Explanation | null = null;
  let choices: number[] | null = [];
  for (let count = 1; ; count++) {
    const chosen: number[] = choices;
    const stubs = new DryRunStubs(setup, chosen);
    const [recorder, response] = await record(setup, url, options, stubs);
    const explanation = explanationOf(setup, recorder, response, options);
    if (best === null || promiseOf(explanation) > promiseOf(best)) best = explanation;
    choices = nextChoices(chosen, stubs.forks);
    if (choices === null || best.outcome.type === 'action' || count === MAX_DRY_RUNS) return best;
  }
}

/** An answer beats an unknown, which beats a refusal. Of those, the one that got furthest or has most to suggest. */
function promiseOf({ outcome, stages, hints }: Explanation): number {
  const rank =
    outcome.type === 'action' ? 3 : outcome.type === 'unknown' ? 2 : outcome.status === 404 ? 0 : 1;
  return rank * 1e6 + stages.length * 10 + hints.filter(({ url }) => url !== null).length;
}

/** Counts up, like an odometer whose wheels have as many places as their forks. */
function nextChoices(choices: readonly number[], forks: readonly number[]): number[] | null {
  const made = forks.map((_, index) => choices[index] ?? 0);
  const wheel = made.findLastIndex((choice, index) => choice + 1 < (forks[index] ?? 0));
  return wheel < 0 ? null : [...made.slice(0, wheel), (made[wheel] ?? 0) + 1];
}

async function record(
  setup: Setup,
  url: string,
  options: TestOptions,
  stubs: DryRunStubs | null,
): Promise<[Recorder, HTTPResponse]> {
  const dispatcher = new Dispatcher(setup, stubs ?? undefined);
  let recorder: Recorder | undefined;
  const handle: Responder['handle'] = (request, mayDecline) => {
    recorder = new Recorder(request, stubs);
    return dispatcher.handle(request, mayDecline);
  };
  const response = await testRequest(withHandle(dispatcher, handle), url, options);
  return [recorder as Recorder, response];
}

export function explanationOf(
  setup: Setup,
  recorder: Recorder,
  verdict: Verdict,
  { locator, basePath = recorder.request.basePath }: ExplainOptions = {},
): Explanation {
  const { request, events, stubs } = recorder;
  const all = stagesOf(setup, recorder, locator ?? null);
  const steps = all.filter((step) => !step.events[0].noRouteTried);
  const [error = null] = events.flatMap(({ event }) => (event.type === 'error' ? [event.error] : []));
  const reached = steps.flatMap(({ stage }) =>
    stage.notes.flatMap((note) =>
      note.type === 'action' && note.outcome === 'found' ? [`${stage.name}.${note.name}`] : [],
    ),
  );
  const action = reached.at(-1) ?? null;
  const { status } = verdict;
  const noRouteTried = request.routing.noRouteTried;
  const isRefused = (status >= 400 || noRouteTried) && !(error instanceof CannotKnow);
  const refusal = {
    setup,
    status: noRouteTried ? 404 : status,
    allow: verdict.getHeader('allow'),
    error,
    basePath,
  };
  const diagnosis = isRefused ? diagnose(steps, refusal) : null;

  const noRoute: Stage[] = noRouteTried ? [{ type: 'no-route', name: '', remaining: '', notes: [] }] : [];
  const assumptions = [...(stubs?.assumptions ?? [])];
  for (const { match, stage } of stubs ? steps : []) {
    if (stage.type === 'router' && match?.route instanceof Route && match.route.middleware.length > 0)
      assumptions.push(`the middleware of '${match.route.pattern.source}' lets the request through`);
  }
  if (stubs && status === 404 && setup.options.noRoute?.length)
    assumptions.push('the no-route handlers do not redirect it');
  return {
    method: events[0]?.method ?? request.method,
    url: basePath + request.originalUrl,
    ran: stubs === null,
    stages: [
      ...steps.map(({ stage }) => stage),
      ...noRoute,
      ...all.slice(steps.length).map(({ stage }) => stage),
    ],
    outcome: outcomeOf(verdict, action, error, stubs, diagnosis?.cause ?? null),
    hints: diagnosis?.hints ?? [],
    assumptions,
  };
}

function outcomeOf(
  verdict: Verdict,
  action: string | null,
  error: Error | null,
  stubs: DryRunStubs | null,
  cause: string | null,
): Outcome {
  const { status } = verdict;
  if (error instanceof CannotKnow) return { type: 'unknown', status: null, action, text: error.message };
  if (cause !== null) return { type: 'response', status, action, text: cause };
  if (stubs?.ending) {
    const doubt =
      stubs.ending === 'undeclared'
        ? ' It does not declare what it returns, so it may pass the request on.'
        : '';
    return { type: 'action', status: null, action, text: `${action ?? ''} would answer.${doubt}` };
  }
  const [location, allow] = [verdict.getHeader('location'), verdict.getHeader('allow')];
  if (status >= 300 && location !== null)
    return { type: 'response', status, action, text: `Redirects to ${location}` };
  const text =
    allow !== null ? `Allows ${allow}.` : action === null ? 'No action was needed.' : `${action} answered.`;
  return { type: 'response', status, action, text };
}

/** A URL as the Director gets it, whether or not it was written with the prefix under which that is mounted. */
export function withoutBase(url: string, basePath: string): string {
  const [, origin = '', path = ''] = /^(https?:\/\/[^/?#]*)?(.*)$/is.exec(url) ?? [];
  const hasBase = path.startsWith(basePath) && /^([/?#]|$)/.test(path.slice(basePath.length));
  return origin + (hasBase ? path.slice(basePath.length) : path);
}

/** `404 Not Found`, or what a dry run can say in its place. */
export function outcomeTitle({ type, status }: Outcome): string {
  return status !== null ? `${status} ${titleOf(status)}` : type === 'action' ? 'Routed' : 'Unknown';
}
