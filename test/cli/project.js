import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

export const root = path.resolve(import.meta.dirname, '../..');
export const BATON = path.join(root, 'dist/cli/baton.js');
export const TSC = path.join(root, 'node_modules/typescript/bin/tsc');

/** Nothing of the test run's own settings reaches the command. */
const inherited = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(BATON_ENV|PORT|HOST|FORCE_COLOR|NO_COLOR|CI|NODE_TEST.*)$/.test(name),
  ),
);

export function scratch(t) {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'baton-cli-')));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs a program to its end, and gives its exit code and what it printed. */
export function run(cwd, program, args, { env, input } = {}) {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...inherited, ...env }, maxBuffer: 2 ** 26 };
    const child = execFile(program, args, options, (error, out, err) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, out, err, json: () => JSON.parse(out) }),
    );
    child.stdin.end(input);
  });
}

/** The command, as run in a folder. */
export function batonIn(folder, env) {
  return (...args) => run(folder, process.execPath, [BATON, ...args], { env });
}

/** A project with these files, in which Baton and the named packages are installed. */
export function project(t, files, packages = []) {
  const folder = scratch(t);
  const write = (file, text) => {
    mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    writeFileSync(path.join(folder, file), text);
  };
  for (const [file, text] of Object.entries({ 'package.json': '{ "type": "module" }', ...files }))
    write(file, text);
  install(folder, packages);
  return { folder, write, baton: batonIn(folder) };
}

export function install(folder, packages) {
  for (const name of ['koa-baton', ...packages]) {
    const link = path.join(folder, 'node_modules', name);
    mkdirSync(path.dirname(link), { recursive: true });
    symlinkSync(name === 'koa-baton' ? root : path.join(root, 'node_modules', name), link, 'junction');
  }
}

/** The text of an `app/director.js`. Its first line is the import, so `code` starts on line 2. */
export function director(code, options = '') {
  return `import { Controller, Director, RequestHandler, conventionRouter, forward, loadConfig, tableRouter } from 'koa-baton';
${code}
export default new Director({ ${options} });
`;
}

/** A `config/routes.yml` whose first rule is on line 3. */
export const routes = (...rules) => `Director:\n  rules:\n${rules.map((rule) => `    ${rule}\n`).join('')}`;

/** Starts the command, and stops it when the test ends. `next(regex)` waits for new output that matches. */
export function start(t, folder, args, env) {
  const child = spawn(process.execPath, [BATON, ...args], { cwd: folder, env: { ...inherited, ...env } });
  const closed = once(child, 'close');
  t.teardown(() => (child.kill(), closed));
  let unread = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => ((unread += chunk), child.emit('printed')));
  async function next(wanted) {
    for (;;) {
      const found = wanted.exec(unread);
      if (found) return ((unread = unread.slice(found.index + found[0].length)), found);
      const hasEnded = await Promise.race([
        once(child, 'printed').then(() => false),
        closed.then(() => true),
      ]);
      if (hasEnded && !wanted.test(unread))
        throw new Error(`It ended without printing ${wanted}:\n${unread}`);
    }
  }
  return { child, closed, next };
}

/** Runs the command with its output taken for a terminal's. */
export function onTerminal(folder, args, env) {
  const pretend = `import tty from 'node:tty';
    for (const stream of [process.stdout, process.stderr])
      Object.assign(stream, { isTTY: true, columns: 80, hasColors: tty.WriteStream.prototype.hasColors, getColorDepth: tty.WriteStream.prototype.getColorDepth });`;
  const preload = `--import=data:text/javascript,${encodeURIComponent(pretend)}`;
  return run(folder, process.execPath, [preload, BATON, ...args], {
    env: { TERM: 'xterm-256color', ...env },
  });
}
