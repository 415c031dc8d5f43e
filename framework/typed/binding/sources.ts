import { BatonError } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { nested } from '../../http/body/parse.js';
import { HTTPError } from '../../http/http-error.js';
import type { HTTPRequest } from '../../http/request.js';
import type { Route } from '../../routing/route.js';
import type { HandlerContext } from '../../handlers/context.js';
import { memberOf } from './model-reader.js';
import type { ParameterRecord } from '../decorators/records.js';

/** What the client sent for a parameter, or undefined. */
export type Lookup = (context: HandlerContext) => unknown;

export function lookupOf(parameter: ParameterRecord, routes: readonly Route[]): Lookup {
  const { source, name } = parameter;
  switch (source) {
    case 'path':
      if (name !== null) return paramLookup(parameter, name, routes);
      return ({ request }) => (parameter.type === Object ? request.params() : presentParams(request));
    case 'query':
      return ({ request }) => (name === null ? queryOf(request) : queryMember(request, name));
    case 'body':
      return ({ request }) => (name === null ? bodyOf(request) : memberOf(bodyOf(request), name));
  }
}

export const isForm = (request: HTTPRequest): boolean =>
  /^(application\/x-www-form-urlencoded|multipart\/form-data)/i.test(request.getHeader('content-type') ?? '');

function paramLookup({ where, isOptional }: ParameterRecord, name: string, routes: readonly Route[]): Lookup {
  const isOwn = routes.some(({ variables }) => variables.some((variable) => variable.name === name));
  return ({ request, match, parent }) => {
    // Where a nested action's own `$ID` is absent, `request.param` would give the ID of its parent.
    if (isOwn && parent !== null && match !== null) return match.get(name) ?? undefined;
    const value = request.param<unknown>(name);
    if (value !== null || isOwn || isOptional || name.startsWith('$')) return value ?? undefined;
    const names = Object.keys(request.params());
    if (names.includes(name)) return undefined;
    throw new BatonError(`${where}: no pattern on the way here has $${name}.${didYouMean(name, names)}`);
  };
}

/** To a class or a schema, an absent value is undefined rather than null. */
function presentParams(request: HTTPRequest): object {
  return Object.fromEntries(Object.entries(request.params()).filter(([, value]) => value !== null));
}

function queryMember(request: HTTPRequest, name: string): unknown {
  const values = request.query.getAll(name);
  if (values.length > 0) return values.length === 1 ? values[0] : values;
  return /\[|%5b/i.test(request.url) ? memberOf(queryOf(request), name) : undefined;
}

/** Read as a form's body is: `a[b]=1` nests, and a repeated name makes a list. */
function queryOf({ query, settings: { limits } }: HTTPRequest): object {
  return nested(query, limits, 'query');
}

function bodyOf(request: HTTPRequest): unknown {
  const { body } = request;
  // As a form it would be one unknown name, and an action whose members are all optional would succeed with none.
  if (isForm(request) && isJson(request.rawBody))
    throw new HTTPError(
      415,
      'The body is JSON, but was sent as a form. Send "Content-Type: application/json".',
    );
  if (body !== null) return body;
  const wasSent =
    request.hasUnreadBody ||
    Number(request.getHeader('content-length')) > 0 ||
    request.getHeader('transfer-encoding') !== null;
  if (wasSent && request.rawBody === null)
    throw new HTTPError(415, 'Send the body as application/json, or as a URL-encoded form.');
  return undefined;
}

function isJson(text: string | null): boolean {
  if (text === null || !/^\s*[{[]/.test(text)) return false;
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
