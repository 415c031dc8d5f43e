import { nearest } from '../../errors/suggest.js';
import type { ActionTable } from '../../handlers/actions/action-table.js';
import { RequestHandler } from '../../handlers/request-handler.js';
import { stepOf } from '../../routing/full-path.js';
import type { Hint, Note } from './explanation.js';
import { respelled } from './near-misses.js';
import type { StageDetails } from './stages.js';
import type { Setup } from '../../director/setup.js';

/** Why a request was refused, and what to try. */
export interface Diagnosis {
  cause: string;
  hints: Hint[];
}

export interface RefusedRequest {
  setup: Setup;
  status: number;
  /** The `Allow` header. */
  allow: string | null;
  error: Error | null;
  basePath: string;
}

const advice = (text: string): Hint => ({ text, url: null });

export function diagnose(steps: readonly StageDetails[], refusal: RefusedRequest): Diagnosis {
  const { cause, hints, mended = [] } = causeOf(steps, refusal);
  // A slip may have sent the request the wrong way at any stage since the last forward. The deepest is the likeliest.
  const since = steps.slice(steps.findLastIndex(({ stage }) => stage.type === 'forward') + 1).toReversed();
  const isGuess = ({ match }: StageDetails, index: number): boolean =>
    index === 0 || !match?.shape.steps.some(({ type }) => type === 'literal');
  const slips =
    refusal.status === 404
      ? since.filter(isGuess).flatMap(({ misses }) => misses.flatMap((miss) => miss.mended ?? []))
      : [];
  const urls = [...new Set([...mended, ...slips])].slice(0, 3).map((path) => refusal.basePath + path);
  return { cause, hints: [...urls.map((url) => ({ text: `Did you mean ${url}?`, url })), ...hints] };
}

type Cause = Diagnosis & { mended?: string[] };

function causeOf(steps: readonly StageDetails[], refusal: RefusedRequest): Cause {
  const { status, error, allow } = refusal;
  const last = steps.at(-1);
  const note = last?.stage.notes.findLast(({ type }) => type !== 'miss');
  const ran = last?.events.some(({ event }) => event.type === 'run') === true;
  const action = last?.stage.notes.find((each) => each.type === 'action');
  const subject = `${last?.stage.name ?? ''}.${action?.name ?? ''}`;

  if (note?.type === 'leftover') {
    return {
      cause: `${subject} nests no handler, so "${note.remaining}" is left over.`,
      hints: [
        advice(
          'Give the action a pattern in url_handlers that takes those segments, or return a handler for them.',
        ),
      ],
    };
  }
  if (note?.type === 'guard' && note.passed === false) return guardCause(note, subject, refusal.setup);
  if (status >= 500 || status === 400 || status === 414)
    return { cause: error?.message ?? `${subject} answered so.`, hints: [] };
  if (action?.outcome === 'found') {
    const who = ran ? `${subject} itself` : `${last?.stage.name ?? ''}.init(), its guard or its middleware`;
    return { cause: `The URL was routed, and ${who} gave this answer.`, hints: [] };
  }
  if (status === 405 && allow !== null) {
    const method = last?.events[0].method ?? '';
    return {
      cause: `This URL exists, but not for ${method}.`,
      hints: [advice(`Use one of ${allow}, or add a pattern for ${method}.`)],
    };
  }
  if (last?.actions && action) return actionCause(last, last.actions, action, steps.at(-2));
  if (note !== undefined || status !== 404)
    return {
      cause: 'Middleware, a router or a factory gave this answer before any action was chosen.',
      hints: [],
    };
  if (last?.actions)
    return {
      cause: `No pattern of ${last.stage.name} takes "${last.stage.remaining}", or its middleware refused.`,
      hints: [],
    };
  const hasSlip = steps.some(({ stage }) => stage.notes.length > 0);
  return {
    cause: 'No rule or router takes this URL.',
    hints: hasSlip ? [] : [advice('Add a rule for it. "baton routes" lists the URLs that there are.')],
  };
}

function guardCause({ guard }: Note & { type: 'guard' }, subject: string, { options }: Setup): Cause {
  const cause = `The guard of ${subject} refused.`;
  if (guard === 'false')
    return { cause, hints: [advice('It is false in allowed_actions, which refuses everyone.')] };
  if (/^->|\(\)$|^a function$/.test(guard))
    return {
      cause,
      hints: [
        advice(`The guard (${guard}) must give true itself. A value that is merely truthy does not pass.`),
      ],
    };
  const hint = options.permissions
    ? `The Director's permissions("${guard}", request) did not give true. Is the request signed in?`
    : `The Director has no "permissions" option, so "${guard}" is refused like every code. Add one.`;
  return { cause, hints: [advice(hint)] };
}

/** A parent's `$Action//$ID` captures an ID without consuming it, so the nested handler takes it for an action. */
function leftBy(parent: StageDetails | undefined, segment: string): Hint[] {
  const action = parent?.stage.notes.find((note) => note.type === 'action');
  if (!parent?.match || !action || parent.match.parsed <= parent.match.end) return [];
  return [
    advice(
      `If "${segment}" is meant for ${parent.stage.name}, consume it there with a pattern such as '${action.name}/$ID!'.`,
    ),
  ];
}

function actionCause(
  { stage, match, path }: StageDetails,
  actions: ActionTable,
  { name, outcome }: Note & { type: 'action' },
  parent: StageDetails | undefined,
): Cause {
  const { handler } = actions;
  const working = [...actions.actions.keys()].filter((each) => actions.hasMethod(each));
  const offer =
    working.length > 0 ? [advice(`The actions of ${stage.name} are: ${working.join(', ')}.`)] : [];
  if (outcome === 'by name') {
    const patterns = actions.find(name)?.routes.map(({ pattern }) => `'${pattern.source}'`) ?? [];
    return {
      cause: `${stage.name}.${name} has patterns of its own, and this URL does not give what they ask for.`,
      hints: [advice(`Use ${patterns.join(' or ')}.`)],
    };
  }
  if (outcome !== 'unlisted') {
    const cause =
      name === 'index'
        ? `${stage.name} has no index() to answer its own URL.`
        : `\`${name}\` is in allowed_actions, but ${stage.name} has no such method.`;
    return { cause, hints: [advice(`Add ${name}() to ${handler.name}.`), ...offer] };
  }
  const method = [
    name,
    name.replaceAll('-', '_'),
    name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
  ].find((each) => !(each in RequestHandler.prototype) && actions.hasMethod(each));
  if (method !== undefined) {
    return {
      cause: `\`${method}\` exists on ${handler.name} but is not in allowed_actions.`,
      hints: [advice(`If URLs should reach it, add '${method}' to ${handler.name}.allowed_actions.`)],
    };
  }
  const near = nearest(name, working);
  const at = match ? stepOf(match.shape, match.route.action?.slice(1) ?? '') : -1;
  const mended = near !== null && match && at >= 0 ? respelled(path, match.start + at, near) : null;
  return {
    cause: `${stage.name} has no action \`${name}\`.`,
    hints: near === null ? [...leftBy(parent, name), ...offer] : offer,
    mended: mended === null ? [] : [mended],
  };
}
