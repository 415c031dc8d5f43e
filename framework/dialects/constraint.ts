import { locating } from '../errors/baton-error.js';
import type { Variable } from '../pattern/tokens.js';
import { asciiIn, phpRegex } from './php-regex.js';
import { stringOf, type Warn } from './settings.js';

export type Constrained = Pick<Variable, 'extent' | 'kind' | 'stops'> & { constraint: RegExp };

/** Such as `\d+` or `[a-z-]*`. It needs no backtracking of its own, so matching stays linear. */
const RUN = /^(?:\[(?:\\.|[^[\]\\])+\]|\\[dw]|\.)[+*]$/;

/** The settings of a variable that must match an expression. The PHP routers splice it into that of the path. */
export function constrainedBy(name: string, written: unknown, warn: Warn): Constrained {
  return locating(`the expression for "${name}"`, () => {
    const kind = stringOf('it', written instanceof RegExp ? sourceOf(written) : written);
    if (/^(\^|\\A)/.test(kind))
      warn(
        `the expression for "${name}" starts with an anchor, which means the start of the path. Take it out.`,
      );
    const expression = phpRegex(kind);
    const constraint = expression.whole;
    if (!RUN.test(kind)) return { kind, constraint, extent: expression, stops: '' };
    const stops = asciiIn(new RegExp(`^(?!${constraint.source})`, 's'));
    return { kind, constraint, extent: { type: 'longest', mayBeEmpty: kind.endsWith('*') }, stops };
  });
}

export const sourceOf = ({ source, ignoreCase }: RegExp): string => (ignoreCase ? `(?i)${source}` : source);
