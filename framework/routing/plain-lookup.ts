import { Path, queryOf } from '../pattern/path.js';
import { NOWHERE, whereaboutsOf, type Whereabouts } from './finish-link.js';
import type { Lookup } from './find.js';

/** A request as `RouteTable.match` takes it. A `url` with a scheme and host lets rules test those too. */
export interface MatchRequest {
  method?: string;
  url: string;
  headers?: Readonly<Record<string, string | undefined>>;
}

/** What a `when` function can ask of any request. In a Director it is the whole `HTTPRequest`. */
export interface RequestFacts {
  readonly method: string;
  readonly url: string;
  readonly host: string;
  readonly scheme: string;
  getHeader(name: string): string | null;
  getVar(name: string): string | null;
}

/** The lookup for a table that is used without a Director. */
export class PlainLookup implements Lookup, RequestFacts {
  readonly method: string;
  readonly url: string;
  readonly path: Path;
  readonly #headers: MatchRequest['headers'];
  #base: Whereabouts | null = null;

  constructor({ method = 'GET', url, headers }: MatchRequest, extensions: readonly string[]) {
    this.method = method === 'GET' ? method : method.toUpperCase();
    this.url = url;
    this.path = new Path(url, extensions);
    this.#headers = headers;
  }

  get routing(): this {
    return this;
  }

  get position(): number {
    return 0;
  }

  get tracer(): null {
    return null;
  }

  get host(): string {
    return this.#where().host || (this.getHeader('host')?.toLowerCase() ?? '');
  }

  get scheme(): string {
    return this.#where().scheme || 'http';
  }

  #where(): Whereabouts {
    return (this.#base ??= URL.canParse(this.url) ? whereaboutsOf(this.url) : NOWHERE);
  }

  getHeader(name: string): string | null {
    return (
      Object.entries(this.#headers ?? {}).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1] ??
      null
    );
  }

  getVar(name: string): string | null {
    return new URLSearchParams(queryOf(this.url)).getAll(name).at(-1) ?? null;
  }

  missed(): void {
    // Only a Director answers 405.
  }
}
