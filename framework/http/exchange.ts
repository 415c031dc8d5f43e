import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import Koa from 'koa';

/** Node's side of one request, and its Koa context, which is made only when something asks for it. */
export class Exchange {
  /** How the response stood when the app first got the context. What differs later is the app's doing. */
  baseline: { status: number; body: unknown; type: unknown } | null = null;

  constructor(
    readonly incoming: IncomingMessage,
    readonly outgoing: ServerResponse,
    private readonly app: Koa | null,
    /** Null until it is needed, unless Koa is the host. */
    public context: Koa.Context | null,
  ) {}

  /** An exchange with no connection behind it. */
  static offline(
    method: string,
    url: string,
    headers: Readonly<Record<string, string>>,
    body: Buffer | null,
    app: Koa | null,
  ): Exchange {
    const incoming = new IncomingMessage(new Socket());
    const named = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]);
    const length = body === null ? {} : { 'content-length': String(body.length) };
    Object.assign(incoming, {
      method,
      url,
      complete: true,
      httpVersion: '1.1',
      httpVersionMajor: 1,
      httpVersionMinor: 1,
    });
    incoming.headers = {
      host: 'localhost',
      ...length,
      ...(Object.fromEntries(named) as Record<string, string>),
    };
    if (body !== null) incoming.push(body);
    incoming.push(null);
    return new Exchange(incoming, new ServerResponse(incoming), app, null);
  }

  /** The context, for code that may put an answer on it. */
  lendContext(): Koa.Context {
    const context = this.needContext();
    const { statusCode: status } = this.outgoing;
    this.baseline ??= { status, body: context.response.body, type: this.outgoing.getHeader('content-type') };
    return context;
  }

  needContext(): Koa.Context {
    if (this.context !== null) return this.context;
    // Koa starts each request at 404, and middleware reads that as "not answered yet".
    this.outgoing.statusCode = 404;
    return (this.context = (this.app ?? new Koa()).createContext(
      this.incoming,
      this.outgoing,
    ) as Koa.Context);
  }
}
