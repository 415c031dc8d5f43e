import { encodeAsSent, encodeSegment } from './encode.js';
import { compileText, matchText, type Program } from './match-text.js';
import { Match, type Values } from './match.js';
import { isDotSegment, Path } from './path.js';
import type { Shape, Step } from './shape.js';
import { variablesOf, type Token, type Variable } from './tokens.js';

export interface WholePathSettings {
  /** Tokens whose text is encoded. Together the stages must take the whole path. */
  stages: readonly (readonly Token[])[];
  /** Each stage takes the start of what is left, and is not asked again. Otherwise there is only one. */
  isStaged?: boolean;
  /** Which slashes mean nothing. */
  ignores: 'none' | 'outer' | 'last';
  plusIsSpace?: boolean;
  /** Makes the params of a match. */
  gather(captured: Captured): Values;
}

/** What the variables took, by name. One that took no part gives undefined. */
export interface Captured {
  /** Decoded, and converted once the converters have run. */
  value(name: string): unknown;
  sent(name: string): string | undefined;
}

/** Takes what a stage leaves. No pattern can spell its name. */
const LEFT: Variable = {
  type: 'variable',
  name: '\0',
  required: true,
  constraint: null,
  converter: null,
  kind: null,
  stops: '',
  extent: { type: 'longest', mayBeEmpty: true },
};

/** A pattern that is matched against the whole path as it was sent, slashes and endings included. */
export class WholePath {
  readonly tokens: readonly Token[];
  readonly #programs: readonly Program[];

  constructor(readonly settings: WholePathSettings) {
    const { stages, isStaged } = settings;
    this.tokens = stages.flat();
    this.#programs = stages.map((tokens) => compileText(isStaged ? [...tokens, LEFT] : tokens));
  }

  shape(variableNames: readonly string[]): Shape {
    const groups = variablesOf(this.tokens).flatMap(({ extent }) =>
      extent?.type === 'expression' ? [...(extent.groups?.values() ?? [])] : [],
    );
    const steps = leadingSteps(this.tokens);
    const { length } = steps;
    const names = [...variableNames, ...groups];
    return {
      steps,
      names,
      required: length,
      shift: length,
      rest: 'plain',
      isRoot: false,
      rank: '',
      whole: this,
    };
  }

  match<Route>(route: Route, shape: Shape, path: Path): Match<Route> | null {
    const sent = new Map<string, string>();
    let left = this.#textOf(path);
    for (const program of this.#programs) {
      const captures = matchText(program, left, undefined, true);
      if (captures === null) return null;
      for (let each = captures; each; each = each.next) sent.set(each.name, each.text);
      left = sent.get(LEFT.name) ?? '';
    }
    if (left !== '') return null;

    const texts = shape.names.map((name) => sent.get(name) ?? null);
    for (const [slot, text] of texts.entries()) {
      if (text === null) continue;
      const value = decoded(this.settings.plusIsSpace ? text.replaceAll('+', ' ') : text);
      // A value is often used as a file's path, so none may climb, however it was spelled.
      if (value === null || (value.includes('.') && value.split('/').some(isDotSegment))) return null;
      texts[slot] = value;
    }
    return new WholeMatch(route, shape, path, texts, sent, this.settings);
  }

  /** The matched path with another value in a variable's place. Null if it would not be read back so. */
  withValue({ route, shape, path }: Match, name: string, value: string): string | null {
    const current = this.match(route, shape, path);
    const old = current instanceof WholeMatch ? current.sent(name) : undefined;
    const [text, encoded] = [sentPath(path), value.split('/').map(encodeSegment).join('/')];
    for (let at = old ? text.indexOf(old) : -1; old && at >= 0; at = text.indexOf(old, at + 1)) {
      const changed = text.slice(0, at) + encoded + text.slice(at + old.length);
      const match = decoded(changed) === null ? null : this.match(route, shape, new Path(changed));
      if (match?.texts[shape.names.indexOf(name)] === value) return changed.replace(/^\/+/, '/');
    }
    return null;
  }

  /** Whether the path ends in a slash without which it might not match. */
  needsTrailingSlash(path: Path): boolean {
    return this.settings.ignores === 'none' && /[^/]\/$/.test(sentPath(path));
  }

  #textOf(path: Path): string {
    const text = sentPath(path);
    switch (this.settings.ignores) {
      case 'none':
        return text;
      case 'last':
        return text.length > 1 && text.endsWith('/') ? text.slice(0, -1) : text;
      case 'outer': {
        let end = text.length;
        while (text[end - 1] === '/') end--;
        return text.slice(0, end).replace(/^\/+/, '');
      }
    }
  }
}

/** Its params are one object, so a condition can add to them. */
class WholeMatch<Route> extends Match<Route> implements Captured {
  #params: Values = {};
  #gatheredFrom: readonly unknown[] | null = null;

  constructor(
    route: Route,
    shape: Shape,
    path: Path,
    texts: (string | null)[],
    private readonly sentTexts: ReadonlyMap<string, string>,
    private readonly settings: WholePathSettings,
  ) {
    super(route, shape, path, 0, texts);
    this.end = path.segments.length;
  }

  value(name: string): unknown {
    return super.get(name) ?? undefined;
  }

  sent(name: string): string | undefined {
    return this.sentTexts.get(name);
  }

  override absorb(captures: Parameters<Match['absorb']>[0]): boolean {
    this.#gatheredFrom = null;
    return super.absorb(captures);
  }

  override params(): Values {
    if (this.#gatheredFrom !== this.values) this.#params = this.settings.gather(this);
    this.#gatheredFrom = this.values;
    return this.#params;
  }

  override captured(): Values {
    return { ...this.params() };
  }

  override get(name: string): unknown {
    const params = this.params();
    return Object.hasOwn(params, name) ? (params[name] ?? null) : null;
  }
}

const sentPaths = new WeakMap<Path, string>();

/** With its slashes and escapes as they came, and always with a leading slash. */
function sentPath(path: Path): string {
  let text = sentPaths.get(path);
  if (text === undefined) {
    const written = /^(?:https?:\/\/[^/?#]*)?\/?([^?#]*)/i.exec(path.url)?.[1] ?? '';
    sentPaths.set(path, (text = `/${encodeAsSent(written)}`));
  }
  return text;
}

export function decoded(text: string): string | null {
  try {
    return text.includes('%') ? decodeURIComponent(text) : text;
  } catch {
    return null;
  }
}

/** The segments that every matching path starts with, and the fixed start of the next. */
function leadingSteps(tokens: readonly Token[]): Step[] {
  const count = tokens.findIndex((token) => token.type !== 'text');
  const [fixed, others] = count < 0 ? [tokens, []] : [tokens.slice(0, count), tokens.slice(count)];
  const pieces = fixed
    .map((token) => (token.type === 'text' ? token.text : ''))
    .join('')
    .split('/');
  const steps: Step[] = [];
  for (const [index, piece] of pieces.entries()) {
    const text = decoded(piece);
    if (text === null) break;
    if (text === '') continue;
    if (index < pieces.length - 1 || endsSegment(others)) steps.push({ type: 'literal', text });
    else steps.push({ type: 'parts', tokens: [{ type: 'text', text }], program: null, hasDot: false });
  }
  return steps;
}

/** Whether all that the tokens can match is empty or starts with a slash. */
function endsSegment(tokens: readonly Token[]): boolean {
  for (const token of tokens) {
    if (token.type === 'text') return token.text.startsWith('/');
    if (token.type !== 'optional' || !endsSegment(token.tokens)) return false;
  }
  return true;
}
