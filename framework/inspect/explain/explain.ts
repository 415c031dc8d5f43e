import { withHandle } from '../../director/development.js';
import type { Front } from '../../director/front.js';
import type { Application } from '../../hosts/host.js';
import { testRequest, type TestOptions } from '../../hosts/test.js';
import { titleOf } from '../../http/http-error.js';
import type { HTTPRequest } from '../../http/request.js';
import type { HTTPResponse } from '../../http/response.js';
import { Route } from '../../routing/route.js';
import type { Locator } from '../locate.js';
import type { App } from '../tree/mounts.js';
import { diagnose } from './diagnosis.js';
import type { Explanation, Outcome, Stage } from './explanation.js';
import { Recorder } from './recorder.js';
import { scenesOf } from './stages.js';
import { CannotKnow, Understudy } from './understudy.js';

export interface ExplainOptions extends TestOptions {
  locator?: Locator;
  /** The mount prefix, where the request that is explained came through no host that has one. */
  basePath?: string;
}

/** How a request was answered. */
export type Verdict = Pick<HTTPResponse, 'status' | 'getHeader'>;

/** Actions that each declare several classes multiply the rehearsals. */
const MAX_REHEARSALS = 200;

/** Sends a request through the real walk, actions and all. */
export async function explainRun(front: Front, url: string, options: ExplainOptions): Promise<Explanation> {
  const [recorder, response] = await record(front, url, options, (request) => new Recorder(request));
  return explanationOf(front, recorder, response, options);
}

/**
 * Sends a request through the real walk, with stand-ins for the handlers. Where an action declares several
 * classes, each is tried until one takes the rest of the URL.
 */
export async function rehearse(front: Front, url: string, options: ExplainOptions): Promise<Explanation> {
  let best: Explanation | null = null;
  let choices: number[] | null = [];
  for (let count = 1; ; count++) {
    const chosen: number[] = choices;
    const [recorder, response] = await record(
      front,
      url,
      options,
      (request) => new Recorder(request, new Understudy(front, request, chosen)),
    );
    const explanation = explanationOf(front, recorder, response, options);
    if (best === null || promiseOf(explanation) > promiseOf(best)) best = explanation;
    choices = nextChoices(chosen, (recorder.rehearsal as Understudy).forks);
    if (choices === null || best.outcome.type === 'action' || count === MAX_REHEARSALS) return best;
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
  const handle: Application['handle'] = (request, mayDecline) => {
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
  const { request, moments, rehearsal } = recorder;
  const understudy = rehearsal instanceof Understudy ? rehearsal : null;
  const all = scenesOf(app, recorder, locator ?? null);
  const scenes = all.filter((scene) => !scene.moments[0].isLost);
  const [error = null] = moments.flatMap(({ event }) => (event.type === 'error' ? [event.error] : []));
  const reached = scenes.flatMap(({ stage }) =>
    stage.notes.flatMap((note) =>
      note.type === 'action' && note.outcome === 'found' ? [`${stage.name}.${note.name}`] : [],
    ),
  );
  const action = reached.at(-1) ?? null;
  const { status } = verdict;
  const wasLost = request.isLost && understudy === null;
  const isRefused = (status >= 400 || wasLost) && !(error instanceof CannotKnow);
  const refusal = {
    app,
    status: wasLost ? 404 : status,
    allow: verdict.getHeader('allow'),
    error,
    basePath,
  };
  const diagnosis = isRefused ? diagnose(scenes, refusal) : null;

  const noRoute: Stage[] = wasLost ? [{ type: 'no-route', name: '', remaining: '', notes: [] }] : [];
  const assumptions = [...(understudy?.assumptions ?? [])];
  for (const { match, stage } of understudy ? scenes : []) {
    if (stage.type === 'router' && match?.route instanceof Route && match.route.middleware.length > 0)
      assumptions.push(`the middleware of '${match.route.pattern.source}' lets the request through`);
  }
  if (understudy && status === 404 && app.options.noRoute?.length)
    assumptions.push('the no-route handlers do not redirect it');
  return {
    method: moments[0]?.method ?? request.method,
    url: basePath + request.originalUrl,
    ran: understudy === null,
    stages: [
      ...scenes.map(({ stage }) => stage),
      ...noRoute,
      ...all.slice(scenes.length).map(({ stage }) => stage),
    ],
    outcome: outcomeOf(verdict, action, error, understudy, diagnosis?.cause ?? null),
    hints: diagnosis?.hints ?? [],
    assumptions,
  };
}

function outcomeOf(
  verdict: Verdict,
  action: string | null,
  error: Error | null,
  understudy: Understudy | null,
  cause: string | null,
): Outcome {
  const { status } = verdict;
  if (error instanceof CannotKnow) return { type: 'unknown', status: null, action, text: error.message };
  if (cause !== null) return { type: 'response', status, action, text: cause };
  if (understudy?.ending) {
    const doubt =
      understudy.ending === 'undeclared'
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
