import test from 'ava';
import { RouteTable } from 'koa-baton';
import { complaintsOf, IMPORTS } from './compilers.js';

/** A pattern, its shortest URL, and its params' types. */
const patterns = [
  ['teams/$ID!/$Name', '/teams/1', { ID: 'string', Name: 'string | null' }],
  ['teams', '/teams', {}],
  ['POST items/$ID<int>!', '/items/1', { ID: 'number' }],
  ['PUT,POST $ID!<int>/$Day<date>', '/1', { ID: 'number', Day: 'Date | null' }],
  ['POST $ID', '/', { ID: 'string | null' }],
  ['teams//$Action/$ID', '/teams', { Action: 'string | null', ID: 'string | null' }],
  ['$A/$B/edit/$C', '/a/b/edit', { A: 'string', B: 'string', C: 'string | null' }],
  ['$A/$B!', '/a/b', { A: 'string', B: 'string' }],
  ['archive/$Year<int>-$Month', '/archive/1-2', { Year: 'number', Month: 'string' }],
  ['${W}x${H}', '/1x2', { W: 'string', H: 'string' }],
  ['list(/page/$Page<int>)', '/list', { Page: 'number | null' }],
  ['$Slug<slug>(.$Format)', '/a', { Slug: 'string', Format: 'string | null' }],
  ['$A(/x/$B(/$C))', '/', { A: 'string | null', B: 'string | null', C: 'string | null' }],
  [String.raw`$Year<\d{4}>!/$Rest<(?<n>a|b)[>/]$>`, '/2026', { Year: 'string', Rest: 'string | null' }],
  [String.raw`price/\$usd/$n_2`, '/price/$usd', { n_2: 'string | null' }],
  ['files/$Disk/$*', '/files', { Disk: 'string | null' }],
];

const SAME = `import type { Params } from 'koa-baton';
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
`;

test('Params gives each pattern’s variables their types', (t) => {
  const checks = patterns.map(([pattern, , types]) => {
    const members = Object.entries(types).map(([name, type]) => `${name}: ${type}`);
    return `true satisfies Same<Params<${JSON.stringify(pattern)}>, { ${members.join('; ')} }>;`;
  });
  const more = `
    true satisfies Same<Params<'$Post<post>!/$Tag<tag>', { post: URL }>, { Post: URL; Tag: unknown }>;
    true satisfies Same<Params<'tags/$@'>['$2'], string | undefined>;
    true satisfies Same<Params<string>, Record<string, unknown>>;
    true satisfies Same<Params<'${'a-long-literal/'.repeat(20)}$ID!'>, { ID: string }>;
    // @ts-expect-error: the check can fail
    true satisfies Same<Params<'$ID'>, { ID: string }>;`;
  t.deepEqual(complaintsOf(SAME + checks.join('\n') + more), []);
});

test('the params that Params calls nullable are those that the shortest URL leaves null', async (t) => {
  for (const [pattern, url, types] of patterns) {
    const { params } = await new RouteTable({ [pattern]: {} }).match({ method: 'POST', url });
    const nullable = Object.keys(types).filter((name) => types[name].endsWith('null'));
    t.deepEqual(
      Object.keys(types).filter((name) => (params[name] ?? null) === null),
      nullable,
      pattern,
    );
  }
});

test('the compiler refuses a wrong option or type, and decorated classes extend freely', (t) => {
  const source = `${IMPORTS}
    class A extends Controller {
      // @ts-expect-error: no such option
      @Action('a', { gaurd: 'ADMIN' }) a() {}
      // @ts-expect-error: a word is no type
      @Action() b(@Query('n', 'number') n: number) {}
      // @ts-expect-error: a list has one type
      @Action() c(@Query('n', [Number, String]) n: number[]) {}
      // @ts-expect-error: a field is no action
      @Action() d = 1;
      @Action({ guard: (request, handler: A) => handler.d > request.url.length }) e() {}
    }
    class B extends A { @Action('f', { returns: () => A }) f(@Query('q', { optional: true }) q?: string) {} }`;
  t.deepEqual(complaintsOf(source), []);
});

test('@Action type-checks as a standard decorator', (t) => {
  const source = `import { Action, Controller, type HTTPRequest } from 'koa-baton';
    export class A extends Controller { @Action('GET $ID!') show(request: HTTPRequest) { return request.url; } }`;
  t.deepEqual(complaintsOf(source, { standard: true }), []);
});
