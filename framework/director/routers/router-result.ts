import type { FixedAction } from '../../handlers/dispatch/dispatch.js';
import type { Middleware } from '../../http/koa-bridge.js';
import type { HTTPRequest } from '../../http/request.js';
import { Match, type Values } from '../../pattern/match.js';
import type { HandlerSource } from '../handler-registry.js';

/** A router's answer that names a handler without making it, so that middleware can run first. */
export class RouterResult {
  constructor(
    readonly source: Pick<HandlerSource, 'create'> & Partial<HandlerSource>,
    readonly fixed: FixedAction | null = null,
    readonly middleware: readonly Middleware[] = [],
  ) {}
}

/** Consumes `count` segments, and gives the request params that no pattern captured. */
export function consume(request: HTTPRequest, count: number, params: Readonly<Values>): Match {
  const match = Match.ofSkipped(request.path, request.position, count, 0);
  match.defaults = params;
  request.accept(match);
  return match;
}
