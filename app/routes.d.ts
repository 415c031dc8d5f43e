// Written by `baton types`. Run it again when a rule, a pattern or an action changes.
/* eslint-disable */
// @ts-nocheck
import type { Generated, LinkOptions } from 'koa-baton';

declare module 'koa-baton' {
  interface NamedRules {
    home: { params: object; url: string };
    team: { params: { Team: object | string | number | bigint | boolean }; url: Promise<string> };
    compare: { params: object; url: string };
    document: { params: { ID: number | `${number}` }; url: string };
    stylesheet: { params: object; url: string };
    api: { params: object; url: string };
    admin: { params: object; url: string };
    signIn: { params: object; url: string };
  }
}

declare module './admin/asset-admin.js' {
  interface AssetAdmin {
    '~baton'?: object | {
      members: keyof AssetAdmin;
      params: {
        index: {};
        listForm: {};
        uploadForm: {};
        fileEditForm: { ID: number };
      };
      links: {
        index: {};
        listForm: {};
        uploadForm: {};
        fileEditForm: { ID?: number | `${number}` };
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link(action: 'listForm', params?: undefined, options?: LinkOptions): string;
    link(action: 'uploadForm', params?: undefined, options?: LinkOptions): string;
    link(action: 'fileEditForm', params?: { ID?: number | `${number}` }, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './admin/sign-in-page.js' {
  interface SignInPage {
    '~baton'?: object | {
      members: keyof SignInPage;
      params: {
        index: { Action?: string };
      };
      links: {
        index: {};
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './api/players-api.js' {
  interface PlayersApi {
    '~baton'?: object | {
      members: keyof PlayersApi;
      params: {
        list: { TeamID: number };
        create: { TeamID: number };
        show: { TeamID: number; Number: number };
        update: { TeamID: number; Number: number };
        remove: { TeamID: number; Number: number };
      };
      links: {
        index: {};
        list: {};
        create: {};
        show: { Number?: number | `${number}` };
        update: { Number?: number | `${number}` };
        remove: { Number?: number | `${number}` };
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link(action: 'list', params?: undefined, options?: LinkOptions): string;
    link(action: 'create', params?: undefined, options?: LinkOptions): string;
    link(action: 'show', params?: { Number?: number | `${number}` }, options?: LinkOptions): string;
    link(action: 'update', params?: { Number?: number | `${number}` }, options?: LinkOptions): string;
    link(action: 'remove', params?: { Number?: number | `${number}` }, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './api/teams-api.js' {
  interface TeamsApi {
    '~baton'?: object | {
      members: keyof TeamsApi;
      params: {
        list: {};
        create: {};
        show: { TeamID: number };
        update: { TeamID: number };
        remove: { TeamID: number };
        players: { TeamID: number };
      };
      links: {
        index: {};
        list: {};
        create: {};
        show: { TeamID?: number | `${number}` };
        update: { TeamID?: number | `${number}` };
        remove: { TeamID?: number | `${number}` };
        players: { TeamID?: number | `${number}` };
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link(action: 'list', params?: undefined, options?: LinkOptions): string;
    link(action: 'create', params?: undefined, options?: LinkOptions): string;
    link(action: 'show', params?: { TeamID?: number | `${number}` }, options?: LinkOptions): string;
    link(action: 'update', params?: { TeamID?: number | `${number}` }, options?: LinkOptions): string;
    link(action: 'remove', params?: { TeamID?: number | `${number}` }, options?: LinkOptions): string;
    link(action: 'players', params?: { TeamID?: number | `${number}` }, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './hello.js' {
  interface RequestHandlerOne {
    '~baton'?: object | {
      members: keyof RequestHandlerOne;
      params: {
        two: { Action: string; ID?: string; OtherID?: string };
      };
      links: {
        index: {};
        two: {};
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link(action: 'two', params?: undefined, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
  interface RequestHandlerTwo {
    '~baton'?: object | {
      members: keyof RequestHandlerTwo;
      params: {
        hello: { Action: string; ID?: string; OtherID?: string };
      };
      links: {
        index: {};
        hello: {};
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link(action: 'hello', params?: undefined, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './site/compare-page.js' {
  interface ComparePage {
    '~baton'?: object | {
      members: keyof ComparePage;
      params: {
        index: { [place: `$${number}`]: string | undefined };
      };
      links: {
        index: {};
      };
      isExact: true;
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './site/download.js' {
  interface Download {
    '~baton'?: object | {
      members: keyof Download;
      params: {
        index: { ID: number };
      };
      links: {
        index: {};
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './site/home-page.js' {
  interface HomePage {
    '~baton'?: object | {
      members: keyof HomePage;
      params: {
        index: {};
      };
      links: {
        index: {};
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './site/player-page.js' {
  interface PlayerPage {
    '~baton'?: object | {
      members: keyof PlayerPage;
      params: {
        index: { Team: import('./club/teams.js').Team; Number: number };
      };
      links: {
        index: {};
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './site/stylesheet.js' {
  interface Stylesheet {
    '~baton'?: object | {
      members: keyof Stylesheet;
      params: {
        index: { Action?: string };
      };
      links: {
        index: {};
      };
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}

declare module './site/team-page.js' {
  interface TeamPage {
    '~baton'?: object | {
      members: keyof TeamPage;
      params: {
        index: { Team: import('./club/teams.js').Team };
        player: { Team: import('./club/teams.js').Team; Number: number };
      };
      links: {
        index: {};
        player: { Number?: number | `${number}` };
      };
      isExact: true;
    };
    link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;
    link(action: 'index', params?: undefined, options?: LinkOptions): string;
    link(action: 'player', params?: { Number?: number | `${number}` }, options?: LinkOptions): string;
    link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(
      this: Generated.LinkOwner<M, K>,
      action?: Generated.LinkAction<M, K, N, P> | null,
      params?: Generated.LinkParams<M, K, N, P>,
      options?: LinkOptions,
    ): Generated.LinkResult<M, K, N, P>;
  }
}
