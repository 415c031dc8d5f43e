import type { Team } from './club/teams.js';

declare module 'koa-baton' {
  interface NamedRules {
    home: { params: object; url: string };
    team: { params: { Team: Team }; url: Promise<string> };
    compare: { params: object; url: string };
    stylesheet: { params: object; url: string };
    document: { params: { ID: number }; url: string };
    admin: { params: object; url: string };
    signIn: { params: object; url: string };
    api: { params: object; url: string };
  }
}
