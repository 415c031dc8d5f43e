import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { curl } from './curl.js';

const root = path.resolve(import.meta.dirname, '../..');
const manifestIn = (folder) => JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'));
const baton = manifestIn(root);
const TARBALL = `./${baton.name}-${baton.version}.tgz`;

/** The guides show this address. The test's servers take any free port. */
const ORIGIN = 'http://127.0.0.1:3000';
const SERVES = /^(npm start|npm run (-s )?dev|npx baton (serve|admin))\b/;

const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_|BATON_|(HOST|SECRET|FORCE_COLOR)$)/i.test(name)),
  ),
  PORT: '0',
  npm_config_offline: 'true',
  npm_config_update_notifier: 'false',
};

/** Does the steps of a guide in an empty folder. Packages are linked from this repository, not downloaded. */
export class Reader {
  #top = mkdtempSync(path.join(tmpdir(), 'baton-guide-'));
  #folder = this.#top;
  #server = null;
  /** What the guide's placeholders, such as YOUR_TOKEN, stand for. */
  #values = new Map();
  /** The output of all commands whose output the guide shows. */
  printed = '';

  /** Throws if the step cannot be done as the guide says. */
  async follow(step) {
    if (step.kind === 'command') return this.#compare(await this.#run(step), step);
    const file = path.join(this.#folder, step.file);
    if (step.kind === 'quotation') {
      const unindented = (text) => text.replace(/^ +/gm, '');
      const isThere = unindented(readFileSync(file, 'utf8')).includes(unindented(step.text));
      return assert.ok(isThere, `${step.where}: ${step.file} does not have these lines.`);
    }
    // A watcher would restart at a moment of its own, so the server stays down until the next request.
    await this.#interrupt();
    mkdirSync(path.dirname(file), { recursive: true });
    if (step.kind === 'file') return writeFileSync(file, step.text, { flag: 'wx' });
    const around = readFileSync(file, 'utf8').split(step.before);
    assert.equal(around.length, 2, `${step.where}: the change must fit ${step.file} in exactly one place.`);
    writeFileSync(file, around.join(step.after));
  }

  /** The address of the server that the guide left running. */
  async origin() {
    assert.ok(this.#server, 'The guide has no server running.');
    if (this.#server.isStopped) await this.#serve(this.#server.command);
    return this.#server.origin;
  }

  async close() {
    await this.#interrupt();
    rmSync(this.#top, { recursive: true });
  }

  async #run({ command, output, where }) {
    const [program, ...words] = command.split(' ');
    if (program === 'cd') return void (this.#folder = path.join(this.#folder, words[0]));
    if (program === 'npm' && words[0] === 'install') return this.#install(words.slice(1));
    if (program === 'curl') {
      const typed = command.replace(/YOUR_[A-Z]+/g, (name) => this.#values.get(name));
      return curl(typed.replace(ORIGIN, await this.origin()));
    }
    if (SERVES.test(command)) {
      const server = await this.#serve(command);
      // The last line of a greeting may follow the address in a later chunk.
      const [greeting, farewell] = output?.split('\n^C') ?? [''];
      await server.prints((text) => text.split('\n').length > greeting.split('\n').length);
      if (farewell === undefined) return server.text;
      server.text += '^C\n';
      await this.#interrupt();
      this.#server = null;
      return server.text;
    }
    const job = start(command, this.#folder);
    const [code] = await job.closed;
    if (output === undefined) assert.equal(code, 0, `${where}: ${command}\n${job.text}`);
    return job.text;
  }

  /** In what a guide shows, `…` and a placeholder stand for text that differs from run to run. */
  #compare(printed, { command, output, where }) {
    if (output === undefined) return;
    this.printed += printed;
    const actual = printed
      .replace(/http:\/\/127\.0\.0\.1:\d+/g, ORIGIN)
      .replaceAll('\r\n', '\n')
      .trimEnd();
    const pattern = output
      .replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
      .replaceAll('…', '.+')
      .replace(/YOUR_[A-Z]+/g, '(?<$&>[\\w-]+)');
    const match = new RegExp(`^${pattern}$`).exec(actual);
    assert.ok(match, `${where}: ${command}\n--- should print\n${output}\n--- but prints\n${actual}`);
    for (const [name, value] of Object.entries(match.groups ?? {})) this.#values.set(name, value);
  }

  #install(specs) {
    const { dependencies, devDependencies } = manifestIn(this.#folder);
    const names = specs.map((spec) => (spec === TARBALL ? baton.name : spec.replace(/(?<=.)@.*/, '')));
    for (const name of [...names, ...Object.keys({ ...dependencies, ...devDependencies })]) {
      const source = name === baton.name ? root : path.join(root, 'node_modules', name);
      const link = path.join(this.#folder, 'node_modules', name);
      if (existsSync(link)) continue;
      mkdirSync(path.dirname(link), { recursive: true });
      symlinkSync(source, link, 'junction');
      for (const [bin, script] of Object.entries(binsOf(source)))
        this.#addBin(bin, path.join(source, script));
    }
  }

  #addBin(name, script) {
    const bin = path.join(this.#folder, 'node_modules/.bin', name);
    mkdirSync(path.dirname(bin), { recursive: true });
    if (process.platform === 'win32') writeFileSync(`${bin}.cmd`, `@node "${script}" %*`);
    else writeFileSync(bin, `#!/bin/sh\nexec node "${script}" "$@"\n`, { mode: 0o755 });
  }

  async #serve(command) {
    await this.#interrupt();
    const server = (this.#server = Object.assign(start(command, this.#folder), { command }));
    const address = /http:\/\/127\.0\.0\.1:\d+(?=\D)/;
    await server.prints((text) => address.test(text));
    return Object.assign(server, { origin: address.exec(server.text)[0] });
  }

  async #interrupt() {
    if (this.#server === null || this.#server.isStopped) return;
    // As Ctrl-C does, this reaches npm and all that it started.
    if (process.platform === 'win32') spawn('taskkill', ['/T', '/F', '/PID', String(this.#server.pid)]);
    else process.kill(-this.#server.pid, 'SIGINT');
    await this.#server.closed;
  }
}

function binsOf(folder) {
  const { name, bin = {} } = manifestIn(folder);
  return typeof bin === 'string' ? { [name]: bin } : bin;
}

/** Starts a command. Its `text` is what a terminal would show of it so far. */
function start(command, cwd) {
  const detached = process.platform !== 'win32';
  const child = spawn(`${command} 2>&1`, {
    cwd,
    env,
    shell: true,
    detached,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const job = {
    pid: child.pid,
    text: '',
    isStopped: false,
    closed: once(child, 'close').finally(() => (job.isStopped = true)),
    async prints(isEnough) {
      const signal = AbortSignal.timeout(120_000);
      while (!isEnough(job.text)) {
        assert.ok(!job.isStopped && !signal.aborted, `${command} printed only this:\n${job.text}`);
        await Promise.race([once(child.stdout, 'data'), once(signal, 'abort'), job.closed]);
      }
    },
  };
  child.stdout.setEncoding('utf8').on('data', (chunk) => (job.text += chunk));
  return job;
}
