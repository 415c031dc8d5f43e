import type { Token } from '../../pattern/tokens.js';
import { variablesOf } from '../../pattern/tokens.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import { exampleText } from '../endpoints/examples.js';
import { addressText, chainOf, endingText, listed, ruleOf } from '../format/listing.js';
import type { Tree } from '../endpoints/tree.js';
import { hasVerb } from '../endpoints/verbs.js';
import { Components } from './components.js';
import { operationOf, readsBody } from './operation.js';
import { PROBLEM_RESPONSE, PROBLEM_SCHEMA } from './responses.js';
import { Security } from './security.js';
import { distinctNames, slotsOf, templatesOf } from './templates.js';

export interface DocumentOptions {
  title: string;
  version: string;
  /** Keeps only the paths that start with it. */
  prefix?: string | undefined;
  server?: string | undefined;
}

interface PathItem {
  path: string;
  names: string[];
  operations: Record<string, object>;
}

const KNOWN_VERBS = ['GET', 'PUT', 'POST', 'DELETE', 'OPTIONS', 'HEAD', 'PATCH', 'TRACE'];

/** The tree as OpenAPI 3.1. Where two endpoints have one path and verb, the one that is tried first has it. */
export function openApi(
  { endpoints, setup }: Tree,
  { title, version, prefix = '', server }: DocumentOptions,
): object {
  // Paths that differ only in the names of their params are one path to OpenAPI.
  const items = new Map<string, PathItem>();
  const claimId = distinctNames();
  const components = new Components();
  const security = new Security(setup.options.securitySchemes);
  const unlisted: string[] = [];
  const isWanted = (path: string): boolean => `${path}/`.startsWith(`/${prefix}/`.replace(/\/+/g, '/'));
  const { origin, basePath } = setup.settings;

  for (const endpoint of endpoints) {
    const row = listed(endpoint);
    if (row.ending.type === 'recursion' || row.ending.type === 'unknown') {
      if (isWanted(row.path)) unlisted.push(`${addressText(row)} ${endingText(row)}`);
      continue;
    }
    for (const template of templatesOf(endpoint)) {
      const slots = slotsOf(template);
      const key = template.map((piece) => (typeof piece === 'string' ? piece : '{}')).join('');
      const claim = distinctNames();
      const names = slots.map(({ name }) => claim(name.replace(/[^\w.-]/g, '') || 'param'));
      const path =
        template
          .map((piece) => (typeof piece === 'string' ? piece : `{${names[slots.indexOf(piece)] ?? ''}}`))
          .join('') || '/';
      if (!isWanted(path)) continue;
      const item = items.get(key) ?? { path, names, operations: {} };
      for (const method of methodsOf(endpoint)) {
        items.set(key, item);
        item.operations[method.toLowerCase()] ??= {
          ...operationOf(endpoint, method, slots, item.names, {
            id: claimId(idOf(endpoint, method)),
            components,
            security,
          }),
          servers: serversOf(endpoint, origin, basePath),
          'x-baton-any-method': endpoint.verbs.only === null || undefined,
        };
      }
    }
  }
  const described = Object.fromEntries([...items.values()].map(({ path, operations }) => [path, operations]));
  const { paths, schemas } = components.finish(described, 'Problem');
  return {
    openapi: '3.1.0',
    info: { title, version },
    servers: [{ url: server ?? (origin + basePath || '/') }],
    paths,
    components: {
      schemas: { ...schemas, Problem: PROBLEM_SCHEMA },
      responses: { Problem: PROBLEM_RESPONSE },
      securitySchemes: security.schemes,
    },
    'x-baton-unlisted': unlisted.length > 0 ? unlisted : undefined,
  };
}

/** OpenAPI cannot say "any verb", so such an action is given the two that a browser sends. */
function methodsOf(endpoint: Endpoint): string[] {
  const { verbs, ending } = endpoint;
  const usual = ending.type === 'redirect' ? ['GET'] : readsBody(endpoint) ? ['POST'] : ['GET', 'POST'];
  const methods = verbs.only ?? usual.filter((method) => hasVerb(verbs, method));
  return methods.filter(
    (method) => KNOWN_VERBS.includes(method) && (method !== 'HEAD' || !methods.includes('GET')),
  );
}

/** `teamsApiShow`, from the last class and action, with the verb in front where there are several. */
function idOf(endpoint: Endpoint, method: string): string {
  const last = chainOf(endpoint).at(-1);
  const given = last?.action?.contract?.operation.operationId;
  if (given !== undefined) return given;
  const subject = last
    ? `${last.via ?? last.name ?? ''} ${last.action?.name ?? ''}`
    : (ruleOf(endpoint)?.name ?? `redirect ${listed(endpoint).path}`);
  const words = `${methodsOf(endpoint).length > 1 ? method.toLowerCase() : ''} ${subject}`.match(
    /[\p{L}\d]+/gu,
  ) ?? ['operation'];
  return words
    .map(
      (word, at) => (at === 0 ? word.charAt(0).toLowerCase() : word.charAt(0).toUpperCase()) + word.slice(1),
    )
    .join('');
}

function serversOf(endpoint: Endpoint, origin: string, basePath: string): object[] | undefined {
  const { host, scheme } = ruleOf(endpoint) ?? {};
  if (!host) return undefined;
  const tokens = host.tokens.flatMap((token): readonly Token[] => (token.type === 'optional' ? [] : [token]));
  const name = tokens
    .map((token) => (token.type === 'variable' ? `{${token.name}}` : exampleText([token])))
    .join('');
  const variables = Object.fromEntries(
    variablesOf(tokens).map((variable) => [variable.name, { default: exampleText([variable]) }]),
  );
  return [{ url: `${scheme ?? (origin.split(':')[0] || 'https')}://${name}${basePath}`, variables }];
}
