// Written by `baton types`. Run it again when a rule, a pattern or an action changes.
/* eslint-disable */
// @ts-nocheck
import type { Generated, LinkOptions } from 'koa-baton';

declare module 'koa-baton' {
  // No rule has a name.
}

declare module './api-handler.js' {
  interface ApiHandler {
    '~baton'?: object | {
      members: keyof ApiHandler;
      params: {
        create: { ArticleID?: number };
        me: {};
        list: { ArticleID?: number };
        show: { ArticleID: number };
        comments: { ArticleID: number };
        remove: { ArticleID: number; CommentID: number };
      };
      links: {
        index: {};
        create: {};
        me: {};
        list: {};
        show: { ArticleID?: number | `${number}` };
        comments: { ArticleID?: number | `${number}` };
        remove: { CommentID?: number | `${number}` };
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link(action: 'create', params?: undefined, options?: LinkOptions): string;
    link(action: 'me', params?: undefined, options?: LinkOptions): string;
    link(action: 'list', params?: undefined, options?: LinkOptions): string;
    link(action: 'show', params?: { ArticleID?: number | `${number}` }, options?: LinkOptions): string;
    link(action: 'comments', params?: { ArticleID?: number | `${number}` }, options?: LinkOptions): string;
    link(action: 'remove', params?: { CommentID?: number | `${number}` }, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './articles.js' {
  interface Articles {
    '~baton'?: object | {
      members: keyof Articles;
      params: {
        list: {};
        create: {};
        show: { ArticleID: number };
        comments: { ArticleID: number };
      };
      links: {
        index: {};
        list: {};
        create: {};
        show: { ArticleID?: number | `${number}` };
        comments: { ArticleID?: number | `${number}` };
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link(action: 'list', params?: undefined, options?: LinkOptions): string;
    link(action: 'create', params?: undefined, options?: LinkOptions): string;
    link(action: 'show', params?: { ArticleID?: number | `${number}` }, options?: LinkOptions): string;
    link(action: 'comments', params?: { ArticleID?: number | `${number}` }, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './comments.js' {
  interface Comments {
    '~baton'?: object | {
      members: keyof Comments;
      params: {
        list: { ArticleID: number };
        create: { ArticleID: number };
        remove: { ArticleID: number; CommentID: number };
      };
      links: {
        index: {};
        list: {};
        create: {};
        remove: { CommentID?: number | `${number}` };
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link(action: 'list', params?: undefined, options?: LinkOptions): string;
    link(action: 'create', params?: undefined, options?: LinkOptions): string;
    link(action: 'remove', params?: { CommentID?: number | `${number}` }, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './users.js' {
  interface Users {
    '~baton'?: object | {
      members: keyof Users;
      params: {
        create: {};
        me: {};
      };
      links: {
        index: {};
        create: {};
        me: {};
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link(action: 'create', params?: undefined, options?: LinkOptions): string;
    link(action: 'me', params?: undefined, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}
