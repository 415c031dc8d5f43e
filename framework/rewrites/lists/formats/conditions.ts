// The conditions on the host and on the query that a stored URL can keep.
import { describe } from '../../../errors/baton-error.js';
import { invalid, type InvalidRewriteError } from '../../errors.js';
import type { Directive } from '../directive.js';
import { respell, textsOf } from '../patterns/expression.js';
import type { Report } from '../report.js';

/** All that is set must hold. */
export interface Condition {
  hosts?: string[];
  query?: string;
  /** Whether the request may have no other pairs. */
  isWholeQuery?: boolean;
  /** Whether it could also match part of a pair, as `id=3` does in `id=34`. */
  isPartial?: boolean;
}

export const unsupportedCondition = (condition: string): InvalidRewriteError =>
  invalid(
    'unsupported',
    `${describe(condition)} is a condition on more than a fixed host or query. Write a rule with "when", or leave it to a proxy.`,
  );

/** Null unless the expression lists host names. */
export function hostConditions(expression: string): Condition[] | null {
  const hosts = textsOf(respell(expression).replace(/\((\?:)?:[^()]*\)\?/, ''))?.map((host) =>
    host.replace(/^\^|\$$/g, ''),
  );
  return hosts?.every((host) => /^\w[\w.-]*\w(:\d+)?$/.test(host)) ? [{ hosts }] : null;
}

const START = /^(\^|\((\?:)?(\^\|&|&\|\^)\))?(\((\?:)?\.\*&\)\?)?/;
const END = /(\((\?:)?(&\|\$|\$\|&)\)|(\((\?:)?&\.\*\)\?)?\$)?$/;

/** Any one of which must hold. Null unless the expression is for fixed pairs. */
export function queryConditions(expression: string): Condition[] | null {
  const source = respell(expression);
  const [start = '', end = ''] = [START.exec(source)?.[0], END.exec(source)?.[0]];
  const middle = source.slice(start.length, source.length - end.length);
  const isWholeQuery = start === '^' && end === '$';
  const isPartial = start === '' || end === '';
  // A bar outside brackets would take the anchors apart.
  const queries = /[|^$]/.test(middle.replace(/\\.|\([^^$]*?\)/g, '')) ? null : textsOf(middle);
  const isFixed = (query: string): boolean => isWholeQuery || (isPartial ? /^[^=&]+=[^&]/ : /./).test(query);
  return queries?.every(isFixed) ? queries.map((query) => ({ query, isWholeQuery, isPartial })) : null;
}

/** The conditions under which one of `first` and one of `second` hold. */
export function both(first: Condition[], second: Condition[]): Condition[] {
  return first.flatMap((a) =>
    second.map((b) => {
      if (
        (a.hosts && b.hosts) ||
        (a.query !== undefined && b.query !== undefined && (a.isWholeQuery || b.isWholeQuery))
      )
        throw invalid('unsupported', 'two of its conditions are about the same thing. Join them into one.');
      return {
        ...a,
        ...b,
        ...(a.query && b.query && { query: `${a.query}&${b.query}`, isPartial: a.isPartial || b.isPartial }),
      };
    }),
  );
}

/** Several hosts are one condition, so that a scope for any of them is enough. */
export const either = (all: Condition[]): Condition[] =>
  all.every(({ hosts }) => hosts) ? [{ hosts: all.flatMap(({ hosts }) => hosts ?? []) }] : all;

/** A directive for each condition. */
export function under(conditions: Condition[], directive: Directive, report: Report): Directive[] {
  return conditions.map(({ hosts, query, isWholeQuery, isPartial }) => {
    if (isPartial) report.warn('partial-query', directive.line);
    return {
      ...directive,
      ...(hosts && { hosts, isForHosts: true }),
      ...(query !== undefined && { query }),
      flags: [...(directive.flags ?? []), ...(isWholeQuery ? ['whole-query' as const] : [])],
    };
  });
}
