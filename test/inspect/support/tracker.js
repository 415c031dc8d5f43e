// An issue tracker with one of everything that `baton types` must cope with.

/** A statement in `Issues.show`, and what the compiler must say of it. */
export const SLIPS_IN_ACTION = [
  [`request.param('Isue');`, /"Isue"' is not assignable to .*"Issue"/],
  [`request.param('Comment');`, /"Comment"' is not assignable/],
  [`request.param('Issue').toUpperCase();`, /'toUpperCase' does not exist on type 'number'/],
  [`request.param('Tab').length;`, /possibly 'null'/],
  [`request.param('Team').length;`, /possibly 'null'/],
  [`request.param('Org').toFixed();`, /'toFixed' does not exist on type 'string'/],
  [`request.param('Project').titel;`, /'titel' does not exist on type 'Project'/],
  [`request.params().Isue;`, /'Isue' does not exist/],
  [`this.link('shwo');`, /"shwo"' is not assignable to .*"show"/],
  [`this.link('helper');`, /"helper"' is not assignable/],
  [`this.link('show', { Issue: true });`, /'(true|boolean)' is not assignable to type 'number/],
  [`this.link('show', { Issue: 'seven' });`, /'"seven"' is not assignable to type 'number/],
  [`this.link('show', { Issue: null });`, /'null' is not assignable to type 'number/],
  [`this.link('show', { Issue: request.param('Org') });`, /'string' is not assignable to type 'number/],
  [`this.link('show', { Isue: 1 });`, /show has no param Isue/],
  [`this.link('show', { issue: 1 });`, /show has no param issue/],
  [`this.link('show', { Issue: 1, Org: 'other' });`, /show has no param Org/],
  [`this.link('due', { Day: 5 });`, /'(5|number)' is not assignable to type 'string \| Date/],
  [`this.link('label');`, /Label/],
  [`this.link('user', { User: { nick: 'ada' } });`, /'nick' does not exist in type|'login' is missing/],
  [`this.redirect(this.link('user', { User: { login: 'ada' } }));`, /'Promise<string>' is not assignable/],
  [`this.nest(new Comments(), 'coments');`, /"coments"' is not assignable/],
  [`this.urlFor(Orgs, 'isues');`, /"isues"' is not assignable/],
  [`this.due(request);`, /'Day' is missing/],
];

/** A member of the decorated class `Notes`, and the same. */
export const SLIPS_IN_CLASS = [
  [`@Action() a(request: RequestFor<Notes, 'lsit'>) {}`, /"lsit"' does not satisfy/],
  [`@Action() b(@Body(Note) note: Other) {}`, /gives: Note; butTheParameterIs: Other/],
  [`@Action('c/$ID!') c(@Param('ID', Number) id: string) {}`, /gives: number; butTheParameterIs: string/],
  [`@Action() d(@Query('tag', [String]) tag: string) {}`, /gives: string\[\]; butTheParameterIs: string/],
  [`@Action() e(@Body(Draft) draft: { text: number }) {}`, /gives: { text: string; }/],
  [`@Action('f/$ID!') f(@Param('Ogr', String) org: string) {}`, /no pattern on the way here has \$Ogr/],
  [`@Action('g/$Day<date>!') g(@Param('Day') day: number) {}`, /gives: Date; butTheParameterIs: number/],
  [`@Action('h/$N<int>!') h(@Param('N') n: string) {}`, /gives: number; butTheParameterIs: string/],
];

const lines = (slips) => slips.map(([code]) => code).join('\n');

const IMPORTS = `import { Action, Body, Controller, Director, forward, HTTPRequest, loadConfig, pageRouter, Param, Query, RequestHandler, conventionRouter, type Converter, type RequestFor, type UrlHandlers, type AllowedActions } from 'koa-baton';
import { z } from 'zod';
import { is } from './is.js';`;

export const TRACKER = {
  'tsconfig.json':
    '{ "compilerOptions": { "module": "nodenext", "strict": true, "experimentalDecorators": true } }',
  'config/routes.yml': `Director:
  rules:
    'orgs/$Org!': Orgs
    'teams/$Team!/$Org!': Orgs
    'wiki/$Page<int>': { Controller: Wiki, Page: 1, Locale: en }
    'made/$Made<int>!': Made
    'tags/$@': Tags
`,
  'app/is.ts': `type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** Compiles only if the value has just that type. */
export const is = <Wanted>() => <Got>(value: Got, ...fault: Same<Got, Wanted> extends true ? [] : [{ got: Got }]) => value;`,
  'app/models.ts': `export interface Project { title: string }
export const project = { parse: async (title: string): Promise<Project | null> => ({ title }), format: (each: Project) => each.title };`,

  'app/issues.ts': `${IMPORTS}
import type { Project } from './models.js';
import { Notes } from './notes.js';

export class Comments extends RequestHandler {
  static url_handlers = { 'GET $Comment<int>!': 'show', '$Comment<int>!/replies': 'replies' };
  static allowed_actions = ['show', 'replies'];
  static returns = { replies: () => Comments };
  show(request: RequestFor<Comments, 'show'>) {
    is<number>()(request.param('Issue'));
    is<string>()(request.param('Org'));
  }
  replies() { return new Comments(); }
}

export class Issues extends RequestHandler {
  static url_handlers = {
    'GET $Issue<int>!/$Tab': 'show',
    '$Issue<int>!/comments': 'comments',
    'due/$Day<date>!': 'due',
    'labels/$Label!': 'label',
    'by/$User<user>!': 'user',
  };
  static allowed_actions = ['show', 'comments', 'due', 'label', 'user', 'printView'];

  get self() { return this.link('show'); }
  helper(request: RequestFor<Issues>) {
    is<string>()(request.param('Org'));
    is<number | null>()(request.param('Issue'));
  }
  protected init() { this.helper(this.getRequest()); }

  show(request: RequestFor<Issues, 'show'>) {
    is<number>()(request.param('Issue'));
    is<string | null>()(request.param('Tab'));
    is<string>()(request.param('Org'));
    is<string | null>()(request.param('Team'));
    is<Project>()(request.param('Project'));
    is<number>()(request.params().Issue);
    is<string>()(this.link('show', { Tab: null, page: 2, BackURL: '/' }));
    is<string>()(this.link('print-view'));
    is<string>()(this.link('user', {}, { fragment: 'top' }) as string);
    is<Promise<string>>()(this.link('user', { User: { login: 'ada' } }));
    this.link('due', { Day: new Date() }, { query: { Page: 2 } });
    this.helper(request);
    const plain: HTTPRequest = request;
    ${lines(SLIPS_IN_ACTION)}
  }
  comments() { return this.#comments(); }
  #comments() { return new Comments(); }
  due(request: RequestFor<Issues, 'due'>) { is<Date>()(request.param('Day')); }
  label() {}
  user(request: RequestFor<Issues, 'user'>) { is<string>()(request.param('User').login); return this.link('user'); }
  printView() {}
}

export class Orgs extends RequestHandler {
  static url_handlers = { '$Project<project>!/issues': 'issues', notes: 'notes' };
  static allowed_actions = ['issues', 'notes'];
  static returns = { issues: Issues, notes: Notes };
  issues() { return new Issues(); }
  notes() { return new Notes(); }
}
`,

  'app/notes.ts': `${IMPORTS}
import { Expose } from 'class-transformer';
import { IsString } from 'class-validator';
class Note { @Expose() @IsString() text!: string; }
class Other { count = 0; }
const Draft = z.object({ text: z.string() });
enum Order { Up = 'up', Down = 'down' }

export class Notes extends RequestHandler {
  @Action('GET /') list(request: RequestFor<Notes, 'list'>, @Query('order', String) order: Order, @Query('n', Number) n = 1) {
    is<string>()(request.param('Org'));
  }
  @Action('PUT $ID<int>!') put(@Param('ID') id: number, @Param('Team', String) team: string | null, @Body(Note) note: Note) {}
  @Action('PATCH $ID<int>!') patch(@Body(Object) any: Other, @Param('Else', String, { optional: true }) other?: string) {}
  ${lines(SLIPS_IN_CLASS)}
}
`,

  'app/kinds.ts': `${IMPORTS}
export abstract class Crud<const Row extends { id: number } = { id: number }, Find = (a: 1, b: 2) => Row> extends RequestHandler {
  static url_handlers: UrlHandlers = { 'GET $ID<int>!': 'show' };
  static allowed_actions: AllowedActions = ['show'];
  show(request: RequestFor<Crud<Row, Find>, 'show'>, row?: Row) {
    is<number>()(request.param('ID'));
    is<string | null>()(request.param('Shop'));
    return [this.link('show', { ID: row?.id }), this.link('refund')];
  }
}
export class Orders extends Crud {
  static allowed_actions = ['refund'];
  show(request: RequestFor<Orders, 'show'>) {
    is<string>()(request.param('Shop'));
    return super.show(request);
  }
  refund() {}
}
class Hidden extends Crud {
  static allowed_actions = ['secret'];
  secret(request: RequestFor<Hidden, 'secret'>) {
    is<string | null>()(request.param('Anything'));
    return this.link('whatever', { Id: true });
  }
}
export const hidden = { hidden: Hidden };

export function crudOf<Schema extends z.ZodType, Item>(schema: Schema, type: new () => Item) {
  class Made extends RequestHandler {
    static allowed_actions = ['create', 'replace'];
    create(@Body(schema) item: z.output<Schema>) { return this.link('replace'); }
    replace(@Body(z.unknown()) item: Partial<Item>) {}
  }
  return Made;
}
export class Things extends crudOf(z.object({}), Object) {
  index(request: RequestFor<Things, 'index'>) { is<number>()(request.param('Thing')); }
}
export const Expression = crudOf(z.object({}), Object);

export class Made extends RequestHandler {
  constructor(readonly db: string) { super(); }
  index(request: RequestFor<Made, 'index'>) { is<number>()(request.param('Made')); }
}
class Tags extends RequestHandler {
  index(request: RequestFor<Tags, 'index'>) { is<string | null>()(request.param('$2')); }
}
export { Tags as TagList };

export class Resource extends RequestHandler {
  static allowed_actions = ['show'];
  index() { return this.link('show', { ID: 1, Shop: 'a' }); }
  show(request: RequestFor<Resource, 'show'>) { is<string>()(request.param('ID')); }
}
export class Forwarded extends RequestHandler {
  static allowed_actions = ['view'];
  index(request: RequestFor<Forwarded, 'index'>) {
    is<string>()(request.param('ID'));
    return forward(Forwarded, 'view', { ID: 5 });
  }
  view(request: RequestFor<Forwarded, 'view'>) { is<unknown>()(request.param('ID')); }
}
export class Page extends RequestHandler {
  index(request: RequestFor<Page, 'index'>) { is<string | null>()(request.param('Lang')); }
}
export class Catalog extends RequestHandler {
  index(request: RequestFor<Catalog, 'index'>) {
    is<string | null>()(request.param('colour'));
    return this.link('other', { Size: 1 });
  }
}
export class Stray extends RequestHandler {
  static url_handlers = { '$N<int>!': 'index' };
  index(request: RequestFor<Stray, 'index'>) {
    is<number>()(request.param('N'));
    is<unknown>()(request.param('Outer'));
  }
}
`,

  // What compiled before there were generated types.
  'app/earlier.ts': `${IMPORTS}
export class Teams extends Controller {
  static url_handlers: UrlHandlers = { '$ID<int>!/$Tab': 'show' };
  static allowed_actions: AllowedActions = ['show', 'edit_all'];
  readonly bound = this.link.bind(this);
  show(request: HTTPRequest) {
    const values: Record<string, unknown> = {};
    const plain: (action: string, params: Record<string, unknown>) => string = this.bound;
    const links: string[] = [
      this.link(), this.link(null, { ID: true }), this.link(undefined), this.link('Show'), this.link('edit-all', { id: 1 }),
      this.link('show', { ID: request.param('ID'), Tab: true, Page: 2, tag: 'a' }),
      this.link('show', { ID: request.postVar('ID') }), this.link('show', values), this.link('show', { ...values, Tab: 1 }),
      this.link(request.param('Action'), values), this.link(values.a ? 'show' : 'edit_all'), this.link(values.a ? 'show' : null),
      this.link(JSON.parse('"show"'), JSON.parse('{}')), this.bound('show', { ID: 1 }), this.link.call(this, 'show', values),
      this.urlFor(Teams, 'show', values), this.urlFor(Teams, String('show')), this.parent!.link('any', { Any: {} }),
      ...['show', 'edit_all'].map((action) => this.link(action)),
    ];
  }
  edit_all() {}
  to<Name extends string, Given extends Record<string, unknown>>(name: Name, given: Given): string[] {
    return [this.link(name, given), this.link('show', given)];
  }
  by<ID extends number>(id: ID, name: keyof this & string): string { return this.link('show', { ID: id }) + this.link(name); }
  spread(...call: Parameters<RequestHandler['link']>): ReturnType<RequestHandler['link']> { return this.link(...call); }
}
export class Overriding extends Teams {
  link(action?: string | null, params: Readonly<Record<string, unknown>> = {}): string {
    return super.link(action, { ...params, lang: 'en' });
  }
}
export function testDouble() {
  return class extends Teams { extra() { return this.link('extra'); } };
}
export const linkOf = <Handler extends RequestHandler>(handler: Handler, other: Pick<Teams, 'link'>): string =>
  handler.link('any', { Any: 1 }) + other.link('any');
export const stub: Pick<RequestHandler, 'link'> = { link: (action, params) => String([action, params]) };
export const Id = (): ParameterDecorator => Param('ID', Number);
export class Generic<Row extends { id: number }, Key extends string> extends RequestHandler {
  save(@Body(z.object({ id: z.number() })) row: Row, @Query('key', String) key: Key, @Query('keys', [String]) keys: readonly Key[]) {}
}
`,

  'app/wiki.js': `// @ts-check
import { RequestHandler } from 'koa-baton';
/** @import { RequestFor } from 'koa-baton' */

/** @template Content */
export default class Wiki extends RequestHandler {
  static url_handlers = { 'history/$Version<int>': 'history' };
  static allowed_actions = ['history'];

  /** @param {RequestFor<Wiki<Content>, 'history'>} request */
  history(request) {
    // @ts-expect-error: a number has no length
    void request.param('Page').length;
    return this.link('history', { Version: request.param('Page') });
  }
}
`,

  'app/director.ts': `${IMPORTS}
import { Generic, Overriding, Teams } from './earlier.js';
import { Orgs } from './issues.js';
import * as kinds from './kinds.js';
import { project } from './models.js';
import Wiki from './wiki.js';

interface User { login: string }

export default async function director(): Promise<Director> {
  const user: Converter<User> = { parse: (login) => ({ login }), format: async ({ login }) => login };
  const { rules } = await loadConfig('config');
  return new Director({
    strict: true,
    rules: [...rules, ...Object.entries({
      ...kinds.hidden, earlier: Teams, overriding: Overriding, generic: Generic, expression: kinds.Expression,
      'shops/$Shop!/orders': kinds.Orders, 'things/$Thing<int>!': kinds.Things, 'forwarded/$ID!': kinds.Forwarded,
      'shops/$Shop!/items': { Controller: kinds.Resource, resource: true }, '$Lang!/page': kinds.Page,
    })],
    handlers: { Orgs, Wiki, Made: () => new kinds.Made('db'), Tags: kinds.TagList },
    converters: { project, user },
    routers: [
      pageRouter({ find: () => 1, serve: () => new kinds.Page() }),
      conventionRouter({ modules: { catalog: { index: kinds.Catalog } } }),
    ],
  });
}
`,
};
