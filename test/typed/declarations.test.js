import { execFileSync } from 'node:child_process';
import test from 'ava';
import { BatonError } from 'koa-baton';
import { quietDirector } from '../support/hosts.js';
import { compilers, IMPORTS } from './compilers.js';

const moduleOf = (members, before = '', after = '') =>
  `${IMPORTS}${before}\nexport class Items extends Controller {\n${members}\n}\n${after}`;

async function start(compiler, source, options = {}) {
  const { Items, Child = Items } = await compilers[compiler](source);
  const director = quietDirector({ rules: { items: Child }, ...options });
  return async (path, request) => {
    const response = await director.test(`/items/${path}`, request);
    return response.status === 200 ? response.text() : response.status;
  };
}

// No Director is made: a nested handler's mistakes must not wait for its first request.
const failsOnLoad = test.macro({
  title: (title, compiler) => `${title} is an error when the class is loaded [${compiler}]`,
  async exec(t, compiler, message, members, before) {
    await t.throwsAsync(compilers[compiler](moduleOf(members, before)), { instanceOf: BatonError, message });
  },
});

const unknown = (where) => new RegExp(`^Items.show, @${where}.*type is not known.*Say it`);
const takesDto = '@Action() show(@Body(Dto) dto: Dto) {}';

test(
  'a query value without a type',
  failsOnLoad,
  'tsx',
  unknown('Query'),
  `@Action() show(@Query('n') n: number) {}`,
);
test(
  'a body without a type',
  failsOnLoad,
  'tsx',
  unknown('Body'),
  '@Action() show(@Body() dto: Dto) {}',
  'class Dto {}',
);
for (const pattern of [`'$ID!'`, String.raw`'$ID<\\d+>!'`, ''])
  test(
    `a param without a type under @Action(${pattern})`,
    failsOnLoad,
    'tsx',
    unknown('Param'),
    `@Action(${pattern}) show(@Param('ID') id: number) {}`,
  );
test(
  'a property without a type',
  failsOnLoad,
  'tsx',
  /type of Dto.age is not known/,
  takesDto,
  'class Dto { @is.IsNotEmpty() age!: number }',
);
for (const type of ['number[]', 'number | null', 'Shape', 'any'])
  test(
    `the type ${type} with no more said`,
    failsOnLoad,
    'tsc',
    unknown('Query'),
    `@Action() show(@Query('n') n: ${type}) {}`,
    'interface Shape { a: 1 }',
  );
test(
  'a list property without its items’ type',
  failsOnLoad,
  'tsc',
  /type of Dto.ids is not known/,
  takesDto,
  'class Dto { @Expose() ids!: number[] }',
);
test(
  'a class with no decorators',
  failsOnLoad,
  'tsc',
  /Dto has no property that a request may set/,
  takesDto,
  'class Dto { name!: string }',
);
test(
  'a Set',
  failsOnLoad,
  'tsc',
  /Dto.ids is a Set/,
  takesDto,
  'class Dto { @Type(() => Number) ids!: Set<number> }',
);
test(
  'a parameter that lost its decorator',
  failsOnLoad,
  'tsc',
  /parameter 1 needs @Param/,
  `@Action('$ID!') show(id: number) {}`,
);

for (const compiler of ['tsc', 'tsx']) {
  const fails = (title, ...rest) => test(title, failsOnLoad, compiler, ...rest);
  fails(
    'a misspelt guard option',
    /Items.show, @Action.*"gaurd". Did you mean "guard"/,
    `@Action({ gaurd: 'ADMIN' }) show() {}`,
  );
  fails('an undefined guard', /"guard" is undefined/, '@Action({ guard: undefined }) show() {}');
  fails('a null guard', /a guard is true, false/, '@Action({ guard: null }) show() {}');
  fails('a broken pattern', /Items.show: this "\(" is never closed/, `@Action('a(b') show() {}`);
  fails('a param in the wrong case', /Did you mean "ID"/, `@Action('$ID!') show(@Param('id', String) id) {}`);
  fails('@Action without parentheses', /write @Action\(\)/, '@Action show() {}');
  fails('@Body without parentheses', /write @Body\(\)/, '@Action() show(@Body dto) {}');
  fails('a static action', /neither static nor private/, '@Action() static show() {}');
  fails('an action that is a field', /belongs to a method/, '@Action() show = () => 1;');
  fails('a word for a type', /"number" is no type/, `@Action() show(@Query('n', 'number') n) {}`);
  fails(
    'two sources for a parameter',
    /from one place/,
    `@Action() show(@Query('n', Number) @Body('n', Number) n) {}`,
  );
  fails('two parameters without decorators', /parameter 2 needs/, '@Action() show(request, id) {}');

  test(`a param without a type, of an action in the static fields, stops the Director [${compiler}]`, async (t) => {
    const members = `static allowed_actions = ['show']; show(@Param('ID') id: string | null) {}`;
    await t.throwsAsync(start(compiler, moduleOf(members)), { message: unknown('Param') });
  });

  test(`decorators and static fields make one table [${compiler}]`, async (t) => {
    const send = await start(
      compiler,
      moduleOf(`
      static url_handlers = { 'GET no/$ID<int>!': 'show' };
      static allowed_actions = { show: true, secret: 'ADMIN' };
      show(@Param('ID') id: number) { return id + 1; }
      @Action('hidden') secret() { return 'secret'; }
      @Action() plain(request: HTTPRequest) { return request.param('ID'); }
      unlisted(@Query('n', Number) n = 1) { return n; }`),
    );
    t.deepEqual(
      await Promise.all(['no/1', 'hidden', 'plain/x', 'unlisted', 'show'].map((path) => send(path))),
      ['2', 403, 'x', 404, 404],
    );
  });

  test(`a @Type may name a class that is defined after the handler [${compiler}]`, async (t) => {
    const source = moduleOf(
      '@Action() show(@Body(Dto) dto: Dto) { return dto.later instanceof Later; }',
      'class Dto { @Type(() => Later) later!: object }',
      'class Later { @is.IsInt() n!: number }',
    );
    t.is(
      await (
        await start(compiler, source)
      )('show', { method: 'POST', body: { later: { n: 1 } } }),
      'true',
    );
  });

  test(`an override keeps its parent’s parameters unless it decorates its own [${compiler}]`, async (t) => {
    const send = await start(
      compiler,
      moduleOf(
        `@Action() a(@Query('n', Number) n: number) {} @Action() b(@Query('n', Number) n: number) {}`,
        '',
        `export class Child extends Items {
        @Action('again') a(n: number) { return n + 1; }
        b(@Query('m', Number) m: number) { return m + 2; }
      }`,
      ),
    );
    t.deepEqual([await send('again?n=1'), await send('b?m=1')], ['2', '3']);
  });
}

test('with type metadata, the annotations are enough [tsc]', async (t) => {
  const converters = { team: { parse: (name) => ({ name }), format: ({ name }) => name } };
  const source = moduleOf(
    `@Action('POST $Team<team>!/$ID!')
     save(@Param('Team') team: Team, @Param('ID') id: number, @Query('on') on: boolean, @Body() dto: Dto) {
       return [team.name, id, on, dto.age, dto.born.getUTCFullYear(), dto.home instanceof Home];
     }`,
    `class Team { name!: string }
     class Home { @Expose() town!: string }
     class Dto { @Expose() age!: number; @Expose() born!: Date; @is.ValidateNested() home!: Home }`,
  );
  const send = await start('tsc', source, { converters });
  const body = { age: 9, born: '2017-01-02', home: { town: 'Hull' } };
  t.is(await send('blue/7?on=false', { method: 'POST', body }), '["blue",7,false,9,2017,true]');
  t.is(await send('blue/12abc?on=false', { method: 'POST', body }), 400);
  t.is(await send('blue/7', { method: 'POST', body }), 400);
  t.is(await send('blue/7?on=1', { method: 'POST', body: { ...body, home: { town: 1 } } }), 400);
});

for (const compiler of Object.keys(compilers)) {
  test(`an override keeps its parent’s guard, and the parent gains nothing [${compiler}]`, async (t) => {
    const parent = `@Action({ guard: 'ADMIN' }) edit() { return 'parent'; } @Action({ guard: false }) shut() {}`;
    const child = `extends Items {
      @Action('change') edit() { return 'child'; }
      @Action({ guard: true }) shut() { return 'open'; }
      @Action('GET a') @Action('GET b') extra() { return 'extra'; }
    }`;
    const send = await start(compiler, moduleOf(parent, '', `export class Child ${child}`));
    t.deepEqual(await Promise.all(['edit', 'change', 'shut', 'a', 'b'].map((path) => send(path))), [
      403,
      403,
      'open',
      'extra',
      'extra',
    ]);
    t.is(await send('extra', { method: 'POST' }), 405);
    t.is(await (await start(compiler, moduleOf(parent, '', `class Other ${child}`)))('extra'), 404);
  });

  test(`two guards for an action, or two actions for a pattern, stop the Director [${compiler}]`, async (t) => {
    for (const [members, message] of [
      [`@Action('GET a', { guard: true }) @Action('POST a', { guard: 'ADMIN' }) a() {}`, /two guards/],
      [`static allowed_actions = { a: 'ADMIN' }; @Action({ guard: true }) a() {}`, /two guards/],
      [`@Action('x') a() {} @Action('x') b() {}`, /'x' already leads to "a"/],
    ])
      await t.throwsAsync(start(compiler, moduleOf(members)), { instanceOf: BatonError, message });
  });
}

test('a private action', failsOnLoad, 'standard', /neither static nor private/, '@Action() #show() {}');

test('a standard decorator that hides @Action cannot leave the action unguarded', async (t) => {
  const wrap = 'const wrap = (method) => function () { return method.call(this); };';
  const hidden = await start(
    'standard',
    moduleOf(`@wrap @Action({ guard: false }) index() { return 'in'; }`, wrap),
  );
  t.is(await hidden(''), 500);
  const seen = await start(
    'standard',
    moduleOf(`@Action({ guard: false }) @wrap index() { return 'in'; }`, wrap),
  );
  t.is(await seen(''), 403);
});

test('importing Baton loads neither class-validator nor class-transformer', (t) => {
  const script = `await import('koa-baton');
    const { createRequire } = await import('node:module');
    console.log(Object.keys(createRequire(import.meta.url).cache).join());`;
  const loaded = execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  t.regex(loaded, /reflect-metadata/);
  t.notRegex(loaded, /class-validator|class-transformer/);
});
