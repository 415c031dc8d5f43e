import type { JSONSchema } from '../../handlers/actions/contract.js';
import { titleOf } from '../../http/http-error.js';
import { isBodiless } from '../../http/response.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import type { Components } from './components.js';

const PROBLEM_CONTENT = { 'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } } };

export const PROBLEM_RESPONSE = {
  description: 'An error, as RFC 9457 describes it.',
  content: PROBLEM_CONTENT,
};

export const PROBLEM_SCHEMA: JSONSchema = {
  type: 'object',
  description: 'An error. One that the app throws may have further members.',
  properties: {
    type: { type: 'string', format: 'uri-reference', description: 'The kind of problem, or about:blank.' },
    title: { type: 'string' },
    status: { type: 'integer', minimum: 400, maximum: 599 },
    detail: { type: 'string' },
    instance: { type: 'string', format: 'uri-reference' },
    errors: {
      type: 'array',
      description: 'Each wrong value of the request.',
      items: {
        type: 'object',
        properties: {
          in: { type: 'string', enum: ['path', 'query', 'body'] },
          field: { type: 'string', description: 'A path such as players.0.name. Empty for the whole body.' },
          message: { type: 'string' },
        },
        required: ['in', 'field', 'message'],
      },
    },
    stack: { type: 'string', description: 'Of a server error, in dev and test only.' },
  },
  required: ['type', 'title', 'status'],
};

/** An operation's responses by status. `implied` has the errors that Baton itself sends for it. */
export function responsesOf(
  endpoint: Endpoint,
  implied: readonly number[],
  components: Components,
  hint: string,
): Record<string, object> {
  // An action on the way may throw before the last one runs.
  const declared = endpoint.hops.flatMap(({ action }) => [...(action?.contract?.errors ?? [])]);
  const meaningsOf = (wanted: number): string => {
    const all = new Set(declared.flatMap(([status, meaning]) => (status === wanted ? meaning : [])));
    if (all.size > 1) all.delete(titleOf(wanted));
    return [...all].join('\n\n') || titleOf(wanted);
  };
  const errors = [...implied, ...declared.map(([status]) => status)].map(
    (status) => [status, { description: meaningsOf(status), content: PROBLEM_CONTENT }] as const,
  );
  return {
    ...successOf(endpoint, components, hint),
    ...Object.fromEntries(errors),
    default: { $ref: '#/components/responses/Problem' },
  };
}

function successOf({ ending, hops }: Endpoint, components: Components, hint: string): Record<number, object> {
  if (ending.type === 'redirect')
    return { [ending.status]: { description: `${titleOf(ending.status)}: ${ending.to}` } };
  const contract = hops.at(-1)?.action?.contract;
  const status = contract?.status ?? null;
  const untyped = { 'application/json': { schema: {} }, '*/*': {} };
  if (!contract || status === null)
    return { 200: { description: 'What the action returns. It may set another status.', content: untyped } };
  const schema = components.sharing(hint, false, (share) => contract.schema(share));
  const content = schema
    ? { 'application/json': { schema: components.named(schema, hint) } }
    : isBodiless(status) || status >= 300
      ? undefined
      : untyped;
  return { [status]: { description: titleOf(status), content } };
}
