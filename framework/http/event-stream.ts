import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';
import { BatonError, describe } from '../errors/baton-error.js';
import { checkOptionNames } from '../errors/options.js';
import { Html } from './html.js';
import { asError } from './http-error.js';
import { jsonTextOf } from './json.js';
import { HTTPResponse } from './response.js';
import { isStream } from './streams.js';

export interface ServerSentEvent {
  /** The name that a browser listens for. `message` by default. */
  event?: string;
  /** Text and `` html`…` `` go as they are, and any other value as JSON. */
  data?: unknown;
  /** A browser that connects again sends the last one as `Last-Event-ID`. */
  id?: string | number;
  /** How many milliseconds a browser waits before it connects again. */
  retry?: number;
}

type Events = AsyncIterable<ServerSentEvent> | Iterable<ServerSentEvent>;

export interface EventStreamOptions {
  /** Milliseconds of silence after which a comment is sent, so that proxies keep the connection. 0 for never. */
  heartbeat?: number;
}

/** Under the ten seconds after which Bun closes a silent connection. */
const HEARTBEAT_MS = 8000;
const COMMENT = ':\n\n';
const FIELDS = ['event', 'data', 'id', 'retry'];

/**
 * Sends server-sent events. The source is read only as fast as the client takes them, and is stopped when the
 * client leaves. A function gets a signal that aborts then, which ends a wait for the next event.
 *
 * @example
 * return eventStream(async function* (signal) {
 *   for await (const [goal] of on(match, 'goal', { signal })) yield { event: 'goal', data: goal };
 * });
 */
export function eventStream(
  source: Events | ((signal: AbortSignal) => Events),
  options: EventStreamOptions = {},
): HTTPResponse {
  checkOptionNames('eventStream()', options, ['heartbeat']);
  const { heartbeat = HEARTBEAT_MS } = options;
  if (typeof heartbeat !== 'number' || !(heartbeat >= 0 && heartbeat < 2 ** 31))
    throw new BatonError(
      `a heartbeat is a number of milliseconds, or 0 for none, not ${describe(heartbeat)}.`,
    );
  const stop = new AbortController();
  const events = typeof source === 'function' ? source(stop.signal) : source;
  return new HTTPResponse(streamOf(events, stop, heartbeat), 200, {
    'content-type': 'text/event-stream; charset=utf-8',
    // Compression and nginx would each hold events back.
    'cache-control': 'no-cache, no-transform',
    'x-accel-buffering': 'no',
  });
}

function streamOf(events: Events, stop: AbortController, heartbeat: number): Readable {
  const source = iteratorOf(events);
  let hasBegun = false;
  let isWaiting = false;
  let isDone = false;
  let timer: NodeJS.Timeout | undefined;

  const send = (text: string): void => {
    hasBegun = true;
    timer?.refresh();
    stream.push(text);
  };
  const beat = (): void => {
    if (!stream.destroyed && !isDone && stream.readableLength === 0) send(COMMENT);
  };
  const pull = async (): Promise<void> => {
    isWaiting = true;
    const next = await source.next();
    isWaiting = false;
    isDone = next.done === true;
    if (stream.destroyed) return;
    if (next.done) stream.push(null);
    else send(formatEvent(next.value));
  };
  const stream = new Readable({
    read() {
      if (isWaiting) return;
      if (!hasBegun) {
        // A source that fails at once gets an error page. Any other gets its headers sent without an event.
        setImmediate(() => hasBegun || beat());
        if (heartbeat > 0) timer ??= setInterval(beat, heartbeat).unref();
      }
      pull().catch((error: unknown) => {
        // The events before the error are still sent.
        if (hasBegun) setImmediate(() => stream.destroy(asError(error)));
        else stream.destroy(asError(error));
      });
    },
    destroy(error, done) {
      clearInterval(timer);
      stop.abort();
      if (!isDone) void (async () => source.return?.())().catch(() => undefined);
      done(error);
    },
  });
  return stream;
}

/** The `return` of a stream's own iterator waits for its next chunk, so streams are stopped directly. */
function iteratorOf(events: unknown): AsyncIterator<unknown> | Iterator<unknown> {
  if (events instanceof ReadableStream) return iteratorOf(Readable.fromWeb(events, { objectMode: true }));
  const iterable = (typeof events === 'object' ? events : null) as Partial<
    AsyncIterable<unknown> & Iterable<unknown>
  > | null;
  const iterator = iterable?.[Symbol.asyncIterator]?.() ?? iterable?.[Symbol.iterator]?.();
  if (iterator === undefined)
    throw new BatonError(
      `eventStream() takes an async iterable of events, or a function that gives one, not ${describe(events)}.`,
    );
  if (!isStream(events)) return iterator;
  return {
    next: async () => iterator.next(),
    return: () => Promise.resolve({ done: true, value: events.destroy() }),
  };
}

function formatEvent(given: unknown): string {
  const keys = typeof given === 'object' && given !== null ? Object.keys(given) : [];
  const { event, data, id, retry } = (given ?? {}) as ServerSentEvent;
  if (
    !keys.some((key) => FIELDS.includes(key)) ||
    (data === undefined && keys.some((key) => !FIELDS.includes(key)))
  )
    throw new BatonError(
      `an event is like { event, data, id }, not ${describe(given)}. Put what it carries in "data".`,
    );
  if (retry !== undefined && !(Number.isSafeInteger(retry) && retry >= 0))
    throw new BatonError(`an event's "retry" is a whole number of milliseconds, not ${describe(retry)}.`);
  // A header loses its outer spaces, and cannot hold a control character or half of a surrogate pair.
  if (
    typeof id === 'string' &&
    !/[\r\n\0]/.test(id) &&
    /^[ \t]|[ \t]$|[^\t -~\x80-\u{10ffff}]|\p{Cs}/u.test(id)
  )
    throw new BatonError(
      `an event's "id" would not come back as ${describe(id)}. Leave out spaces at its ends, and control characters.`,
    );
  const head = line('event', event) + line('id', id) + line('retry', retry);
  // A browser drops an event that has no line of data.
  if (data === undefined) return `${head}${event === undefined ? '' : 'data: \n'}\n`;
  const text = typeof data === 'string' || data instanceof Html ? String(data) : jsonTextOf(data);
  if (text === undefined) throw new BatonError(`an event's data cannot be ${describe(data)}.`);
  return `${head}data: ${text.replace(/\r\n?|\n/g, '\ndata: ')}\n\n`;
}

/** A browser sends `Last-Event-ID` as UTF-8, and servers give each byte of a header as one character. */
export function eventIdIn(header: string): string {
  const bytes = Buffer.from(header, 'latin1');
  return bytes.toString('latin1') === header && isUtf8(bytes) ? bytes.toString() : header;
}

function line(name: string, value: string | number | null | undefined): string {
  if (value === undefined || value === null) return '';
  if (typeof value === 'object' || /[\r\n\0]/.test(String(value)))
    throw new BatonError(`an event's "${name}" must be one line of text, not ${describe(value)}.`);
  return `${name}: ${value}\n`;
}
