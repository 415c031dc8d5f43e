import { parsePattern } from '../../pattern/parse.js';
import { shapesOf } from '../../pattern/shape.js';
import type { Entry } from '../../routing/route-index.js';
import type { Segment } from '../../routing/segment.js';
import { findShadowingEntries } from '../../routing/precedence/shadows.js';
import type { Hop, Trail } from './trail.js';
import { isEmpty, verbsText, without, type Verbs } from './verbs.js';

/** What is known of the place where a listed URL ends. */
export type Ending =
  /** The action declares that it answers. */
  | { type: 'response' }
  /** The action does not say what it returns, so more URLs may lie below it. */
  | { type: 'undeclared' }
  | { type: 'redirect'; to: string; status: number }
  /** The class is already on the way here, so its URLs are listed above. */
  | { type: 'recursion'; name: string; at: number }
  /** Only running something would tell what lies below. */
  | { type: 'unknown'; name: string | null; reason: string };

/** One line of `baton routes`. */
export interface Endpoint {
  router: string;
  hops: readonly Hop[];
  segments: readonly Segment[];
  /** How many segments the URL must have. In an open endpoint that may be one more than are spelled. */
  required: number;
  /** Whether any further segments may follow. */
  isOpen: boolean;
  verbs: Verbs;
  ending: Ending;
}

/** An endpoint that no request reaches, because at `hop` another entry always wins. */
export interface Lost {
  endpoint: Endpoint;
  hop: Hop;
  rival: Entry;
}

const ANY_SEGMENT = shapesOf(parsePattern('$Any').tokens, ['Any'])[0]?.steps as Segment;

/** Ends a trail. Each length of URL is tried against the entries that come first at every hop. */
export function endpointsOf(trail: Trail, ending: Ending): Endpoint[] | Lost {
  const goesOn = ending.type === 'recursion' || ending.type === 'unknown';
  const max = Math.min(trail.max, goesOn || ending.type === 'redirect' ? Infinity : trail.parsed);
  const spelled = goesOn ? Math.max(trail.min, trail.position) : trail.segments.length;
  const longest = Math.min(max, spelled);
  const isOpen = max > longest && (goesOn || trail.parsed === Infinity);

  const endpoints: Endpoint[] = [];
  let lost: Lost | null = null;
  // One more than the longest stands for all that go on from there.
  for (let length = trail.min; length <= longest + Number(isOpen); length++) {
    const { router, hops, verbs } = trail;
    const segments = trail.segments.slice(0, Math.min(length, longest));
    const endpoint = { router, hops, segments, required: length, isOpen: length > longest, verbs, ending };
    const taken = subtractShadows(endpoint);
    const shorter = endpoints.at(-1);
    if (taken) lost ??= taken;
    else if (
      shorter?.segments.length === length - 1 &&
      verbsText(shorter.verbs) === verbsText(endpoint.verbs)
    )
      endpoints[endpoints.length - 1] = { ...endpoint, required: shorter.required };
    else endpoints.push(endpoint);
  }
  return endpoints.length === 0 && lost ? lost : endpoints;
}

/** Takes from an endpoint the verbs that go elsewhere, and tells if none are left. */
function subtractShadows(endpoint: Endpoint): Lost | null {
  const whole = { ...endpoint };
  const segments = endpoint.isOpen ? [...endpoint.segments, ANY_SEGMENT] : endpoint.segments;
  for (const hop of endpoint.hops) {
    if (hop.row === null) continue;
    const { table, entry } = hop.row;
    for (const rival of findShadowingEntries(table, entry, segments.slice(hop.start), endpoint.isOpen)) {
      endpoint.verbs = without(endpoint.verbs, rival.route.methods);
      if (isEmpty(endpoint.verbs)) return { endpoint: whole, hop, rival };
    }
  }
  return null;
}
