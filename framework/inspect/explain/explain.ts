import { withHandle } from '../../director/dev-mode.js';
import type { Front } from '../../director/serve/dispatcher.js';
import type { Responder } from '../../hosts/responder.js';
import { testRequest, type TestOptions } from '../../hosts/test.js';
import { titleOf } from '../../http/http-error.js';
import type { HTTPRequest } from '../../http/request.js';
import type { HTTPResponse } from '../../http/response.js';
import { Route } from '../../routing/route.js';
import type { Locator } from '../locate.js';
import type { App } from '../endpoints/mounts.js';
import { diagnose } from './diagnosis.js';
import type { Explanation, Outcome, Stage } from './explanation.js';
import { Recorder } from './recorder.js';
import { stagesOf } from './stages.js';
import { CannotKnow, DryRunStubs } from './dry-run.js';

export interface ExplainOptions extends TestOptions {
  locator?: Locator;
  /** The mount prefix, where the request that is explained came through no host that has one. */
  basePath?: string;
}

/** How a request was answered. */
export type Verdict = Pick<HTTPResponse, 'status' | 'getHeader'>;

/** Actions that each declare several classes multiply the rehearsals. */
const MAX_DRY_RUNS = 200;

/** Sends a request through the real walk, actions and all. */
export async function explainRun(front: Front, url: string, options: ExplainOptions): Promise<Explanation> {
  const [recorder, response] = await record(front, url, options, (request) => new Recorder(request));
  return explanationOf(front, recorder, response, options);
}

/**
 * Sends a request through the real walk, with stand-ins for the handlers. Where an action declares several
 * classes, each is tried until one takes the rest of the URL.
 */
export async function explainDryRun(
  front: Front,
  url: string,
  options: ExplainOptions,
): Promise<Explanation> {
  let best: Explanation | null = null;
  let choices: number[] | null = [];
  for (let count = 1; ; count++) {
    const chosen: number[] = choices;
    const [recorder, response] = await record(
      front,
      url,
      options,
      (request) => new Recorder(request, new DryRunStubs(front, request, chosen)),
    );
    const explanation = explanationOf(front, recorder, response, options);
    if (best === null || promiseOf(explanation) > promiseOf(best)) best = explanation;
    choices = nextChoices(chosen, (recorder.rehearsal as DryRunStubs).forks);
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
  front: Front,
  url: string,
  options: TestOptions,
  attach: (request: HTTPRequest) => Recorder,
): Promise<[Recorder, HTTPResponse]> {
  let recorder: Recorder | undefined;
  const handle: Responder['handle'] = (request, mayDecline) => {
    recorder = attach(request);
    return front.handle(request, mayDecline);
  };
  const response = await testRequest(withHandle(front, handle), url, options);
  return [recorder as Recorder, response];
}

export function explanationOf(
  app: App,
  recorder: Recorder,
  verdict: Verdict,
  { locator, basePath = recorder.request.basePath }: ExplainOptions = {},
): Explanation {
  const { request, events, rehearsal } = recorder;
  const stubs = rehearsal instanceof DryRunStubs ? rehearsal : null;
  const all = stagesOf(app, recorder, locator ?? null);
  const steps = all.filter((step) => !step.events[0].isLost);
  const [error = null] = events.flatMap(({ event }) => (event.type === 'error' ? [event.error] : []));
  const reached = steps.flatMap(({ stage }) =>
    stage.notes.flatMap((note) =>
      note.type === 'action' && note.outcome === 'found' ? [`${stage.name}.${note.name}`] : [],
    ),
  );
  const action = reached.at(-1) ?? null;
  const { status } = verdict;
  const wasLost = request.isLost && stubs === null;
  const isRefused = (status >= 400 || wasLost) && !(error instanceof CannotKnow);
  const refusal = {
    app,
    status: wasLost ? 404 : status,
    allow: verdict.getHeader('allow'),
    error,
    basePath,
  };
  const diagnosis = isRefused ? diagnose(steps, refusal) : null;

  const noRoute: Stage[] = wasLost ? [{ type: 'no-route', name: '', remaining: '', notes: [] }] : [];
  const assumptions = [...(stubs?.assumptions ?? [])];
  for (const { match, stage } of stubs ? steps : []) {
    if (stage.type === 'router' && match?.route instanceof Route && match.route.middleware.length > 0)
      assumptions.push(`the middleware of '${match.route.pattern.source}' lets the request through`);
  }
  if (stubs && status === 404 && app.options.noRoute?.length)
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

/** `404 Not Found`, or what a rehearsal can say in its place. */
export function outcomeTitle({ type, status }: Outcome): string {
  return status !== null ? `${status} ${titleOf(status)}` : type === 'action' ? 'Routed' : 'Unknown';
}
