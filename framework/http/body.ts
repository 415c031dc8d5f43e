import { METHODS } from 'node:http';
import { bodyParser } from '@koa/bodyparser';
import { parse as parseContentType } from 'content-type';
import iconv from 'iconv-lite';
import type Koa from 'koa';
import qs from 'qs';
import { describe } from '../errors/baton-error.js';
import { HTTPError } from './http-error.js';
import type { HTTPRequest } from './request.js';
import type { Limits } from './settings.js';

type Kind = 'json' | 'form' | 'text';

const proceed = (): Promise<void> => Promise.resolve();

/** Reads JSON, form and text bodies for one Director. */
export class BodyReader {
  /** By kind and charset, both of which come from short fixed lists. */
  readonly #parsers = new Map<string, Koa.Middleware>();

  constructor(private readonly limits: Readonly<Limits>) {}

  /** Gives nothing, at once, when there is no body or another middleware has read it. */
  read(request: HTTPRequest): Promise<void> | undefined {
    if (request.method === 'GET' || request.method === 'HEAD') return undefined;
    const { incoming, context } = request.exchange;
    const { 'content-type': contentType, 'content-length': length } = incoming.headers;
    if (contentType === undefined || length === '0') return undefined;
    if (length === undefined && incoming.httpVersionMajor < 2 && !incoming.headers['transfer-encoding'])
      return undefined;
    if (context?.request.body !== undefined || context?.disableBodyParser || incoming.readableDidRead)
      return undefined;

    const { type, parameters } = parseContentType(contentType);
    const kind = kindOf(type);
    if (kind === null) return undefined;
    if (Number(length) > this.limits.body) throw this.#tooLarge();
    if (incoming.destroyed) throw new HTTPError(400, 'The client closed the connection.');
    return this.#parse(request.exchange.needContext(), kind, charsetOf(parameters.charset));
  }

  async #parse(ctx: Koa.Context, kind: Kind, charset: string): Promise<void> {
    try {
      await this.#parserFor(kind, charset)(ctx, proceed);
    } catch (error) {
      // The rest is read and dropped, so that a client which is still sending gets to hear the answer.
      ctx.req.unpipe().resume();
      throw this.#refusal(error as Error & { status?: number });
    }
    const { rawBody } = ctx.request;
    if (kind === 'form') ctx.request.body = this.#fieldsOf(rawBody, charset);
    else if (kind === 'json' && nestsDeeperThan(this.limits.depth, rawBody)) throw this.#tooDeep();
    else if (kind === 'json' && rawBody === '') ctx.request.body = undefined;
  }

  #parserFor(kind: Kind, charset: string): Koa.Middleware {
    const key = `${kind} ${charset}`;
    let parser = this.#parsers.get(key);
    if (parser) return parser;
    const { body } = this.limits;
    parser = bodyParser({
      // Whatever the verb, `read` has already decided that there is a body.
      parsedMethods: METHODS,
      // Forms are read as text: the parser's own reading drops fields beyond the thousandth without a word.
      ...(kind === 'json'
        ? { detectJSON: () => true, enableTypes: [] }
        : { enableTypes: ['text'], extendTypes: { text: ['*/*'] } }),
      encoding: charset,
      jsonStrict: false,
      jsonLimit: body,
      textLimit: body,
    });
    this.#parsers.set(key, parser);
    return parser;
  }

  #fieldsOf(text: string, charset: string): object {
    const { fields, depth } = this.limits;
    if (text.split('&', fields + 1).length > fields)
      throw new HTTPError(413, `The form has more than ${fields} fields.`);
    const decoder = charset === 'utf-8' ? undefined : (part: string): string => decodeIn(charset, part);
    try {
      // `allowPrototypes` keeps a field named like a method, such as `valueOf`. It never lets `__proto__` in.
      return qs.parse(text, {
        parameterLimit: fields,
        arrayLimit: fields,
        depth,
        strictDepth: true,
        allowPrototypes: true,
        decoder,
      });
    } catch {
      throw this.#tooDeep();
    }
  }

  #refusal(cause: Error & { status?: number }): HTTPError {
    if (cause.status === 413) return this.#tooLarge();
    if (cause.status === 415)
      return new HTTPError(415, "The body's charset or Content-Encoding is not supported.", { cause });
    return new HTTPError(400, `The body is malformed: ${cause.message}`, { cause });
  }

  #tooLarge(): HTTPError {
    return new HTTPError(413, `The body is larger than ${this.limits.body} bytes.`);
  }

  #tooDeep(): HTTPError {
    return new HTTPError(400, `The body nests more than ${this.limits.depth} levels deep.`);
  }
}

function kindOf(type: string): Kind | null {
  if (type === 'application/json' || type.endsWith('+json') || type === 'application/csp-report')
    return 'json';
  if (type === 'application/x-www-form-urlencoded') return 'form';
  return type === 'text/plain' || type === 'text/xml' || type === 'application/xml' ? 'text' : null;
}

function charsetOf(label = 'utf-8'): string {
  try {
    return label === 'utf-8' ? label : new TextDecoder(label).encoding;
  } catch {
    throw new HTTPError(415, `The charset ${describe(label)} is not supported.`);
  }
}

function decodeIn(charset: string, part: string): string {
  const decode = (escapes: string): string =>
    iconv.decode(Buffer.from(escapes.replaceAll('%', ''), 'hex'), charset);
  return part.replaceAll('+', ' ').replace(/(%[\da-f]{2})+/gi, decode);
}

/** Of valid JSON. Code that walks a body recursively would overflow its stack on a deep one. */
function nestsDeeperThan(limit: number, json: string): boolean {
  if (json.length <= limit * 2) return false;
  let depth = 0;
  let inString = false;
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (inString) {
      if (character === '\\') at++;
      else inString = character !== '"';
    } else if (character === '"') inString = true;
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > limit) return true;
  }
  return false;
}
