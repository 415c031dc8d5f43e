import test from 'ava';
import { BatonError, Controller, HTTPResponse } from 'koa-baton';
import { project, run, TSC } from '../cli/project.js';
import { quietDirector } from '../support/hosts.js';

class Two extends Controller {
  static allowed_actions = ['create'];

  constructor(word) {
    super();
    this.word = word;
  }

  create() {
    return HTTPResponse.create().setBody(this.word);
  }
}

test('Handler.create() makes that class with those arguments, and leaves the name to an action', async (t) => {
  class One extends Controller {
    static allowed_actions = ['two'];

    two() {
      return Two.create('hello');
    }
  }
  const director = quietDirector({ rules: { one: One } });
  t.is((await director.test('/one/two/create')).text(), 'hello');
  t.is((await director.test('/one/create')).status, 404);
});

test('create() that has lost its class says so', (t) => {
  const { create } = Two;
  t.throws(() => create(), { instanceOf: BatonError, message: /on its class/ });
});

test("a subclass's own static create of any kind still compiles and runs", async (t) => {
  const compilerOptions = {
    strict: true,
    noImplicitOverride: true,
    module: 'nodenext',
    target: 'es2023',
    skipLibCheck: true,
  };
  const { folder } = project(t, {
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['main.ts'] }),
    'main.ts': `import { Controller, type Create } from 'koa-baton';
class A extends Controller { static create = 5; }
class B extends Controller { static async create(id: number): Promise<string> { return String(id); } }
class C extends Controller { private static create(): number { return 1; } static one = C.create(); }
class Base extends Controller { declare static create: Create; }
class D extends Base { constructor(readonly id: number) { super(); } }
// @ts-expect-error Its arguments are those of the constructor.
D.create('7');
const made: D = D.create(7);
console.log(A.create, await B.create(6), C.one, made instanceof D);
`,
  });
  t.like(await run(folder, process.execPath, [TSC]), { code: 0, out: '' });
  t.is((await run(folder, process.execPath, ['main.js'])).out, '5 6 1 true\n');
});
