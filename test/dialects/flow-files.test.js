import path from 'node:path';
import test from 'ava';
import { BatonError } from 'koa-baton';
import { flowRoutes } from 'koa-baton/flow';
import { site } from '../config/site.js';
import { nameAt, paramsAt } from './tables.js';

const route = (name, pattern) => `-\n  name: '${name}'\n  uriPattern: '${pattern}'\n`;
const settings = (...lines) =>
  `Neos:\n  Flow:\n    mvc:\n      routes:\n${lines.map((line) => `        ${line}\n`).join('')}`;

const installation = {
  'Configuration/Routes.yaml': route('Global', 'page') + route('Home', ''),
  'Configuration/Production/Routes.yaml': route('Live', 'page') + route('Live', 'status'),
  'Configuration/Production/Staging/Routes.yaml': route('Staging', 'status'),
  'Configuration/Settings.yaml': settings("'My.Shop': TRUE"),
  'Configuration/Production/Settings.Routes.yaml': settings("'My.Debug': FALSE"),
  'Packages/Application/My.Shop/Configuration/Routes.yaml': route('Cart', 'cart') + route('Search', 'search'),
  'Packages/Application/My.Shop/Configuration/Production/Routes.yaml': route('Fast cart', 'cart'),
  'Packages/Libraries/autoload.php': '',
  'DistributionPackages/My.Debug/Configuration/Routes.Tools.yaml': route('<tool>', 'search'),
  'DistributionPackages/My.Debug/Configuration/Settings.yaml': settings(
    "'My.Debug':",
    "  position: 'before My.Shop'",
    "  suffix: 'Tools'",
    "  variables: { tool: 'Profiler' }",
  ),
};

const inContext = test.macro({
  title: (_, context) => `an installation is read in the context ${context}`,
  exec(t, context, names) {
    const table = flowRoutes({ root: site(t, installation), context });
    t.deepEqual(
      ['/', '/page', '/status', '/cart', '/search'].map((url) => nameAt(table, url)),
      names,
    );
    t.deepEqual(table.warnings, []);
  },
});

test(inContext, undefined, ['Home', 'Global', null, 'My.Shop :: Cart', 'My.Debug :: Profiler']);
test(inContext, 'Development', ['Home', 'Global', null, 'My.Shop :: Cart', 'My.Debug :: Profiler']);
test(inContext, 'Production', ['Home', 'Live', 'Live', 'My.Shop :: Fast cart', 'My.Shop :: Search']);
test(inContext, 'Production/Staging', [
  'Home',
  'Live',
  'Staging',
  'My.Shop :: Fast cart',
  'My.Shop :: Search',
]);

test('files, folders and data can be mixed, and data has contexts too', (t) => {
  const root = site(t, {
    ...installation,
    'old.yaml': settings('My.Shop: true', 'My.Blog: true').replace('Neos', 'TYPO3'),
  });
  const table = flowRoutes({
    routes: path.join(root, 'Configuration/Routes.yaml'),
    settings: path.join(root, 'old.yaml'),
    packages: {
      'My.Shop': path.join(root, 'Packages/Application/My.Shop'),
      'My.Blog': { 'Production/Routes.yaml': [{ name: 'Blog', uriPattern: 'blog' }] },
    },
    context: 'Production',
  });
  t.deepEqual(
    ['/page', '/search', '/blog'].map((url) => nameAt(table, url)),
    ['Live', 'My.Shop :: Search', 'My.Blog :: Blog'],
  );
});

test('the whole settings can be given as data', (t) => {
  const table = flowRoutes({
    settings: { Neos: { Flow: { mvc: { routes: { A: true } }, log: {} } } },
    packages: { A: { 'Routes.yaml': [{ name: 'a', uriPattern: 'a' }] } },
  });
  t.is(nameAt(table, '/a'), 'A :: a');
});

const load = (t, content) => flowRoutes({ routes: site(t, { 'Routes.yaml': content }) });
const cafe = "# Routes\n-\n  uriPattern: 'café/{@action}'\n  defaults:\n    '@controller': Menu\n";

for (const [how, content] of Object.entries({
  'with a byte-order mark': `\uFEFF${cafe}`,
  'as UTF-16': Buffer.from(`\uFEFF${cafe}`, 'utf16le'),
  'with CRLF': cafe.replaceAll('\n', '\r\n'),
  'with a bare @controller': cafe.replace("'@controller'", '@controller'),
  'with an empty entry': `${cafe}-\n`,
})) {
  test(`a file saved ${how} is read`, (t) => {
    t.deepEqual(paramsAt(load(t, content), '/caf%C3%A9/list'), { '@controller': 'Menu', '@action': 'list' });
  });
}

test('a pattern that looks like a number keeps its spelling', (t) => {
  t.deepEqual(paramsAt(load(t, '- uriPattern: 007\n'), '/007'), {});
});

const refuses = test.macro((t, content, message) => {
  t.throws(() => load(t, content), { instanceOf: BatonError, message });
});

test(
  'a bad pattern names its file and line',
  refuses,
  route('A', 'a') + route('B', 'b('),
  /Routes\.yaml:5: this "\(" is never closed/,
);
test(
  'a pattern that YAML takes for a map is explained',
  refuses,
  '- uriPattern: {page}\n',
  /Routes\.yaml:1: .* in quotes/,
);
test('a pattern with no value is explained', refuses, '- uriPattern:\n', /write ''/);
test('a route with no dash is explained', refuses, 'uriPattern: a\n', /Routes\.yaml:1: .*dash/);

test('a mistake in the settings or in a package names its file and line', (t) => {
  const broken = (files) => () => flowRoutes({ root: site(t, { ...installation, ...files }) });
  t.throws(broken({ 'Configuration/Settings.yaml': settings('My.Shop: true', 'My.Shpo: true') }), {
    message: /Configuration\/Settings\.yaml:4: no package is named "My.Shpo". Did you mean "My.Shop"/,
  });
  t.throws(broken({ 'Packages/Application/My.Shop/Configuration/Routes.yaml': route('A', '{a}{b}') }), {
    message: /My\.Shop\/Configuration\/Routes\.yaml:2: nothing tells/,
  });
});

test('a wrong path, an empty folder and an unknown context are refused', (t) => {
  const root = site(t, { 'Configuration/Caches.yaml': '' });
  t.throws(() => flowRoutes({ routes: path.join(root, 'Configuraton') }), {
    message: /Did you mean "Configuration"/,
  });
  t.throws(() => flowRoutes({ root }), { message: /there is no Routes\.yaml here/ });
  t.throws(() => flowRoutes({ root, context: 'live' }), { message: /Development, Production or Testing/ });
});

test('settings that were named and include no routes are reported', (t) => {
  const root = site(t, { 'Settings.yaml': settings('My.Shop: true').replace('mvc', 'MVC') });
  t.regex(flowRoutes({ settings: root }).warnings.join(), /nothing stands under Neos\.Flow\.mvc\.routes/);
});
