// Runs the PHP scripts of the docs, and the JavaScript that reads what they print. It needs Debian's php-cli,
// php-zend-stdlib and php-symfony-yaml.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { project, root, run } from '../cli/project.js';

/** Exports the routes of an app as the page says, and gives what each URL then matches. */
async function matchesAfterExport(t, page, files, urls) {
  const text = readFileSync(path.join(root, 'docs/reference', page), 'utf8');
  const [, script, reader] = /^```php\n([^]*?)^```$[^]*?^```js fragment\n([^]*?)^```$/m.exec(text);
  const [, words] = /^\/\/ php (.*) > routes\.json$/m.exec(script);
  const matches = `Object.fromEntries(${JSON.stringify(urls)}.map((url) => [url, table.match({ url })]))`;
  const { folder, write } = project(t, {
    ...files,
    'export-routes.php': script,
    'read.js': `${reader}\nconsole.log(JSON.stringify(${matches}));`,
  });
  const exported = await run(folder, 'php', words.split(' '));
  t.is(exported.code, 0, exported.err);
  t.notRegex(exported.out, /secret/);
  write('routes.json', exported.out);
  const read = await run(folder, process.execPath, ['read.js']);
  t.is(read.code, 0, read.err);
  return read.json();
}

const laminasModule = (name, config) =>
  `<?php namespace ${name}; class Module { function getConfig() { return ${config}; } }`;

test("the Laminas script merges an app's modules and its global files", async (t) => {
  const files = {
    'vendor/autoload.php': `<?php require 'Laminas/Stdlib/autoload.php';
      spl_autoload_register(fn ($class) => $class === 'Shop\\Module' && require 'module/Shop/src/Module.php');`,
    'config/application.config.php': `<?php trigger_error('old', E_USER_DEPRECATED); return [
      'modules' => ['Shop', 'Reviews'],
      'module_listener_options' => ['config_glob_paths' => ['config/autoload/{{,*.}global,{,*.}local}.php']]];`,
    'config/autoload/local.php': `<?php return ['db' => ['password' => 'secret'],
      'router' => ['routes' => ['shop' => ['options' => ['route' => '/store']]]]];`,
    'module/Shop/src/Module.php': laminasModule(
      'Shop',
      `['router' => ['routes' => ['shop' => [
      'type' => \\Laminas\\Router\\Http\\Literal::class, 'may_terminate' => true,
      'options' => ['route' => '/shop', 'defaults' => ['controller' => Controller\\Index::class]]]]]]`,
    ),
    'module/Reviews/Module.php': laminasModule(
      'Reviews',
      `['router' => ['routes' => ['shop' => ['child_routes' => [
      ['type' => 'segment', 'options' => ['route' => '/reviews/:id', 'constraints' => ['id' => '\\d+']]]]]]]]`,
    ),
  };
  const controller = 'Shop\\Controller\\Index';
  t.deepEqual(await matchesAfterExport(t, 'laminas.md', files, ['/shop', '/store', '/store/reviews/7']), {
    '/shop': null,
    '/store': { name: 'shop', params: { controller } },
    '/store/reviews/7': { name: 'shop/0', params: { controller, id: '7' } },
  });
});

test('the Flow script collects the routes of the packages and of the context', async (t) => {
  const route = (name, pattern) => `- { name: ${name}, uriPattern: '${pattern}' }\n`;
  const include = (setting) =>
    `Neos: { Flow: { mvc: { routes: { Tea.Shop: ${setting} } } } }\npassword: secret\n`;
  const files = {
    'Packages/Libraries/autoload.php': `<?php require 'Symfony/Component/Yaml/autoload.php';`,
    'Configuration/Routes.yaml': route('general', 'page') + route('home', ''),
    'Configuration/Production/Routes.yaml': route('live', 'page'),
    'Configuration/Development/Routes.yaml': route('debug', 'debug'),
    'Configuration/Production/Settings.yaml': include(`{ variables: { ending: '.htm' } }`),
    'Packages/Application/Tea.Shop/Configuration/Settings.Routes.yaml': include(
      `{ variables: { ending: '.html' } }`,
    ),
    'Packages/Application/Tea.Shop/Configuration/Routes.yaml': route('tea', 'tea/{name}<ending>'),
    'Packages/Framework/Tea.Empty/Configuration/Routes.yaml': '# None yet.\n',
  };
  t.deepEqual(await matchesAfterExport(t, 'flow.md', files, ['/', '/page', '/debug', '/tea/green.htm']), {
    '/': { name: 'home', params: {} },
    '/page': { name: 'live', params: {} },
    '/debug': null,
    '/tea/green.htm': { name: 'Tea.Shop :: tea', params: { name: 'green' } },
  });
});

test('the Horde script records calls and options', async (t) => {
  const files = {
    'config/routes.php': `<?php
      $mapper->prefix = '/app';
      foreach (['news', 'help'] as $page) $mapper->connect($page, "$page/:id", ['controller' => $page]);
      $mapper->resource('message', 'messages', []);`,
  };
  t.deepEqual(await matchesAfterExport(t, 'horde.md', files, ['/app/help/3', '/app/messages/1/edit']), {
    '/app/help/3': { name: 'help', params: { controller: 'help', action: 'index', id: '3' } },
    '/app/messages/1/edit': {
      name: 'edit_message',
      params: { controller: 'messages', action: 'edit', id: '1' },
    },
  });
});
