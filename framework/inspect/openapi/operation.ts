import type { ActionInput } from '../../handlers/actions/action-table.js';
import type { ShareSchema } from '../../handlers/actions/contract.js';
import { bodyFieldsOf, takesFiles } from '../../typed/binding/upload-fields.js';
import { allows } from '../../typed/schema/alternatives.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import { chainOf, hopText, listed } from '../format/listing.js';
import type { Components } from './components.js';
import { responsesOf } from './responses.js';
import type { Security } from './security.js';
import type { Slot } from './templates.js';

type Input = ActionInput & { name: string };

/** Every action on the way reads the request, so all of their inputs count. */
const inputsOf = ({ hops }: Endpoint, share?: ShareSchema): ActionInput[] =>
  hops.flatMap(({ action }) => action?.inputs(share) ?? []);

export const readsBody = (endpoint: Endpoint): boolean =>
  inputsOf(endpoint).some((input) => input.in === 'body');

/** The endpoint's operation for one verb and one spelling. `names` are those of the slots in that path. */
export function operationOf(
  endpoint: Endpoint,
  method: string,
  slots: readonly Slot[],
  names: readonly string[],
  { id, components, security }: { id: string; components: Components; security: Security },
): Record<string, unknown> {
  const inputs = inputsOf(endpoint);
  const named = (source: ActionInput['in']): Input[] =>
    inputs.filter((input): input is Input => input.in === source && input.name !== null);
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
        ...(allows(schema, 'object') && { style: 'deepObject', explode: true }),
        schema,
      },
    ]),
  );
  const parameters = [...inPath, ...query.values()];
  const { guards } = listed(endpoint);
  const chain = chainOf(endpoint);
  const said = endpoint.hops.map(({ action }) => action?.contract?.operation ?? {});
  const hint = id.charAt(0).toUpperCase() + id.slice(1);
  const requestBody =
    method === 'GET' || method === 'HEAD' ? undefined : bodyOf(endpoint, components, `${hint}Body`);
  const requirements = security.requirementsOf(endpoint);
  const implied = [
    ...(inputs.length > 0 ? [400] : []),
    ...(guards.length > 0 ? [403] : []),
    ...(slots.length > 0 ? [404] : []),
    ...(requestBody ? [413, 415] : []),
  ];
  return {
    operationId: id,
    summary: said.at(-1)?.summary ?? (chain.map(hopText).join(' → ') || undefined),
    description: said.at(-1)?.description,
    tags: said.findLast(({ tags }) => tags)?.tags ?? resourceOf(endpoint),
    deprecated: said.some(({ deprecated }) => deprecated) || undefined,
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody,
    responses: responsesOf(endpoint, implied, components, `${hint}Response`),
    security: requirements,
    'x-baton-guards': guards.length > 0 ? guards : undefined,
  };
}

/**
 * The last class that the URL reaches by a fixed word, as it reaches `Comments` in `/posts/7/comments/2`.
 * A class for one item, which only a variable leads to, counts with its collection, and a form with its owner.
 */
function resourceOf(endpoint: Endpoint): string[] | undefined {
  const { hops, segments } = endpoint;
  let name = chainOf(endpoint)[0]?.name;
  for (const [at, hop] of hops.entries()) {
    if (hop.via !== undefined) break;
    const way = segments.slice(hops[at - 1]?.start ?? hop.start, hop.start);
    if (hop.name && (way.length === 0 || way.flat().some(({ type }) => type === 'literal'))) name = hop.name;
  }
  return name ? [name] : undefined;
}

function bodyOf(endpoint: Endpoint, components: Components, hint: string): object | undefined {
  const inputs = components
    .sharing(hint, true, (share) => inputsOf(endpoint, share))
    .filter((input) => input.in === 'body');
  const members = inputs.filter((input): input is Input => input.name !== null);
  const parts = inputs.filter(({ name }) => name === null).map(({ schema }) => schema);
  if (members.length > 0) {
    const required = [...new Set(members.filter((member) => member.required).map(({ name }) => name))];
    const properties = Object.fromEntries(members.map(({ name, schema }) => [name, schema]));
    parts.push({ type: 'object', properties, ...(required.length > 0 && { required }) });
  }
  if (parts.length === 0) return undefined;
  // A body with no name stays in place: in a named schema, openapi-typescript requires each member that has a default.
  const schema = parts.length === 1 ? parts[0] : { allOf: parts };
  const hasFiles = inputsOf(endpoint).some(
    (input) => input.in === 'body' && takesFiles(bodyFieldsOf(input.name, input.schema)),
  );
  const type = hasFiles ? 'multipart/form-data' : 'application/json';
  return { required: inputs.some(({ required }) => required), content: { [type]: { schema } } };
}
