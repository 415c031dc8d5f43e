export { BatonError } from './errors/baton-error.js';
export { loadConfig, type Config, type LoadConfigOptions } from './config/load-config.js';
export type { ConfigRule } from './config/rules.js';

export { Director } from './director.js';
export { conventionRouter, type ConventionRouterOptions } from './director/routers/convention.js';
export { pageRouter, type PageRouterOptions } from './director/routers/page.js';
export { tableRouter, type TableRouterOptions } from './director/routers/table.js';
export { handOver, type HandOverOptions } from './director/routers/hand-over.js';
export type { RouterResult } from './director/routers/router-result.js';
export type { Router } from './director/routers/router.js';
export type { HandlerEntry, HandlerFactory, Handlers } from './director/handler-registry.js';
export type { DirectorOptions, Logger, NoRouteHandler, Rules, RuleTarget } from './director/options.js';
export type { FetchHandler, FetchOptions } from './hosts/fetch.js';
export type { TestOptions } from './hosts/test.js';

export { Controller } from './handlers/controller.js';
export { beforeNested } from './handlers/dispatch/before-nested.js';
export { passes } from './handlers/dispatch/guard.js';
export { RequestHandler } from './handlers/request-handler.js';
export type {
  AllowedActions,
  Create,
  Guard,
  HandlerClass,
  HasRequestHandler,
  Returns,
  UrlHandlers,
} from './handlers/request-handler.js';
export { staticFiles, type StaticFilesOptions } from './handlers/static-files.js';
export type { RequestFor, TypedRequest } from './handlers/generated-types.js';
export type * as Generated from './handlers/links/link-types.js';
export type { UrlOptions } from './handlers/services.js';
export { Action, defineAction, type ActionOptions } from './typed/decorators/action.js';
export { Body, Param, Query, type InputOptions } from './typed/decorators/parameters.js';
export type { Params } from './typed/pattern-params.js';
export type { ResponseType, ResultOf } from './typed/response/types.js';
export type { InputType } from './typed/binding/value-reader.js';
export type { NamedRules } from './handlers/links/url-call.js';

export { setErrorPage } from './http/error-page.js';
export { eventStream, type EventStreamOptions, type ServerSentEvent } from './http/event-stream.js';
export { sendFile, type SendFileOptions } from './http/files/send-file.js';
export { forward, type Forward } from './http/forward.js';
export { html, type Html } from './http/html.js';
export { HTTPError, type HTTPErrorOptions } from './http/http-error.js';
export type { Middleware } from './http/koa-bridge.js';
export { HTTPRequest } from './http/request.js';
export { HTTPResponse } from './http/response.js';
export type { Limits, Settings } from './http/settings.js';

export type { Converter } from './pattern/converters.js';
export type { LinkOptions } from './routing/finish-link.js';
export type { MatchRequest } from './routing/plain-lookup.js';
export {
  RouteTable,
  type RouteMatch,
  type RouteTableOptions,
  type UrlRequest,
} from './routing/route-table.js';
export type { ResourceOptions } from './routing/rule-types.js';
