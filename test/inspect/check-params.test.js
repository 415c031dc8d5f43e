import test from 'ava';
import { project } from '../cli/project.js';

const APP = String.raw`import { Action, Director, Param, RequestHandler } from 'koa-baton';
import { z } from 'zod';
class Post {}
function handler(name, pattern, param, returns = 'response') {
  const { [name]: made } = { [name]: class extends RequestHandler { show() { return 'shown'; } } };
  param?.(made.prototype, 'show', 0);
  Action(pattern, { returns })(made.prototype, 'show', {});
  return made;
}
const Shared = handler('Shared', 'GET /', Param('Team', String));
const Sometimes = handler('Sometimes', 'GET /', Param('Team', String, { optional: true }));
const post = { parse: () => new Post(), format: String };
export default new Director({ converters: { post }, rules: {
  a: handler('Typo', 'GET $Slug!', Param('Slgu', String)),
  b: handler('OptionalTypo', 'GET $Slug!', Param('Slgu', String, { optional: true })),
  c: handler('NumberFromUuid', 'GET $ID<uuid>!', Param('ID', Number)),
  'd/$Day<date>!': handler('StringFromDate', 'GET /', Param('Day', z.string())),
  e: handler('StringFromInt', 'GET $ID<int>!', Param('ID', String)),
  f: handler('ClassFromText', 'GET $ID!', Param('ID', Post)),
  g: handler('Parent', 'x/$ID<int>!', null, handler('DateFromInt', 'GET /', Param('ID', Date))),
  h: handler('Member', 'GET $Year!', Param(z.object({ Yaer: z.int() }))),
  'i/$Team!': Shared,
  j: Shared,
  'k/$Team!': Sometimes,
  l: Sometimes,
  m: { Controller: handler('FromDefault', 'GET /', Param('Lang', String)), Lang: 'en' },
  n: { Controller: handler('FromHost', 'GET /', Param('Club', String)), host: '$Club.example.org' },
  o: handler('BigFromInt', 'GET $ID<int>!', Param('ID', BigInt)),
  p: handler('Converted', 'GET $ID<post>!', Param('ID', Post)),
  q: handler('NumberFromText', 'GET $ID!', Param('ID', Number)),
  r: handler('DateFromDate', 'GET $Day<date>!', Param('Day', z.date())),
} });`;

test('a param that no pattern supplies, or whose type disagrees with its variable, is found', async (t) => {
  const { code, json } = await project(t, { 'app/director.js': APP }, ['zod']).baton('check', '--json');
  const findings = json().findings.filter((each) => each.code.includes('param'));
  const about = (name) => findings.find(({ message }) => message.startsWith(`${name}.`)).message;
  t.deepEqual(
    Object.fromEntries(findings.map((each) => [each.message.split('.')[0], `${each.severity} ${each.code}`])),
    {
      Typo: 'error unknown-param',
      OptionalTypo: 'warning absent-param',
      NumberFromUuid: 'error param-type',
      StringFromDate: 'error param-type',
      StringFromInt: 'warning param-conversion',
      ClassFromText: 'error param-type',
      DateFromInt: 'error param-type',
      Member: 'error unknown-param',
      Shared: 'error unknown-param',
    },
  );
  t.regex(about('Typo'), /has \$Slgu\. Did you mean "Slug"\?/);
  t.regex(about('Shared'), /on the way to \/j/);
  t.regex(about('DateFromInt'), /as Date, but \$ID<int> gives a number/);
  t.is(code, 1);
});
