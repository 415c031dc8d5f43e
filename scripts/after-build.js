// Finishes dist/ after tsc.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { joinModules } from './join-modules.js';

const root = path.join(import.meta.dirname, '..');

/** Puts the browser's scripts into a module as text, so that a bundler takes them along unchanged. */
function embedClientScripts() {
  const folder = path.join(root, 'framework/forms/client');
  const scripts = readdirSync(folder)
    .filter((name) => name.endsWith('.js'))
    .map((name) => [name, readFileSync(path.join(folder, name), 'utf8')]);
  writeFileSync(
    path.join(root, 'dist/forms/client-scripts.js'),
    `export const CLIENT_SCRIPTS = ${JSON.stringify(Object.fromEntries(scripts), null, 2)};\n`,
  );
}

const dist = (file) => path.join(root, 'dist', file);

embedClientScripts();
await import('./build-starters.js');
// The core goes first: what it takes from a folder is not the folder's to take again.
await joinModules({ entry: dist('index.js'), folder: path.join(root, 'dist'), output: dist('core.js') });
await Promise.all([
  joinModules({ entry: dist('forms/index.js'), folder: dist('forms'), output: dist('forms/joined.js') }),
  joinModules({ entry: dist('config/loader.js'), folder: dist('config'), output: dist('config/joined.js') }),
]);
