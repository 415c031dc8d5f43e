import type { Director } from '../../director.js';
import { explainRun, withoutBase } from '../../inspect/explain/explain.js';
import { walkRedirects } from '../../redirects/walk.js';
import { addressOf, asSource } from '../../rewrites/match.js';
import { decodeText, hostKey } from '../../rewrites/paths.js';
import { keyOf } from '../../rewrites/source.js';
import type { Expectation } from './expectations.js';
import { rowShadowFinder, patternShadowFinder, WAY_OUT, WAY_OUT_FOR_RULES } from './hidden.js';
import { setupOf } from '../app/load.js';

export interface Finding {
  line: number;
  code: 'wrong-answer' | 'loop' | 'chain' | 'missing-target' | 'bad-line';
  message: string;
}

/** The host of a request for which none is known. */
export const NO_HOST = 'localhost';

interface Hop {
  url: URL;
  status: number | 'elsewhere' | 'again';
}

/** Sends requests through a Director in process. A URL on another site is never asked for. */
export class Verifier {
  /** The hosts of targets that were taken for other sites'. */
  readonly foreignHosts = new Set<string>();
  readonly #app: Director;
  readonly #hosts: ReadonlySet<string>;
  readonly #findShadowingRoute: ReturnType<typeof rowShadowFinder>;

  /** `hosts` are all that the site answers for. */
  constructor(app: Director, hosts: ReadonlySet<string>) {
    this.#app = app;
    this.#hosts = hosts;
    this.#findShadowingRoute = rowShadowFinder(app);
  }

  /** `rule` is given where a rule is meant to answer, and not a stored URL. */
  async check(expected: Expectation, origin: string, rule?: { fallback?: boolean }): Promise<Finding[]> {
    const {
      directive: { line },
      status,
      isSlashFree,
    } = expected;
    const start = this.#resolve(expected.url, origin);
    const target = expected.target === null ? null : this.#resolve(expected.target, origin);
    const found = (code: Finding['code'], text: string): Finding => ({
      line,
      code,
      message: `${show(start, origin)} ${text}`,
    });
    const wrong = async (answer: string): Promise<Finding[]> => {
      const meant = `${status ?? 'a rewrite'}${target ? ` to ${show(target, origin)}` : ''}`;
      const findShadowingRoute = rule ? patternShadowFinder(this.#app) : this.#findShadowingRoute;
      const route = rule && !rule.fallback ? null : await findShadowingRoute(this.#belowBase(start));
      return [
        found(
          'wrong-answer',
          `answers ${answer}, not ${meant}.${route ? ` It is hidden by ${route}. ${rule ? WAY_OUT_FOR_RULES : WAY_OUT}` : ''}`,
        ),
      ];
    };
    // A prefix leaves its own target alone.
    if (target && status !== null && placeOf(target) === placeOf(start)) return [];

    if (status === null) {
      const { stages, outcome } = await explainRun(setupOf(this.#app), this.#belowBase(start), {});
      const forward = stages.find(({ type }) => type === 'forward')?.name;
      const inner = forward === undefined ? null : this.#resolve(forward, origin);
      if (target && (inner === null || placeOf(inner) !== placeOf(target)))
        return wrong(inner ? `from ${show(inner, origin)}` : String(outcome.status));
      const isMissing = outcome.status === 404 && !expected.isMadeUp;
      return isMissing
        ? [found('missing-target', `${target ? `is served by ${show(target, origin)}, which ` : ''}is 404.`)]
        : [];
    }

    const way = await this.#follow(start);
    const [first, last] = [way[0], way.at(-1)];
    const next = way[1]?.url;
    if (first?.status !== status || (target && !(await this.#isOnWayFrom(target, next, isSlashFree))))
      return wrong(`${String(first?.status)}${next ? ` to ${show(next, origin)}` : ''}`);

    const hops = way
      .slice(1)
      .map(({ url }) => `→ ${show(url, origin)}`)
      .join(' ');
    if (last?.status === 'again') return [found('loop', `${hops} never ends.`)];
    const isMissing = target !== null && !expected.isMadeUp && [404, 410].includes(Number(last?.status));
    return [
      ...(way.length > 2 ? [found('chain', `${hops} takes ${way.length - 1} redirects.`)] : []),
      ...(isMissing ? [found('missing-target', `${hops} is ${String(last?.status)}.`)] : []),
    ];
  }

  /** The store shortens an entity's history, so a redirect may skip ahead on the way that the list gives. */
  async #isOnWayFrom(target: URL, actual: URL | undefined, isSlashFree: boolean): Promise<boolean> {
    const isActual = (url: URL): boolean =>
      actual !== undefined &&
      placeOf(url) === placeOf(actual) &&
      decodeText(url.hash) === decodeText(actual.hash) &&
      (isSlashFree || url.pathname.endsWith('/') === actual.pathname.endsWith('/'));
    return isActual(target) || (await this.#follow(target)).some(({ url }) => isActual(url));
  }

  /** Each URL that a browser would ask for, with its answer. */
  async #follow(start: URL): Promise<Hop[]> {
    const { hops, stoppedAt } = await walkRedirects<URL, Hop>(start, {
      identify: ({ href }) => href,
      visit: (url) => this.#ask(url),
    });
    return stoppedAt ? [...hops, { url: stoppedAt, status: 'again' }] : hops;
  }

  async #ask(url: URL): Promise<Hop & { next: URL | null }> {
    const isOurs = this.#hosts.has(hostKey(url.host));
    if (!isOurs) this.foreignHosts.add(url.host);
    if (!isOurs || !`${url.pathname}/`.startsWith(`${this.#basePath}/`))
      return { url, status: 'elsewhere', next: null };
    const response = await this.#app.test(this.#belowBase(url));
    const { status } = response;
    const location = status >= 300 && status < 400 ? response.getHeader('location') : null;
    return { url, status, next: location === null ? null : URL.parse(location, url.href) };
  }

  get #basePath(): string {
    return setupOf(this.#app).settings.basePath;
  }

  #resolve(url: string, origin: string): URL {
    return new URL(url.startsWith('/') ? origin + this.#basePath + url : url);
  }

  #belowBase({ origin, pathname, search }: URL): string {
    return withoutBase(origin + pathname + search, this.#basePath);
  }
}

/** A URL in one spelling, without its scheme and fragment. */
function placeOf({ host, pathname, search }: URL): string {
  const address = addressOf(pathname + search);
  return `${hostKey(host)}/${address ? keyOf(asSource(address)) : pathname + search}`;
}

const show = (url: URL, origin: string): string =>
  url.origin === origin && url.host === NO_HOST ? url.href.slice(origin.length) : url.href;
