import type { HTTPRequest } from '../../http/request.js';
import type { TraceEvent, Tracer } from '../../trace/tracer.js';
import type { DryRunStubs } from './dry-run.js';

/** An event, with where the request stood when it happened. */
export interface RecordedEvent {
  event: TraceEvent;
  method: string;
  url: string;
  position: number;
  /** Whether the no-route handlers had taken over. */
  noRouteTried: boolean;
}

/** Keeps the events of one request. They are made sense of only if someone asks. */
export class Recorder implements Tracer {
  readonly events: RecordedEvent[] = [];
  errorPage?: Tracer['errorPage'];

  constructor(
    readonly request: HTTPRequest,
    /** Null unless this is a dry run. */
    readonly stubs: DryRunStubs | null = null,
  ) {
    request.routing.traceWith(this);
  }

  record(event: TraceEvent): void {
    const { method, url, position, noRouteTried } = this.request.routing;
    this.events.push({ event, method, url, position, noRouteTried });
  }
}
