/**
 * A mistake in how Baton was set up or called. The message says what is wrong, where, and what to do.
 *
 * @example
 * // config/routes.yml:7: no handler named "TeamControler". Did you mean "TeamController"?
 */
export class BatonError extends Error {
  override name = 'BatonError';
  /** The kind of mistake, for programs. The message is for people, and its wording may change. */
  readonly code: string;
  /** @internal The name that the mistake is about, such as the param that a link lacks. */
  readonly subject: string | null;
  #options: object | null = null;

  constructor(message?: string, options: ErrorOptions & { code?: string; subject?: string | null } = {}) {
    super(message, options);
    this.code = options.code ?? 'mistake';
    this.subject = options.subject ?? null;
  }

  /** @internal The options with which a Director refused to start. They hold its secret, so no log shows them. */
  get options(): object | null {
    return this.#options;
  }

  /** @internal */
  withOptions(options: object): this {
    this.#options = options;
    return this;
  }
}

/** Runs `work`, and puts `where` (such as `routes.yml:7`) in front of any mistake that it reports. */
export function locating<T>(where: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof BatonError) error.message = `${where}: ${error.message}`;
    throw error;
  }
}

/** A wrong value as an error message shows it: short, and never a dump of an object. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  if (typeof value === 'function') return value.name ? `the function ${value.name}` : 'a function';
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
