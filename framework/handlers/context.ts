import { BatonError } from '../errors/baton-error.js';
import type { HTTPRequest } from '../http/request.js';
import { encodeSegment, encodeUrl, hideExtension } from '../pattern/encode.js';
import { spellsEnding } from '../pattern/fill.js';
import type { Match, Values } from '../pattern/match.js';
import type { Step } from '../pattern/shape.js';
import type { LinkOptions } from '../routing/finish-link.js';
import { defaultText } from '../routing/build-path.js';
import { Route } from '../routing/route.js';
import type { Action, ActionTable } from './actions/action-table.js';
import type { RequestHandler, Returns } from './request-handler.js';
import type { HandlerServices } from './services.js';

/** The key of a handler's context. A symbol, so that no action or field of an app can clash with it. */
export const CONTEXT = Symbol('context');

/** Links to the actions of a handler whose rule, rather than its `url_handlers`, chooses the action. */
export type Linker = (
  context: HandlerContext,
  action: string,
  params: Readonly<Values>,
  options: LinkOptions,
) => string | Promise<string>;

/** Where a handler is mounted in one request. */
export class HandlerContext {
  /** The newest match when the handler was reached. */
  readonly arrival: Match | null;
  /** The match of the handler's own `url_handlers`, once it has one. */
  match: Match | null = null;
  action: Action | null = null;
  linker: Linker | null = null;

  /** 1 for the handler that a router chose. */
  readonly depth: number;

  constructor(
    readonly handler: RequestHandler,
    readonly services: HandlerServices,
    readonly request: HTTPRequest,
    readonly actions: ActionTable,
    readonly parent: HandlerContext | null,
    /** The handler's link, where it was mounted by `nest` and not reached by the URL. */
    readonly givenLink: (() => string) | null = null,
  ) {
    this.arrival = request.routing.newest;
    this.depth = parent === null ? 1 : parent.depth + 1;
  }

  /** What the action is known to give, here. */
  get returns(): Returns | null {
    return (
      this.action && this.actions.returnsOf(this.action, this.match === null ? this.arrival?.route : null)
    );
  }

  /** The step that read the last of `ownSegments()`. */
  get lastStep(): Step | undefined {
    const last = this.#lastConsuming();
    return last?.shape.steps[last.end - last.start - 1];
  }

  /** From the first handler down to this one. */
  lineage(): HandlerContext[] {
    return [...(this.parent?.lineage() ?? []), this];
  }

  /** The encoded segments that lead to the handler itself. */
  ownSegments(): string[] {
    const segments = this.#consumed();
    const last = this.#lastConsuming();
    if (last === null) return segments;
    if (last.shape.whole?.needsTrailingSlash(last.path)) return [...segments, ''];
    const step = this.lastStep;
    const wasSentWhole = last.end === last.path.segments.length && !last.tookStem;
    if (wasSentWhole || (step && spellsEnding(step))) return segments;
    return segments.with(-1, hideExtension(segments.at(-1) ?? '', last.path.extensions));
  }

  /**
   * The encoded segments after which the handler's own patterns start. Where the URL ended early, as in
   * `/portal` for an `index` that nests, they spell out what it left unsaid.
   */
  baseSegments(): string[] {
    const ancestors = this.parent?.lineage() ?? [];
    const top = ancestors[0] ?? this;
    for (const ancestor of ancestors) ancestor.checkNesting(ancestor.action);
    const isAtRoot = top.arrival?.route instanceof Route && top.arrival.shape.isRoot;
    const segments = isAtRoot ? this.services.mountOf(top.actions.handler) : this.#consumed();
    if (!isAtRoot && top.arrival) segments.push(...unsaid(top.arrival, null));
    for (const { match, action } of ancestors) if (match) segments.push(...unsaid(match, action));
    return segments;
  }

  /** A dialect's route, and under `strict` a verb, takes a longer URL only for an action that declares its nested handler. */
  checkNesting(action: Action | null | undefined): void {
    if (!action) return;
    const returns = action === this.action ? this.returns : action.returns;
    const isBelowDialect = this.linker !== null && this.arrival?.shape.whole !== undefined;
    if (!(returns === null ? isBelowDialect : returns === 'response' && this.request.settings.strict)) return;
    const { name } = this.actions.handler;
    throw new BatonError(
      `this route leads to no URL below ${name}.${action.name}. Name the class that it returns, as in: static returns = { ${action.name}: Form }.`,
    );
  }

  #lastConsuming(): Match | null {
    let match = this.arrival;
    while (match !== null && match.end === match.start) match = match.previous;
    return match;
  }

  /** As the client spelled them, so that they match in the same way again, but without a format. */
  #consumed(): string[] {
    const last = this.#lastConsuming();
    if (last === null) return [];
    const { raw, extension } = last.path;
    const segments = raw.slice(0, last.end).map((segment) => encodeUrl(segment).replaceAll("'", '%27'));
    const hasFormat = last.end === raw.length && last.tookStem && extension !== null;
    return hasFormat ? segments.with(-1, (segments.at(-1) ?? '').slice(0, -extension.length - 1)) : segments;
  }
}

/** Tells a handler where it is. */
export function attach(context: HandlerContext): void {
  const { handler, parent } = context;
  const earlier = handler[CONTEXT];
  if (earlier !== null && earlier.request !== context.request) {
    throw new BatonError(
      `this ${handler.constructor.name} has served another request. Make a new handler for each one.`,
    );
  }
  handler[CONTEXT] = context;
  if (parent !== null && parent.handler !== handler) handler.parent = parent.handler;
}

/** The segments that a match would have consumed, had the URL gone on. */
function unsaid({ route, shape, start, end }: Match, action: Action | null): string[] {
  if (!(route instanceof Route)) return [];
  if (shape.isRoot) return action ? [encodeSegment(action.name)] : [];
  return shape.steps.slice(end - start, shape.shift).flatMap((step) => {
    if (step.type !== 'variable') return [];
    const { name } = step.variable;
    const text = action && route.action === `$${name}` ? action.name : defaultText(route, step.variable);
    if (text !== null) return [encodeSegment(text)];
    throw new BatonError(
      `'${route.pattern.source}' would take the next segment for $${name}. Put "//" before it, or give it a value.`,
    );
  });
}
