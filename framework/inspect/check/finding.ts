import type { ActionTable } from '../../handlers/actions/action-table.js';
import type { RouteTable } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';

/** What `baton check` knows. Those that are `error` fail it. */
export const SEVERITIES = {
  mistake: 'error',
  'unknown-handler': 'error',
  'repeated-name': 'error',
  'never-matches': 'error',
  'not-allowed': 'error',
  'no-method': 'error',
  'no-guard-method': 'error',
  'redirect-loop': 'error',
  'unknown-param': 'error',
  'param-type': 'error',
  'swallowed-action': 'warning',
  'action-default': 'warning',
  'bare-verb': 'warning',
  'foreign-syntax': 'warning',
  backtracking: 'warning',
  'declared-order': 'warning',
  'taken-by-parent': 'warning',
  'unreachable-action': 'warning',
  'absent-param': 'warning',
  'param-conversion': 'warning',
  'runs-before-404': 'warning',
  'unconsumed-variable': 'warning',
  exposed: 'warning',
  ignored: 'warning',
} as const;

export interface Finding {
  severity: 'error' | 'warning';
  code: keyof typeof SEVERITIES;
  /** `file:line`, as far as it is known. */
  source: string | null;
  message: string;
}

export function finding(code: Finding['code'], source: string | null, message: string): Finding {
  return { severity: SEVERITIES[code], code, source, message };
}

/** A message of Baton's as a finding, with the place that leads it taken off. */
export function fromMessage(code: Finding['code'], message: string, source: string | null): Finding {
  const [lead = '', place = source] = /^([^\n'"]+?:\d+)(?::\d+)?: /.exec(message) ?? [];
  return finding(code, place, message.slice(lead.length));
}

/** A table to check: rules, or the `url_handlers` of a class. */
export interface Subject {
  table: RouteTable;
  /** Null for rules. */
  actions: ActionTable | null;
  sourceOf(route: Route): string | null;
}

export const quoted = (route: Route): string => `'${route.pattern.source}'`;

/** A route that a finding mentions besides its own. */
export function cited(route: Route, subject: Pick<Subject, 'sourceOf'>): string {
  const source = subject.sourceOf(route);
  return source === null ? quoted(route) : `${quoted(route)} (${source})`;
}
