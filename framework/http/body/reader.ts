import { Readable } from 'node:stream';
import type Koa from 'koa';
import { packages } from '../../lazy/packages.js';
import { decodeUtf8 } from '../../text/charset.js';
import type { Exchange } from '../exchange.js';
import { HTTPError } from '../http-error.js';
import type { HTTPRequest } from '../request.js';
import type { Limits } from '../settings.js';
import { isCompressed, tooLarge } from './bytes.js';
import { checkedJson, formatOf, malformed, nested, parseForm, parseJson, decodeBody } from './parse.js';
import type { BodyFormat } from './parse.js';

/**
 * Reads JSON, form and text bodies for one Director. The bytes come straight from the host, and
 * `@koa/bodyparser` decompresses them.
 */
export class BodyReader {
  #koaParser: Koa.Middleware | null = null;

  constructor(private readonly limits: Readonly<Limits>) {}

  /** Calls `next` once the body is read: at once if there is none, or if other middleware has read it. */
  read<Result>(request: HTTPRequest, next: () => Result | Promise<Result>): Result | Promise<Result> {
    if (request.method === 'GET' || request.method === 'HEAD') return next();
    const { exchange } = request;
    if (exchange.context !== null && isHandledInKoa(exchange.context)) return next();
    const type = exchange.header('content-type');
    if (!exchange.hasUnreadBody) {
      if (type !== undefined && exchange.body === undefined) this.#adopt(exchange, type);
      return next();
    }
    const length = exchange.header('content-length');
    if (type === undefined) {
      const isInDoubt = length === undefined && exchange.header('transfer-encoding') === undefined;
      return isInDoubt ? endIfEmpty(exchange.incoming).then(next) : next();
    }

    const format = formatOf(type);
    if (format === null) return next();
    if (Number(length) > this.limits.body) throw tooLarge(this.limits.body);
    const finish = (bytes: Buffer): Result | Promise<Result> => {
      this.#parse(bytes, format, exchange);
      return next();
    };
    return exchange.readBody(this.limits.body).then((sent) => {
      if (sent === null) throw tooLarge(this.limits.body);
      exchange.sentBytes = sent;
      if (isCompressed(exchange)) return this.#decompress(sent, exchange).then(finish);
      if (length !== undefined && sent.length !== Number(length))
        throw malformed(new Error('request size did not match content length'));
      return finish(sent);
    });
  }

  #parse(bytes: Buffer, format: BodyFormat, exchange: Exchange): void {
    const text = (exchange.rawBody = decodeBody(bytes, format));
    if (format.kind === 'json') exchange.body = parseJson(text, this.limits);
    else exchange.body = format.kind === 'form' ? parseForm(bytes, text, format.decode, this.limits) : text;
  }

  /** Takes over what a framework around this host, such as Express, has read. */
  #adopt(exchange: Exchange, type: string): void {
    const body = exchange.foreignBody;
    const length = exchange.header('content-length');
    if (body === undefined || length === '0') return;
    const format = formatOf(type);
    if (format === null || format.kind === 'text') {
      exchange.body = format && Buffer.isBuffer(body) ? decodeBody(body, format) : body;
      if (format && typeof exchange.body === 'string') exchange.rawBody = exchange.body;
    } else if (Buffer.isBuffer(body)) this.#parse(body, format, exchange);
    else if (typeof body === 'string' && (format.kind === 'form' || isUnparsed(body, length)))
      this.#parse(Buffer.from(body), { ...format, decode: decodeUtf8 }, exchange);
    else if (format.kind === 'json') exchange.body = checkedJson(body, this.limits);
    else exchange.body = hasBracketsInNames(body) ? nested(pairsOf(body), this.limits, 'body') : body;
  }

  async #decompress(sent: Buffer, exchange: Exchange): Promise<Buffer> {
    const headers = { 'content-encoding': exchange.header('content-encoding') };
    const req = Object.assign(Readable.from([sent], { objectMode: false }), { headers });
    // Its own parsing would drop a form's fields beyond the thousandth without a word, so it is asked for bytes.
    this.#koaParser ??= packages.bodyParser().bodyParser({
      enableTypes: ['text'],
      encoding: 'binary',
      textLimit: this.limits.body,
    });
    // `read` has already judged the verb and the type, so the parser gets a stand-in for the context.
    const request = { get: () => 'text/plain', body: undefined as unknown };
    try {
      await this.#koaParser({ method: 'POST', req, request } as never, () => Promise.resolve());
    } catch (error) {
      const cause = error as Error & { status?: number };
      if (cause.status === 413) throw tooLarge(this.limits.body);
      if (cause.status !== 415) throw malformed(cause);
      throw new HTTPError(415, "The body's Content-Encoding is not supported.", { cause });
    }
    return Buffer.from(request.body as string, 'latin1');
  }
}

/** Koa's body parsers leave an empty object where they read nothing. */
function isHandledInKoa({ disableBodyParser, request: { body } }: Koa.Context): boolean {
  if (disableBodyParser) return true;
  const isPlaceholder =
    (body as object | null)?.constructor === Object && Object.keys(body as object).length === 0;
  return body !== undefined && !isPlaceholder;
}

/** Whether a string is the text of a JSON body, rather than the string that the JSON stood for. */
const isUnparsed = (body: string, length: string | undefined): boolean =>
  Buffer.byteLength(body) === Number(length) ||
  (Buffer.byteLength(JSON.stringify(body)) !== Number(length) && /^\s*[[{]/.test(body));

/** Express nests a form's fields only with its `extended` option. */
function hasBracketsInNames(body: unknown): body is Record<string, string | string[]> {
  if (typeof body !== 'object' || body === null) return false;
  const isFlat = Object.values(body)
    .flat()
    .every((value) => typeof value === 'string');
  return isFlat && Object.keys(body).some((name) => name.endsWith(']'));
}

const pairsOf = (fields: Record<string, string | string[]>): [string, string][] =>
  Object.entries(fields).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  );

/** HTTP/2 and Fetch need not say whether a body follows. This waits for its first byte or its end, and reads neither. */
function endIfEmpty(stream: Readable): Promise<void> {
  if (stream.destroyed) return Promise.resolve();
  return new Promise((resolve) => {
    const finish = (): void => {
      stream.off('readable', look).off('end', finish).off('close', finish);
      // The stream notices only in the next tick that it has lost its listener.
      setImmediate(resolve);
    };
    const look = (): void => {
      if (stream.readableLength > 0) finish();
      else stream.read();
    };
    stream.on('readable', look).on('end', finish).on('close', finish);
  });
}
