// Written by `baton types`. Run it again when a rule, a pattern or an action changes.
/* eslint-disable */
// @ts-nocheck
import type { Generated, LinkOptions } from 'koa-baton';

declare module 'koa-baton' {
  interface NamedRules {
    teams: { params: object; url: string };
  }
}

declare module './team-controller.js' {
  interface TeamController {
    '~baton'?: object | {
      members: keyof TeamController;
      params: {
        index: {};
        team: { ID: string };
      };
      links: {
        index: {};
        team: { ID?: string | number };
      };
      isExact: true;
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link(action: 'team', params?: { ID?: string | number }, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './team-handler.js' {
  interface TeamHandler {
    '~baton'?: object | {
      members: keyof TeamHandler;
      params: {
        index: { ID: string };
        players: { ID: string };
      };
      links: {
        index: {};
        players: {};
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link(action: 'players', params?: undefined, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}
