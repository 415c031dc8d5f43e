import test from 'ava';
import { director, project } from './project.js';

const app = director(
  `class Teams extends Controller { static url_handlers = { 'kit/$Size!': 'kit' }; static allowed_actions = ['kit']; index() {} kit() {} }
const posts = [{ id: '7', slug: 'hello' }];
const post = {
  parse: async (slug) => posts.find((each) => each.slug === slug),
  format: async (value) => (posts.find(({ id }) => id === value) ?? value).slug,
};`,
  `converters: { post }, rules: { 'teams/$ID<int>!': { Controller: Teams, name: 'team' }, 'blog/$Post<post>!': { redirect: '/', name: 'post' } }`,
);

const gives = test.macro({
  title: (_, words) => `baton url ${words}`,
  async exec(t, words, expected) {
    const { code, out, err } = await project(t, { 'app/director.js': app }).baton('url', ...words.split(' '));
    if (typeof expected === 'string') return t.deepEqual([code, out], [0, `${expected}\n`], err);
    t.regex(err, expected);
    t.deepEqual([code, out], [1, '']);
  },
});

test(gives, 'team ID=7', '/teams/7');
test(gives, 'team ID=7 q=a=b&c tag=x tag=y', '/teams/7?q=a%3Db%26c&tag=x&tag=y');
test(
  gives,
  'team ID=7 --format json --fragment top --absolute --from https://club.example/',
  'https://club.example/teams/7.json#top',
);
test(gives, 'team ID=7 --json', '{\n  "url": "/teams/7"\n}');
test(gives, 'Teams.kit ID=7 Size=a/b', '/teams/7/kit/a%2Fb');
test(gives, 'post Post=hello', '/blog/hello');
test(gives, 'post Post=7', '/blog/hello');
test(gives, 'post Post=nothing', /the converter of "Post" finds nothing for "nothing"/);
test(gives, 'taem ID=7', /Did you mean "team"/);
test(gives, 'team', /needs a value for "ID"/);
test(gives, 'team ID=x', /"ID" must match <int>/);
