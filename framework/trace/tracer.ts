/** Why a rule that the index offered was or was not taken. */
export type RuleOutcome =
  'matched' | 'path' | 'host' | 'scheme' | 'method' | 'converter' | 'when' | 'deferred';

/**
 * One step of a request's way. Routes, matches and handlers belong to the layers below this one,
 * so they are plain objects here, and a reader narrows them with `instanceof`.
 */
export type TraceEvent =
  | { type: 'router'; name: string }
  | { type: 'rule'; route: object; outcome: RuleOutcome; match: object | null }
  | { type: 'handler'; handler: object }
  | { type: 'action'; name: string; outcome: 'found' | 'unlisted' | 'no method' | 'method' }
  | { type: 'guard'; guard: unknown; passed: boolean }
  | { type: 'leftover'; remaining: string }
  | { type: 'forward'; to: string };

/** Listens to the dispatch of one request. Every call is `tracer?.record(…)`, so no event is built without one. */
export interface Tracer {
  record(event: TraceEvent): void;
}
