import { andThen, firstOf, type MaybePromise } from '../../async/maybe-promise.js';
import { matchText } from '../../pattern/match-text.js';
import type { Values } from '../../pattern/match.js';
import { variablesOf, type Token } from '../../pattern/tokens.js';
import { WholePath, type Captured } from '../../pattern/whole-path.js';
import { withoutPort, type HostPattern } from '../../routing/host.js';
import type { RequestFacts } from '../../routing/plain-lookup.js';
import { Route } from '../../routing/route.js';
import { anything, isCatchAll, optional } from '../tokens.js';
import type { Piece } from './piece.js';

/** What is known of one match besides its params. */
interface Findings {
  captured: Captured;
  /** What a piece's own test gave. */
  judged: Map<Piece, Readonly<Values>>;
}

/** The pieces from a root route down to one that can end a URL, as a row of the table. */
export class Chain {
  readonly route: Route;
  readonly defaults: Readonly<Values>;
  /** The params of the optional parts at the end of the path. */
  readonly trailingNames: readonly string[];
  readonly #findings = new WeakMap<Values, Findings>();

  /** `isAlone` is for a root without children, which has the whole path to itself. */
  constructor(
    name: string,
    readonly pieces: readonly Piece[],
    isAlone: boolean,
  ) {
    this.defaults = pieces.reduce((all, { defaults }) => ({ ...all, ...defaults }), {});
    const written = pieces.flatMap(({ tokens }) => (tokens ? [tokens] : []));
    const stages = isAlone ? [aloneTokens(pieces[0])] : written;
    const tokens = stages.flat();
    const trailing = tokens.slice(1 + tokens.findLastIndex(({ type }) => type !== 'optional'));
    this.trailingNames = variablesOf(trailing).map((each) => each.name.replace(/:\d+$/, ''));

    const verbs = pieces.flatMap(({ methods }) => (methods ? [methods] : []));
    const methods = verbs[0]?.filter((verb) => verbs.every((list) => list.includes(verb))) ?? null;
    const schemes = new Set(pieces.flatMap(({ scheme }) => scheme ?? []));
    const host = pieces.findLast((piece) => piece.host)?.host ?? null;
    const judges = pieces.filter((piece) => 'judge' in piece || (piece.host ?? host) !== host);
    const gather = (captured: Captured): Values => {
      const findings = { captured, judged: new Map<Piece, Values>() };
      const params = this.#layered(findings, pieces);
      this.#findings.set(params, findings);
      return params;
    };
    this.route = new Route({
      pattern: { source: pieces.map(({ source = '' }) => source).join(''), methods, tokens },
      whole: new WholePath({ stages, isStaged: !isAlone, ignores: 'none', gather }),
      source: `route "${name}"`,
      name,
      host,
      scheme: [...schemes][0],
      defaults: this.defaults,
      when:
        judges.length > 0 ? [(request: RequestFacts, params) => this.#judge(judges, request, params)] : [],
      fallback: isCatchAll(tokens, ['controller']) && !pieces.some(({ hidesText }) => hidesText),
      // Pieces that contradict each other match nothing, but still have a URL.
      isExternal: methods?.length === 0 || schemes.size > 1,
    });
  }

  captures(name: string): boolean {
    return this.pieces.some(({ names }) => names?.includes(name));
  }

  /** The params of a match without a wildcard's pairs, which must not choose the controller or the action. */
  closedParams(params: Values): Values {
    const findings = this.#findings.get(params);
    const closed = this.pieces.map((piece) => (piece.isOpen ? { defaults: piece.defaults } : piece));
    return findings && this.pieces.some(({ isOpen }) => isOpen) ? this.#layered(findings, closed) : params;
  }

  /** A child's defaults go over its parent's captures. */
  #layered({ captured, judged }: Findings, pieces: readonly Piece[]): Values {
    return pieces.reduce<Values>(
      (params, piece) => ({ ...params, ...piece.defaults, ...piece.read?.(captured), ...judged.get(piece) }),
      {},
    );
  }

  #judge(judges: readonly Piece[], request: RequestFacts, params: Values): MaybePromise<boolean> {
    const findings = this.#findings.get(params) as Findings;
    const refusal = firstOf(judges, (piece) => {
      const verdict = piece.host
        ? outerHost(piece, piece.host, request)
        : piece.judge?.(findings.captured, request);
      return andThen(verdict, (found) => {
        if (typeof found !== 'object' || found === null) return piece;
        findings.judged.set(piece, found);
        return null;
      });
    });
    return andThen(refusal, (refused) => {
      Object.assign(params, this.#layered(findings, this.pieces));
      return refused === null;
    });
  }
}

/** A piece with no path of its own matches any, and a wildcard takes `/` for no pairs. */
function aloneTokens(piece: Piece | undefined): readonly Token[] {
  if (piece?.tokens === undefined) return [anything('*:0')];
  const isRoot = {
    ...anything('*:0'),
    extent: { type: 'expression', sticky: /^\/$/y, whole: null },
  } as const;
  return piece.isOpen ? [optional([isRoot]), ...piece.tokens] : piece.tokens;
}

/** A row has one host pattern, the innermost. Those of hostname routes further out are tested here. */
function outerHost(piece: Piece, { program }: HostPattern, request: RequestFacts): Values | null {
  const captures = matchText(program, withoutPort(request.host));
  if (captures === null) return null;
  const texts = new Map<string, string>();
  for (let each = captures; each; each = each.next) texts.set(each.name, each.text);
  const read = (name: string): string | undefined => texts.get(name);
  return piece.read?.({ value: read, sent: read }) ?? {};
}
