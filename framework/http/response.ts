import { validateHeaderName, validateHeaderValue } from 'node:http';
import { Readable } from 'node:stream';
import { BatonError, describe } from '../errors/baton-error.js';
import { encodeUrl } from '../pattern/encode.js';
import { contentOf, isStream, type Body } from './content.js';

export type HeaderValue = string | string[];

/**
 * A status, headers and a body. The body is typed as an action's result is: a string is plain text,
 * `` html`…` `` is HTML, and an object is JSON.
 *
 * @example
 * return new HTTPResponse(team, 201).setHeader('Location', this.link('show', { ID: team.id }));
 */
export class HTTPResponse {
  #status: number | null = null;
  #body: Body = null;
  #source: unknown = null;
  /** The body's own type, which a header overrules. */
  #type: string | null = null;
  #headers: Map<string, HeaderValue> | null = null;

  constructor(body?: unknown, status?: number, headers?: Readonly<Record<string, HeaderValue | number>>) {
    if (body !== undefined) this.setBody(body);
    if (status !== undefined) this.setStatusCode(status);
    if (headers !== undefined)
      for (const [name, value] of Object.entries(headers)) this.setHeader(name, value);
  }

  static create(...settings: ConstructorParameters<typeof HTTPResponse>): HTTPResponse {
    return new HTTPResponse(...settings);
  }

  /** @internal */
  static fromFetch(fetched: Response): HTTPResponse {
    const response = new HTTPResponse(fetched.body && Readable.fromWeb(fetched.body), fetched.status);
    const stale = [
      ...CONNECTION_HEADERS,
      ...(isDecoded(fetched) ? ['content-encoding', 'content-length'] : []),
    ];
    for (const [name, value] of fetched.headers) if (!stale.includes(name)) response.addHeader(name, value);
    return response;
  }

  /** Unless it was set, 200 with a body and 204 without. */
  get status(): number {
    return this.#status ?? (this.#body === null ? 204 : 200);
  }

  /** What is sent: JSON and HTML are already text. */
  get body(): Body {
    return this.#body;
  }

  /** A copy of the headers, by lower-case name. */
  get headers(): Record<string, HeaderValue> {
    return {
      ...(this.#type !== null && { 'content-type': this.#type }),
      ...Object.fromEntries(this.#headers ?? []),
    };
  }

  /** @internal */
  get type(): string | null {
    return this.#type;
  }

  /** @internal */
  get ownHeaders(): ReadonlyMap<string, HeaderValue> | null {
    return this.#headers;
  }

  /** @internal */
  get isRedirect(): boolean {
    return this.status >= 300 && this.status < 400 && this.#headers?.has('location') === true;
  }

  getStatusCode(): number {
    return this.status;
  }

  setStatusCode(status: number): this {
    if (!Number.isInteger(status) || status < 200 || status > 599) {
      throw new BatonError(`a status is a number from 200 to 599, not ${describe(status)}.`);
    }
    this.#status = status;
    return this;
  }

  /** @internal Whether a status was set, and is not just what the body implies. */
  get hasStatus(): boolean {
    return this.#status !== null;
  }

  /** @internal The value from which the body was made. */
  get source(): unknown {
    return this.#source;
  }

  getBody(): Body {
    return this.#body;
  }

  setBody(value: unknown): this {
    const { body, type } = contentOf(value);
    this.#body = body;
    this.#source = value;
    this.#type = type;
    return this;
  }

  getHeader(name: string): string | null {
    const key = name.toLowerCase();
    const value = this.#headers?.get(key) ?? (key === 'content-type' ? this.#type : null);
    return Array.isArray(value) ? value.join(', ') : value;
  }

  setHeader(name: string, value: HeaderValue | number): this {
    try {
      validateHeaderName(name);
      for (const each of Array.isArray(value) ? value : [value]) validateHeaderValue(name, each as string);
    } catch (cause) {
      throw new BatonError(
        `the header ${describe(name)} cannot be ${describe(value)}. Encode line breaks and non-Latin text.`,
        { cause },
      );
    }
    (this.#headers ??= new Map()).set(name.toLowerCase(), Array.isArray(value) ? [...value] : String(value));
    return this;
  }

  /** As `setHeader`, except that a further `Set-Cookie`, `Vary` or `Link` joins the earlier ones. */
  addHeader(name: string, value: HeaderValue | number): this {
    const earlier = isListHeader(name.toLowerCase()) ? this.#headers?.get(name.toLowerCase()) : undefined;
    return this.setHeader(name, earlier === undefined ? value : [earlier, value].flat().map(String));
  }

  removeHeader(name: string): this {
    this.#headers?.delete(name.toLowerCase());
    return this;
  }

  /** A path stays on this site whatever it holds. Only a URL that starts with a scheme leaves it. */
  redirect(url: string, status = 302): this {
    if (typeof url !== 'string')
      throw new BatonError(`a redirect needs a URL, not ${describe(url)}. Await an async link.`);
    if (![301, 302, 303, 307, 308].includes(status)) {
      throw new BatonError(`a redirect's status is 301, 302, 303, 307 or 308, not ${describe(status)}.`);
    }
    if (/^(javascript|data|vbscript):/i.test(url))
      throw new BatonError(`refused to redirect to ${describe(url)}.`);
    return this.setStatusCode(status)
      .setHeader('location', encodeUrl(url).replace(/^\/{2,}/, '/'))
      .setBody(null);
  }

  /** The body as text. A response from `director.test()` has its stream already read. */
  text(): string {
    if (isStream(this.#body)) throw new BatonError('this body is a stream: read response.body instead.');
    return this.#body?.toString() ?? '';
  }

  json(): unknown {
    return JSON.parse(this.text());
  }

  /** @internal Takes over all that `other` has set. `other` stays as it is, since an app may send it again. */
  absorb(other: HTTPResponse): this {
    this.#status = other.#status ?? this.#status;
    this.#body = other.#body;
    this.#source = other.#source;
    this.#type = other.#type;
    if (this.#headers === null) this.#headers = other.#headers && new Map(other.#headers);
    else for (const [name, value] of other.#headers ?? []) this.addHeader(name, value);
    return this;
  }
}

/** Whether `fetch` has undone the encoding that the headers name. It leaves a body alone unless it knows every coding. */
function isDecoded({ url, headers }: Response): boolean {
  const codings = url === '' ? null : headers.get('content-encoding');
  const [major = 0, minor = 0] = process.versions.undici?.split('.').map(Number) ?? [];
  const knowsZstd = 'bun' in process.versions || major > 7 || (major === 7 && minor >= 11);
  const known = ['gzip', 'x-gzip', 'deflate', 'br', ...(knowsZstd ? ['zstd'] : [])];
  return codings?.split(',').every((coding) => known.includes(coding.trim().toLowerCase())) ?? false;
}

/** They hold for one HTTP/1 connection. HTTP/2 forbids them, and a Fetch runtime sets its own. */
export const CONNECTION_HEADERS: readonly string[] = ['connection', 'keep-alive', 'transfer-encoding'];

/** Whether only the app can know the length: of a stream, or of the body that it left out for a HEAD. */
export const statesLength = ({ body }: HTTPResponse, method: string): boolean =>
  isStream(body) || (method === 'HEAD' && (body === null || body.length === 0));

export const isListHeader = (name: string): boolean =>
  name === 'set-cookie' || name === 'vary' || name === 'link';

/** Whether a status forbids a body. */
export const isBodiless = (status: number): boolean => status === 204 || status === 205 || status === 304;
