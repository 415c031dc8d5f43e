import type { ActionInput } from '../../handlers/actions/action-table.js';
import { titleOf } from '../../http/http-error.js';
import { isMap } from '../../routing/rule-options.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import { chainOf, hopText, listed } from '../format/listing.js';
import type { Schema, Slot } from './templates.js';

type Input = ActionInput & { name: string };

/** A whole query or path is the same as each of its members. */
function membersOf(input: ActionInput): Input[] {
  if (input.name !== null) return [{ ...input, name: input.name }];
  const { properties, required } = input.schema;
  return Object.entries(isMap(properties) ? properties : {}).map(([name, schema]) => ({
    in: input.in,
    name,
    required: Array.isArray(required) && required.includes(name),
    schema: schema as Schema,
  }));
}

/** Every action on the way reads the request, so all of their inputs count. */
const inputsOf = ({ hops }: Endpoint): ActionInput[] => hops.flatMap(({ action }) => action?.inputs() ?? []);

export const readsBody = (endpoint: Endpoint): boolean =>
  inputsOf(endpoint).some((input) => input.in === 'body');

/** The endpoint's operation for one verb and one spelling. `names` are those of the slots in that path. */
export function operationOf(
  endpoint: Endpoint,
  method: string,
  slots: readonly Slot[],
  names: readonly string[],
): Record<string, unknown> {
  const inputs = inputsOf(endpoint);
  const named = (source: ActionInput['in']): Input[] =>
    inputs.filter((input) => input.in === source).flatMap(membersOf);
  const inPath = slots.map(({ name, aliases, schema, description }, at) => {
    // An action gets the deepest value of a name, so of several slots only the last can be told to be the one.
    const isDeepest = !slots.slice(at + 1).some((later) => later.name === name);
    const typed = isDeepest
      ? named('path').findLast((input) => [name, ...aliases].includes(input.name))?.schema
      : undefined;
    const isScalar =
      typed !== undefined && ['string', 'integer', 'number', 'boolean'].includes(String(typed.type));
    const merged = !isScalar
      ? schema
      : typed.type === schema.type
        ? { ...schema, ...typed }
        : schema.type === 'string'
          ? typed
          : schema;
    return { name: names[at], in: 'path', required: true, description, schema: merged };
  });
  const query = new Map(
    named('query').map(({ name, required, schema }) => [
      name,
      {
        name,
        in: 'query',
        required,
        ...(schema.type === 'object' && { style: 'deepObject', explode: true }),
        schema,
      },
    ]),
  );
  const parameters = [...inPath, ...query.values()];
  const { guards, ending } = listed(endpoint);
  const chain = chainOf(endpoint);
  const problem = { $ref: '#/components/responses/Problem' };
  return {
    summary: chain.map(hopText).join(' → ') || undefined,
    tags: chain[0]?.name ? [chain[0].name] : undefined,
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody:
      method === 'GET' || method === 'HEAD'
        ? undefined
        : bodyOf(inputs.filter((input) => input.in === 'body')),
    responses: {
      ...(ending.type === 'redirect'
        ? { [ending.status]: { description: `${titleOf(ending.status)}: ${ending.to}` } }
        : {
            200: {
              description: 'What the action returns. It may set another status.',
              content: { 'application/json': { schema: {} }, '*/*': {} },
            },
          }),
      ...(inputs.length > 0 && { 400: problem }),
      ...(guards.length > 0 && { 403: problem }),
      default: problem,
    },
    'x-baton-guards': guards.length > 0 ? guards : undefined,
  };
}

function bodyOf(inputs: readonly ActionInput[]): object | undefined {
  const members = inputs.filter((input): input is Input => input.name !== null);
  const parts = inputs.filter(({ name }) => name === null).map(({ schema }) => schema);
  if (members.length > 0) {
    const required = [...new Set(members.filter((member) => member.required).map(({ name }) => name))];
    const properties = Object.fromEntries(members.map(({ name, schema }) => [name, schema]));
    parts.push({ type: 'object', properties, ...(required.length > 0 && { required }) });
  }
  if (parts.length === 0) return undefined;
  const schema = parts.length === 1 ? parts[0] : { allOf: parts };
  return { required: inputs.some(({ required }) => required), content: { 'application/json': { schema } } };
}

export const COMPONENTS = {
  schemas: {
    Problem: {
      type: 'object',
      properties: {
        type: { type: 'string' },
        title: { type: 'string' },
        status: { type: 'integer' },
        detail: { type: 'string' },
      },
      required: ['type', 'title', 'status'],
    },
  },
  responses: {
    Problem: {
      description: 'An error, as RFC 9457 describes it.',
      content: { 'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } } },
    },
  },
};
