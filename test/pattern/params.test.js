import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import test from 'ava';
import { HTTPRequest } from 'koa-baton';
import { flowRoutes } from 'koa-baton/flow';

test('the name of a param is only a name, whatever its characters', (t) => {
  for (const name of ['a"b', "a'b", 'a\\', 'a:b,c', '"+x+"', 'é\u2028', 'constructor', '1']) {
    const table = flowRoutes({ routes: [{ uriPattern: `x/{${name}}` }] });
    t.deepEqual(table.match({ url: '/x/7' }).params, { [name]: '7' });
  }
});

test('thousands of patterns with names of their own each give their params', (t) => {
  for (let number = 0; number < 2000; number++) {
    const params = new HTTPRequest('GET', '/7').match(`$A${number}/$B`);
    t.deepEqual(params, { [`A${number}`]: '7', B: null });
  }
});

test('params are the same where a runtime forbids making code from text', async (t) => {
  const program = `
    import { RouteTable } from 'koa-baton';
    console.log(JSON.stringify(new RouteTable({ 'teams/$ID<int>!/$Tab': {} }).match({ url: '/teams/7' }).params));`;
  const options = ['--disallow-code-generation-from-strings', '--input-type=module', '-e', program];
  t.is((await promisify(execFile)(process.execPath, options)).stdout, '{"ID":7,"Tab":null}\n');
});
