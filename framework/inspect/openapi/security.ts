import { BatonError } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import { hopText } from '../format/listing.js';

/** A guard is code, so Baton cannot see what it reads. */
const ASSUMED = {
  bearer: {
    type: 'http',
    scheme: 'bearer',
    description: "Assumed for actions with a guard. The Director's securitySchemes option replaces it.",
  },
};

/** The security schemes of a document, and what each operation requires of them. */
export class Security {
  readonly #schemes: Readonly<Record<string, object>>;
  #isUsed = false;

  constructor(private readonly given: Readonly<Record<string, object>> | undefined) {
    this.#schemes = given ?? ASSUMED;
  }

  get schemes(): object | undefined {
    return this.given ?? (this.#isUsed ? ASSUMED : undefined);
  }

  /** Alternatives, each with the permission codes on the way. The deepest `security` option chooses among the schemes. */
  requirementsOf({ hops }: Endpoint): Record<string, string[]>[] | undefined {
    const guards = hops.flatMap(({ action }) =>
      typeof action?.guard === 'boolean' ? [] : (action?.guard ?? []),
    );
    const choosing = hops.findLast(({ action }) => action?.contract?.operation.security);
    if (guards.length === 0 && !choosing) return undefined;
    const known = Object.keys(this.#schemes);
    const codes = guards.filter(
      (guard): guard is string => typeof guard === 'string' && !guard.startsWith('->'),
    );
    return (choosing?.action?.contract?.operation.security ?? known).map((name) => {
      if (choosing && !known.includes(name)) {
        throw new BatonError(
          `${hopText(choosing)}: the Director's securitySchemes has no "${name}".${didYouMean(name, known)}`,
        );
      }
      this.#isUsed = true;
      return { [name]: [...new Set(codes)] };
    });
  }
}
