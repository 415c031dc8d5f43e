// Written by `baton types`. Run it again when a rule, a pattern or an action changes.
/* eslint-disable */
// @ts-nocheck
import type { Generated, LinkOptions } from 'koa-baton';

declare module 'koa-baton' {
  // No rule has a name.
}

declare module './change-password.js' {
  interface ChangePassword {
    '~baton'?: object | {
      members: keyof ChangePassword;
      params: {
        index: { Below?: string };
      };
      links: {
        index: { Below?: string | number | boolean | null };
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: { Below?: string | number | boolean | null }, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './sign-in.js' {
  interface SignIn {
    '~baton'?: object | {
      members: keyof SignIn;
      params: {
        index: { Below?: string };
      };
      links: {
        index: { Below?: string | number | boolean | null };
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: { Below?: string | number | boolean | null }, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
  interface SignOut {
    '~baton'?: object | {
      members: keyof SignOut;
      params: {
        index: { Below?: string };
      };
      links: {
        index: { Below?: string | number | boolean | null };
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: { Below?: string | number | boolean | null }, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}
