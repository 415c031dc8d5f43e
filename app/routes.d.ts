// Written by `baton types`. Run it again when a rule, a pattern or an action changes.
/* eslint-disable */
// @ts-nocheck
import 'koa-baton';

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
  }
}
