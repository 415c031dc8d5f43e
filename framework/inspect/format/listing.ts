import type { Variable } from '../../pattern/tokens.js';
import { variablesOf } from '../../pattern/tokens.js';
import type { Route } from '../../routing/route.js';
import { guardText } from '../endpoints/declared.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import { pathText, tokensText, variablesIn } from '../../routing/segment.js';
import type { Hop } from '../endpoints/trail.js';

/** An endpoint as plain data: what `baton routes --json` prints. */
export interface Listed {
  /** Null for any method but those in `except`. */
  methods: readonly string[] | null;
  except: readonly string[];
  path: string;
  host: string | null;
  scheme: string | null;
  /** In the order of the host and path. `kind` is what stands between `<` and `>`, and `*` is the rest of the path. */
  params: { name: string; kind: string | null; required: boolean }[];
  name: string | null;
  router: string;
  source: string | null;
  /** Whether a `when` may turn a request away. */
  conditional: boolean;
  /** `via` is the class, such as a form, that gave the handler. */
  chain: { handler: string; via: string | undefined; action: string | null; guard: string | null }[];
  guards: string[];
  ending:
    | { type: 'response' | 'undeclared' }
    | { type: 'redirect'; to: string; status: number }
    | { type: 'recursion'; handler: string; path: string }
    | { type: 'unknown'; handler: string | null; reason: string };
}

export const ruleOf = ({ hops }: Pick<Endpoint, 'hops'>): Route | null => hops[0]?.row?.entry.route ?? null;

export const guardOf = ({ action }: Hop): string | null => action && guardText(action.guard, action.name);

/** `Teams.show`, or `Teams` for the rule that leads there. */
export const hopText = ({ name, via, action }: Hop): string =>
  `${via ? `${via} → ` : ''}${name || '(anonymous)'}${action ? `.${action.name}` : ''}`;

/** The hops that run an action or, before any is known, the rule's. */
export function chainOf({ hops }: Endpoint): readonly Hop[] {
  return hops.length > 1 ? hops.slice(1) : hops.filter(({ name }) => name !== null);
}

export function endpointPath({ segments, required, isOpen, ending }: Endpoint): string {
  const tail = !isOpen ? '' : ending.type === 'recursion' || ending.type === 'unknown' ? '/…' : '/$*';
  return (pathText(segments, required) + tail).replace(/^\(\//, '/(') || '/';
}

export function listed(endpoint: Endpoint): Listed {
  const { verbs, segments, required, router, isOpen } = endpoint;
  const rest = { name: '*', kind: null, required: required > segments.length };
  const rule = ruleOf(endpoint);
  const param = (isRequired: boolean) => (variable: Variable) => ({
    name: variable.name,
    kind: variable.kind,
    required: isRequired,
  });
  const inPath = segments.flatMap(([step], at) => {
    if (step.type === 'parts')
      return variablesIn(step).map((each) => param(step.tokens.includes(each))(each));
    return step.type === 'variable' && step.piece === 0 ? [param(at < required)(step.variable)] : [];
  });
  const chain = chainOf(endpoint).map((hop) => ({
    handler: hop.name ?? '',
    via: hop.via,
    action: hop.action?.name ?? null,
    guard: guardOf(hop),
  }));
  return {
    methods: verbs.only,
    except: verbs.except,
    path: endpointPath(endpoint),
    host: rule?.host ? tokensText(rule.host.tokens) : null,
    scheme: rule?.scheme ?? null,
    params: [...variablesOf(rule?.host?.tokens ?? []).map(param(true)), ...inPath, ...(isOpen ? [rest] : [])],
    name: nameOf(endpoint),
    router,
    source: rule?.source ?? null,
    conditional: (rule?.when.length ?? 0) > 0,
    chain,
    guards: [...new Set(chain.flatMap(({ guard }) => guard ?? []))],
    ending: endingOf(endpoint),
  };
}

/** A rule's name goes with the URLs that `director.url` can make from it, not with all that lie below. */
function nameOf(endpoint: Endpoint): string | null {
  const entry = endpoint.hops[0]?.row?.entry;
  return entry &&
    Math.min(endpoint.required, endpoint.segments.length) <=
      Math.max(entry.shape.steps.length, endpoint.hops[0]?.end ?? 0)
    ? entry.route.name
    : null;
}

function endingOf({ ending, segments }: Endpoint): Listed['ending'] {
  if (ending.type === 'unknown') return { type: 'unknown', handler: ending.name, reason: ending.reason };
  if (ending.type !== 'recursion') return ending;
  return {
    type: 'recursion',
    handler: ending.name,
    path: pathText(segments.slice(0, ending.at), ending.at) || '/',
  };
}

/** What follows the chain on a line. It is empty where the last action answers. */
export function endingText({ ending, chain, router }: Listed): string {
  switch (ending.type) {
    case 'response':
      return '';
    case 'undeclared':
      return '?';
    case 'redirect':
      return `${ending.status} to ${ending.to}`;
    case 'recursion':
      return `↻ ${ending.handler}, as at ${ending.path}`;
    case 'unknown': {
      const subject = ending.handler ?? (chain.length === 0 ? `router "${router}"` : '');
      return `${subject} (unknown: ${ending.reason})`.trim();
    }
  }
}

/** What else a request must satisfy: `ID<int>` and `when`. */
export function conditionsOf({ params, conditional }: Listed): string[] {
  const kinds = params.flatMap(({ name, kind }) => (kind === null ? [] : [`${name}<${kind}>`]));
  return [...new Set(kinds), ...(conditional ? ['when'] : [])];
}

/** The path, behind the scheme and host where the rule has them. */
export const addressText = ({ scheme, host, path }: Listed): string =>
  scheme === null && host === null ? path : `${scheme ? `${scheme}:` : ''}//${host ?? '*'}${path}`;
