import type { MaybePromise } from '../../async/maybe-promise.js';
import { own, type Values } from '../../pattern/match.js';
import type { Token } from '../../pattern/tokens.js';
import type { Captured } from '../../pattern/whole-path.js';
import type { HostPattern } from '../../routing/host.js';
import type { RequestFacts } from '../../routing/plain-lookup.js';
import { type Warn } from '../settings.js';

/** One Laminas route without its children. A row of the table is a chain of them, from a root to a leaf. */
export interface Piece {
  /** Its part of the path, as it was written. */
  source?: string;
  tokens?: readonly Token[];
  host?: HostPattern;
  scheme?: string;
  methods?: readonly string[];
  /** The params that it captures. */
  names?: readonly string[];
  /** Whether the URL chooses the names of its params too. */
  isOpen?: boolean;
  /** Whether an expression or the app's code may ask for fixed text that the tokens do not show. */
  hidesText?: boolean;
  read?(captured: Captured): Values;
  /** The app's own test, which gives more params. */
  judge?(captured: Captured, request: RequestFacts): MaybePromise<Readonly<Values> | null | undefined>;
  write?(draft: Draft, hasChild: boolean): void;
  defaults: Readonly<Values>;
}

export interface PieceContext {
  /** A name for the slot of a param, which no piece above has used. */
  slotFor(name: string): string;
  warn: Warn;
}

/** The params that choose what runs. */
export const TARGET_KEYS = ['controller', 'action', '__NAMESPACE__'];

/** A URL in the making. Each piece adds to it, and takes the params that it used. */
export class Draft {
  path = '';
  host: string | null = null;
  scheme: string | null = null;
  query: Values = {};
  /** Whether a parent's optional part may be left out where it has no value. Laminas refuses such a link. */
  isLenient = false;
  readonly #left: Map<string, unknown>;

  constructor(
    params: Readonly<Values>,
    /** Stand in for params that were not given. */
    readonly remembered: Readonly<Values>,
    /** The pairs that a wildcard keeps. */
    readonly rememberedPairs: Readonly<Values>,
  ) {
    this.#left = new Map(Object.entries(params).filter(([, value]) => value !== undefined));
  }

  get left(): Values {
    return Object.fromEntries(this.#left);
  }

  /** As in PHP, a null that was given hides the default too, unless it only forgets a remembered value. */
  valueOf(name: string, defaults: Readonly<Values>): unknown {
    const remembered = own(this.remembered, name);
    if (!this.#left.has(name)) return remembered ?? own(defaults, name);
    return this.#left.get(name) ?? (remembered === undefined ? null : own(defaults, name));
  }

  use(names: Iterable<string>): void {
    for (const name of names) this.#left.delete(name);
  }
}

/** The non-empty captures of some slots, by the names of their params. */
export function readSlots(slots: ReadonlyMap<string, string>, captured: Captured): Values {
  const params: Values = {};
  for (const [slot, name] of slots) {
    const value = captured.value(slot) ?? '';
    if (value !== '') params[name] = value;
  }
  return params;
}
