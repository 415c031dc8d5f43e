// What the configurations of Apache and nginx have in common.
import { invalid, InvalidRewriteError } from '../../errors.js';
import type { Directive } from '../directive.js';
import { exampleOf, toRegExp } from '../patterns/expression.js';
import type { Report } from '../report.js';

/** A `<VirtualHost>` or a `server` block, or what stands outside them. */
export interface Server {
  names: string[];
  directives: Directive[];
}

/** Where a file has several sites, the lines of each are for its own hosts. A server with no name takes all others. */
export function directivesOf(servers: Server[]): Directive[] {
  const namesOf = ({ names }: Server): string[] => names.filter((name) => name !== '_' && name !== '');
  const sites = new Set(servers.map((server) => namesOf(server).sort().join()).filter(Boolean));
  const hasDefault = servers.some((server) => namesOf(server).length === 0 && server.directives.length > 0);
  const named = servers.filter((server) => namesOf(server).length > 0);
  return [...named, ...servers.filter((server) => !named.includes(server))].flatMap((server) => {
    const hosts = namesOf(server);
    const own = sites.size > 1 || hasDefault ? { hosts, isForHosts: true } : { siteHosts: hosts };
    return hosts.length === 0
      ? server.directives
      : server.directives.map((directive) => ({ ...own, ...directive }));
  });
}

/** A server matches the decoded path, so what looks like an escape in a source is a percent sign and two digits. */
export function asDecoded(source: string, line: number, report: Report): string {
  if (/%[\da-f]{2}/i.test(source)) report.warn('literal-percent', line);
  return source.replace(/\\?%/g, '%25');
}

/** An expression for a path that asks for a "?" was meant for the query, and never matched. */
export function refuseQueryIn(expression: string): void {
  if (expression.includes('\\?'))
    throw invalid(
      'bad-path',
      'the source has a query, which the server never matched here. Ask for it in a condition.',
    );
}

/** The earlier lines that take URLs and do not redirect them. No row or rule can make such an exception. */
export class Exceptions {
  readonly #all: { line: number; expression: RegExp; example: string | null }[] = [];

  add(line: number, source: string, ignoresCase = false): void {
    try {
      const expression = new RegExp(toRegExp(source), ignoresCase ? 'i' : '');
      // One such as `\.php$` is about a kind of file, and is no reason to refuse every prefix.
      this.#all.push({
        line,
        expression,
        example: /^\^\/[^.([]/.test(source) ? exampleOf(expression.source) : null,
      });
    } catch (error) {
      if (!(error instanceof InvalidRewriteError)) throw error;
    }
  }

  /** Refuses a redirect by regular expression whose URLs one of them takes, in whole or in part. */
  check({ source }: Directive): void {
    if (this.#all.length === 0) return;
    const own = toRegExp(source);
    const url = exampleOf(own.source);
    const first = this.#all.find(
      ({ expression, example }) => expression.test(url) || (example !== null && own.test(example)),
    );
    if (first) {
      throw invalid(
        'unsupported',
        `line ${first.line} comes first for all or some of these URLs, and does not redirect them. Remove or narrow one of the two.`,
      );
    }
  }
}
