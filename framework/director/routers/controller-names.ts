import { BatonError } from '../../errors/baton-error.js';
import { nearest } from '../../errors/suggest.js';
import type { HandlerRegistry, HandlerSource } from '../handler-registry.js';

/** `Admin\UserProfile`, `admin/user_profile` and `admin.user-profile` are one name. */
const spelling = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[./]/g, '\\')
    .replace(/(?<=[a-z\d])[-_](?=[a-z\d])/g, '');

/** Finds a dialect's controllers among the handlers that its table was given, and nowhere else. */
export class ControllerNames {
  readonly #bySpelling = new Map<string, HandlerSource>();

  constructor(readonly handlers: HandlerRegistry) {
    const written = new Map<string, string>();
    for (const [name, source] of handlers.entries) {
      const twin = written.get(spelling(name));
      if (twin !== undefined)
        throw new BatonError(`a route cannot tell the handlers "${twin}" and "${name}" apart. Rename one.`);
      written.set(spelling(name), name);
      this.#bySpelling.set(spelling(name), source);
    }
  }

  /** The handler of the first name that has one, with or without `Controller` at its end. */
  find(names: readonly string[]): HandlerSource | undefined {
    for (const name of names) {
      const key = spelling(name);
      const source = this.#bySpelling.get(key) ?? this.#bySpelling.get(`${key}controller`);
      if (source) return source;
    }
    return undefined;
  }

  /** The registered name that one of `names` may be a slip for. */
  near(names: readonly string[]): string | null {
    const known = [...this.handlers.entries.keys()];
    const guesses = names.flatMap((name) => [name, `${name}Controller`]).map((name) => nearest(name, known));
    return guesses.find((guess) => guess !== null) ?? null;
  }
}
