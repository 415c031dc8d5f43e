import type { HTTPRequest } from '../../http/request.js';

export type JSONSchema = Record<string, unknown>;

/** What a typed action says of its response, and of itself for OpenAPI. */
export interface Contract {
  /** Gives what to send for what the action returned, which may be a promise. */
  respond(returned: unknown, request: HTTPRequest): unknown;
  /** Null where the action does not say. */
  status: number | null;
  /** Null where the body has no declared type. */
  schema(share: ShareSchema): JSONSchema | null;
  /** What each error status means. */
  errors: ReadonlyMap<number, string>;
  operation: OperationOptions;
}

/** What an action says of itself in OpenAPI. None of it changes an answer. */
export interface OperationOptions {
  summary?: string;
  description?: string;
  /** In place of the name of the first handler on the way. */
  tags?: readonly string[];
  /** In place of the names of the class and the action. */
  operationId?: string;
  deprecated?: boolean;
  /** Names from the Director's `securitySchemes`, of which a client needs one. An empty list needs none. */
  security?: readonly string[];
}

/** Takes a schema for a document's shared ones, and gives a reference to it. `build` is called once for a key. */
export type ShareSchema = (key: object, name: string | null, build: () => JSONSchema) => JSONSchema;
