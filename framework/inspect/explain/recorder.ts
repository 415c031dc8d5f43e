import type { HTTPRequest } from '../../http/request.js';
import type { Rehearsal, TraceEvent, Tracer } from '../../trace/tracer.js';

/** An event, with where the request stood when it happened. */
export interface RecordedEvent {
  event: TraceEvent;
  method: string;
  url: string;
  position: number;
  /** Whether the no-route handlers had taken over. */
  isLost: boolean;
}

/** Keeps the events of one request. They are made sense of only if someone asks. */
export class Recorder implements Tracer {
  readonly events: RecordedEvent[] = [];
  errorPage?: Tracer['errorPage'];

  constructor(
    readonly request: HTTPRequest,
    readonly rehearsal?: Rehearsal,
  ) {
    request.tracer = this;
    // The no-route handlers are the app's code too.
    if (rehearsal) request.isLost = true;
  }

  record(event: TraceEvent): void {
    const { method, url, position, isLost } = this.request;
    this.events.push({ event, method, url, position, isLost: isLost && !this.rehearsal });
  }
}
