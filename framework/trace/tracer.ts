/** Why a rule that the index offered was or was not taken. */
export type RuleOutcome =
  'matched' | 'path' | 'host' | 'scheme' | 'method' | 'converter' | 'when' | 'deferred';

/** Why the action that a URL or a rule named was or was not taken. */
export type ActionOutcome = 'found' | 'unlisted' | 'no method' | 'method' | 'by name';

/**
 * One step of a request's way. Routes, matches and handlers belong to the layers below this one,
 * so they are plain objects here, and a reader narrows them with `instanceof`.
 */
export type TraceEvent =
  | { type: 'router'; name: string }
  | { type: 'rule'; route: object; outcome: RuleOutcome; match: object | null }
  | { type: 'handler'; handler: object }
  | { type: 'action'; name: string; outcome: ActionOutcome }
  | { type: 'guard'; guard: unknown; passed: boolean | null }
  | { type: 'run' }
  | { type: 'error'; error: Error }
  | { type: 'leftover'; remaining: string }
  | { type: 'forward'; to: string };

/** Listens to the dispatch of one request. Every call is `tracer?.record(…)`, so no event is built without one. */
export interface Tracer {
  record(event: TraceEvent): void;
  /** A response to send in place of Baton's own page for an error, or null. */
  errorPage?(error: Error): object | null;
}
