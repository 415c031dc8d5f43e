// Written by `baton types`. Run it again when a named rule changes.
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
