// Finishes dist/ after tsc.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';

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

embedClientScripts();
