// What the generated types add to tsc's time, in an app of 200 classes that nest four deep.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

const CLASSES = 200;
const DEPTH = 4;
const root = path.resolve(import.meta.dirname, '..');
const folder = mkdtempSync(path.join(tmpdir(), 'baton-types-'));
const write = (file, text) => writeFileSync(path.join(folder, file), text);
const node = (...args) => execFileSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });

function classText(at, isTyped) {
  const request = (action) => (isTyped ? `RequestFor<C${at}, '${action}'>` : 'HTTPRequest');
  const child = (at + 1) % DEPTH === 0 ? null : `C${at + 1}`;
  return `import { RequestHandler, type ${isTyped ? 'RequestFor' : 'HTTPRequest'} } from 'koa-baton';
${child ? `import { ${child} } from './c${at + 1}.js';` : ''}
export class C${at} extends RequestHandler {
  static url_handlers = { 'GET /': 'list', 'GET $ID${at}<int>!/$Tab': 'show', '$ID${at}<int>!/more': 'more' };
  static allowed_actions = ['list', 'show', 'more'];
  static returns = { more: ${child ?? "'response'"} };
  list(request: ${request('list')}) {
    return [request.param('Org'), this.link('show', { ID${at}: 1 })];
  }
  show(request: ${request('show')}) {
    return [request.param('ID${at}'), request.param('Tab'), this.link('more')];
  }
  more() {
    return ${child ? `new ${child}()` : 'null'};
  }
}`;
}

/** In CPU time, which other work on the machine disturbs least. */
function timeCompiler(project) {
  const report = 'process.on("exit", () => console.log(process.cpuUsage().user / 1e6))';
  return Number(
    node(`--import=data:text/javascript,${report}`, 'node_modules/typescript/bin/tsc', '-p', project),
  );
}

export function run({ rounds }) {
  try {
    compare(rounds);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function compare(rounds) {
  mkdirSync(path.join(folder, 'node_modules/@types'), { recursive: true });
  symlinkSync(root, path.join(folder, 'node_modules/koa-baton'), 'junction');
  for (const name of ['typescript', 'tsx', '@types/node'])
    symlinkSync(path.join(root, 'node_modules', name), path.join(folder, 'node_modules', name), 'junction');
  write('package.json', '{ "type": "module" }');
  const all = Array.from({ length: CLASSES }, (_, at) => at);
  const tops = all.filter((at) => at % DEPTH === 0);
  const compilerOptions = {
    target: 'es2023',
    module: 'nodenext',
    types: ['node'],
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  };
  for (const app of ['plain', 'typed']) {
    mkdirSync(path.join(folder, app));
    write(`${app}/tsconfig.json`, JSON.stringify({ compilerOptions }));
    for (const at of all) write(`${app}/c${at}.ts`, classText(at, app === 'typed'));
    write(
      `${app}/director.ts`,
      `import { Director } from 'koa-baton';
${tops.map((at) => `import { C${at} } from './c${at}.js';`).join('\n')}
export default new Director({ strict: true, rules: { ${tops.map((at) => `'$Org!/c${at}': C${at}`).join(', ')} } });`,
    );
  }
  node(path.join(root, 'dist/cli/baton.js'), 'types', '--app', 'typed/director.ts');

  const runs = Array.from({ length: rounds }, () => ['plain', 'typed'].map(timeCompiler));
  const [plain, typed] = [0, 1].map(
    (side) => runs.map((run) => run[side]).sort((a, b) => a - b)[rounds >> 1],
  );
  console.log(
    `tsc on ${CLASSES} classes: ${plain.toFixed(2)} s plain, ${typed.toFixed(2)} s typed, ${(typed / plain).toFixed(2)}×`,
  );
}
