// Builds the package to dist/ and the example app to build/.
//   --package  leaves out the example app.
//   --quick    only takes the types out of each file. It checks nothing, writes no .d.ts and joins no modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';

const { values: flags } = parseArgs({
  options: { package: { type: 'boolean' }, quick: { type: 'boolean' } },
});
process.chdir(path.join(import.meta.dirname, '..'));

const listFiles = (folder) => readdirSync(folder, { recursive: true }).map((file) => path.join(folder, file));

function compile(project) {
  const { status } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', project], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(status ?? 1);
}

async function stripTypes(project, outdir) {
  const { build } = await import('esbuild');
  const sources = listFiles(project).filter((file) => !file.endsWith('.d.ts'));
  const options = {
    outdir,
    outbase: project,
    platform: 'node',
    target: 'es2023',
    sourcemap: true,
    keepNames: true,
  };
  const buildAll = (ending, more) =>
    build({ ...options, ...more, entryPoints: sources.filter((file) => file.endsWith(ending)) });
  // esbuild has printed the errors by the time that it rejects.
  await Promise.all([
    buildAll('.ts', { format: 'esm' }),
    buildAll('.cts', { format: 'cjs', outExtension: { '.js': '.cjs' } }),
  ]).catch(() => process.exit(1));
}

/** Puts the browser's scripts into a module as text, so that a bundler takes them along unchanged. */
function embedClientScripts() {
  const scripts = listFiles('framework/forms/client')
    .filter((file) => file.endsWith('.js'))
    .map((file) => [path.basename(file), readFileSync(file, 'utf8')]);
  writeFileSync(
    'dist/forms/client-scripts.js',
    `export const CLIENT_SCRIPTS = ${JSON.stringify(Object.fromEntries(scripts), null, 2)};\n`,
  );
}

/** A build leaves the files of modules that were moved or deleted, and they would be published. */
function removeOlderThan(time) {
  for (const file of listFiles('dist')) {
    const stats = statSync(file);
    if (stats.isFile() && stats.mtimeMs < time) rmSync(file);
  }
}

function haveStartersChanged() {
  const builtAt = existsSync('dist/starters') ? statSync('dist/starters').mtimeMs : 0;
  return listFiles('starters').some((file) => statSync(file).mtimeMs > builtAt);
}

if (flags.quick) {
  await Promise.all([stripTypes('framework', 'dist'), stripTypes('app', 'build')]);
  embedClientScripts();
  if (haveStartersChanged()) await import('./build-starters.js');
} else {
  console.error('Compiling Baton. That takes about half a minute.');
  // Some file systems round a time down by two seconds.
  const start = Date.now() - 2000;
  compile('framework');
  embedClientScripts();
  await import('./build-starters.js');
  const { joinModules } = await import('./join-modules.js');
  // The core goes first: what it takes from a folder is not the folder's to take again.
  await joinModules('dist/index.js', 'core');
  await joinModules('dist/forms/index.js', 'joined');
  await joinModules('dist/config/loader.js', 'joined');
  removeOlderThan(start);
  if (!flags.package) {
    console.error('Compiling the example app.');
    compile('app');
  }
}
