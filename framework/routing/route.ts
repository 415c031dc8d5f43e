import { BatonError } from '../errors/baton-error.js';
import type { Values } from '../pattern/match.js';
import { keepingEndings, shapesOf, type Shape } from '../pattern/shape.js';
import { variablesOf, type Pattern, type Variable } from '../pattern/tokens.js';
import type { WholePath } from '../pattern/whole-path.js';
import type { HostPattern } from './host.js';
import { type Ending, ENDINGS, type Redirect } from './redirect.js';

/** A rule's `when`. It passes on `true` alone. The first argument is whatever is being looked up. */
export type Condition = (request: never, params: Values) => unknown;

export interface RouteSettings {
  pattern: Pattern;
  /** `file:line` of the rule, if it came from a file. */
  source?: string | null;
  name?: string | null;
  methods?: readonly string[] | null;
  host?: HostPattern | null;
  scheme?: string | null;
  priority?: number;
  when?: readonly Condition[];
  defaults?: Readonly<Values> | null;
  /** What the route leads to. The table never looks inside these. */
  handler?: unknown;
  action?: string | null;
  middleware?: readonly unknown[];
  redirect?: Redirect | null;
  /** Matches only if it parses the whole path. */
  isExact?: boolean;
  /** Made by `resource`, rather than written out. */
  isImplied?: boolean;
  /** The `$Action` pattern of `RequestHandler` or `Controller`. */
  isBuiltIn?: boolean;
  /** Another site's URL, for links alone. */
  isExternal?: boolean;
  /** Gives way to stored URLs. By default, true for a pattern with no fixed text. */
  fallback?: boolean | null;
  lowerCase?: boolean;
  /** Matches the path as one text, as the dialects do, and not segment by segment. */
  whole?: WholePath;
}

const NONE: readonly never[] = [];

/** One row of a table, whatever syntax it was written in. */
export class Route {
  readonly pattern: Pattern;
  readonly source: string | null;
  readonly name: string | null;
  readonly methods: readonly string[] | null;
  readonly host: HostPattern | null;
  readonly scheme: string | null;
  readonly priority: number;
  readonly when: readonly Condition[];
  readonly defaults: Readonly<Values> | null;
  readonly handler: unknown;
  readonly action: string | null;
  readonly middleware: readonly unknown[];
  readonly redirect: Redirect | null;
  readonly isExact: boolean;
  /** Set on a redirect that takes only the URLs that end in this way. */
  readonly ending: Ending | null;
  readonly isImplied: boolean;
  readonly isBuiltIn: boolean;
  readonly isExternal: boolean;
  readonly fallback: boolean | null;
  readonly lowerCase: boolean;

  /** The variables of the path, then those of the host, in the order of a match's slots. */
  readonly variables: readonly Variable[];
  shapes: readonly Shape[];
  readonly hasConverters: boolean;
  /** Where `action` is `$Name`: the slot of that variable, or -1 if the pattern has none. */
  readonly actionSlot: number | null;

  constructor(settings: RouteSettings) {
    this.pattern = settings.pattern;
    this.source = settings.source ?? null;
    this.name = settings.name ?? null;
    this.methods = settings.methods ?? settings.pattern.methods;
    this.host = settings.host ?? null;
    this.scheme = settings.scheme ?? null;
    this.priority = settings.priority ?? 0;
    this.when = settings.when ?? NONE;
    this.defaults = settings.defaults ?? null;
    this.handler = settings.handler ?? null;
    this.action = settings.action ?? null;
    this.middleware = settings.middleware ?? NONE;
    this.redirect = settings.redirect ?? null;
    // Only a redirect has this option, so other rules, and a target with `$exact`, keep the name for a param.
    const exact =
      this.redirect === null || /\$\{?exact\b/.test(this.redirect.to) ? null : this.defaults?.exact;
    this.ending = ENDINGS.find((ending) => ending === exact) ?? null;
    const isExactRedirect = exact === true || this.ending !== null;
    this.isExact = settings.isExact ?? isExactRedirect;
    this.isImplied = settings.isImplied ?? false;
    this.isBuiltIn = settings.isBuiltIn ?? false;
    this.isExternal = settings.isExternal ?? false;
    this.fallback = settings.fallback ?? null;
    this.lowerCase = settings.lowerCase ?? false;

    this.variables = variablesOf(
      this.host ? [...this.pattern.tokens, ...this.host.tokens] : this.pattern.tokens,
    );
    const names = this.variables.map(({ name }) => name);
    const repeated = names.find((name, slot) => names.indexOf(name) !== slot);
    if (repeated !== undefined) throw new BatonError(`$${repeated} is in both the host and the path.`);
    this.shapes = settings.whole ? [settings.whole.shape(names)] : shapesOf(this.pattern.tokens, names);
    if (isExactRedirect) for (const shape of this.shapes) shape.ignoresFormats = true;
    this.hasConverters = this.variables.some(({ converter }) => converter !== null);
    this.actionSlot = this.action?.startsWith('$') ? names.indexOf(this.action.slice(1)) : null;
  }

  /** Makes its variables keep a known ending, as they do under `strict`. */
  keepEndings(): void {
    const actionVariable = this.actionSlot === null ? 'Action' : (this.action ?? '').slice(1);
    this.shapes = this.shapes.map((shape) => (shape.whole ? shape : keepingEndings(shape, actionVariable)));
  }

  /** Where an error message says that the rule is. */
  get place(): string {
    return this.source ?? `rule '${this.pattern.source}'`;
  }
}
