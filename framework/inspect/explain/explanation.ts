import type { ActionOutcome } from '../../trace/tracer.js';

/** The way of one request, as plain data: what `baton explain --json` prints, and the dev pages show. */
export interface Explanation {
  method: string;
  url: string;
  /** False for a dry run, which ran no action. */
  ran: boolean;
  stages: Stage[];
  outcome: Outcome;
  /** What to try next. */
  hints: Hint[];
  /** What a dry run had to take on trust. */
  assumptions: string[];
}

export interface Stage {
  type: 'router' | 'handler' | 'forward' | 'no-route';
  name: string;
  /** In a dry run, the class that was declared to give this handler, such as a form. */
  via?: string | undefined;
  /** The part of the path that was not consumed yet. */
  remaining: string;
  notes: Note[];
}

export type Note =
  | {
      type: 'match';
      /** Null where a router chose without one. */
      pattern: string | null;
      source: string | null;
      name: string | null;
      consumed: string[];
      params: Record<string, string>;
    }
  | { type: 'miss'; pattern: string; source: string | null; reason: string }
  | {
      type: 'action';
      name: string;
      outcome: ActionOutcome;
      source: string | null;
    }
  /** `passed` is null for a guard that was not run. */
  | { type: 'guard'; guard: string; passed: boolean | null }
  | { type: 'leftover'; remaining: string };

export interface Outcome {
  /** `action`: a dry run reached the action that would answer. `unknown`: it could not go on. */
  type: 'response' | 'action' | 'unknown';
  status: number | null;
  /** The last action that was reached, such as `Teams.show`. */
  action: string | null;
  text: string;
}

export interface Hint {
  text: string;
  /** A URL to try instead. */
  url: string | null;
}

/** A note as both the terminal and the page show it. */
export interface NoteLine {
  mark: '✓' | '✗' | '?' | '·';
  subject: string;
  detail: string;
  params?: string[];
  source: string | null;
}

const ACTION_OUTCOMES = {
  found: '',
  unlisted: 'is not in allowed_actions',
  'no method': 'has no method',
  method: 'is bound to other verbs',
  'by name': 'answers only as its own patterns say',
};

/** A pattern's class is the title of its stage already. */
const placeOf = ({ source }: { source: string | null }): string | null =>
  source?.endsWith('.url_handlers') ? null : source;

export function noteLine(note: Note): NoteLine {
  switch (note.type) {
    case 'match': {
      const params = Object.entries(note.params).map(([name, text]) => `${name}=${JSON.stringify(text)}`);
      const consumed = `consumed ${note.consumed.length > 0 ? note.consumed.join('/') : 'nothing'}`;
      const subject =
        note.pattern === null ? 'claimed' : `'${note.pattern}'${note.name ? ` (${note.name})` : ''}`;
      return { mark: '✓', subject, detail: consumed, params, source: placeOf(note) };
    }
    case 'miss':
      return { mark: '·', subject: `'${note.pattern}'`, detail: note.reason, source: placeOf(note) };
    case 'action': {
      const mark = note.outcome === 'found' ? '✓' : '✗';
      return {
        mark,
        subject: `action ${note.name}`,
        detail: ACTION_OUTCOMES[note.outcome],
        source: note.source,
      };
    }
    case 'guard': {
      const [mark, detail] =
        note.passed === null
          ? (['?', 'not run'] as const)
          : note.passed
            ? (['✓', 'passed'] as const)
            : (['✗', 'refused'] as const);
      return { mark, subject: `guard ${note.guard}`, detail, source: null };
    }
    case 'leftover':
      return { mark: '✗', subject: 'left over', detail: note.remaining, source: null };
  }
}

export function stageTitle({ type, name, via }: Stage): string {
  return {
    router: `router ${name}`,
    handler: via ? `${via} → ${name}` : name,
    forward: `forward to ${name}`,
    'no-route': 'no-route handler',
  }[type];
}
