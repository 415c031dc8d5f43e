import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { BatonError } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import { HELP_OPTION, readCall } from './arguments.js';
import { EXIT, UsageError, type Command } from './command.js';
import { Terminal } from './terminal.js';

/** Each is loaded when it is called, so that one pays for no other's libraries. */
const COMMANDS: Record<string, [summary: string, load: () => Promise<{ command: Command }>]> = {
  routes: ['List every URL, in the order tried', () => import('./commands/routes.js')],
  explain: ['Show the way that a URL takes, and why', () => import('./commands/explain.js')],
  check: ['Find faults in the rules and handlers', () => import('./commands/check.js')],
  url: ['Build the link of a named rule, or of Class.action', () => import('./commands/url.js')],
  types: ['Write the types of params and links', () => import('./commands/types.js')],
  openapi: ['Print OpenAPI 3.1 for the whole tree, or a part', () => import('./commands/openapi.js')],
  rewrites: ['Import, verify, export or list stored URLs', () => import('./commands/rewrites.js')],
  admin: ['Serve a back office for a database', () => import('./commands/admin.js')],
  new: ['Make a project', () => import('./commands/new.js')],
  serve: ['Run the project', () => import('./commands/serve.js')],
};

export async function main(args: string[]): Promise<void> {
  const terminal = new Terminal();
  // `baton routes | head` closes the pipe early, which is no failure.
  process.stdout.on('error', (error: NodeJS.ErrnoException) =>
    process.exit(error.code === 'EPIPE' ? EXIT.ok : EXIT.failure),
  );
  const code = await dispatch(args, terminal).catch((error: unknown) =>
    report(error, args[0] ?? '', terminal),
  );
  if (code !== null) await terminal.exit(code);
}

async function dispatch([name = '--help', ...rest]: string[], terminal: Terminal): Promise<number | null> {
  if (name === 'help' && rest[0] !== undefined) return dispatch([rest[0], '--help'], terminal);
  if (['--help', '-h', 'help'].includes(name)) return overview(terminal);
  if (['--version', '-v'].includes(name)) {
    const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
    terminal.line((JSON.parse(manifest) as { version: string }).version);
    return EXIT.ok;
  }
  const entry = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (entry === undefined) {
    if (name.startsWith('-')) throw new UsageError(`the command comes first, as in "baton routes ${name}".`);
    throw new UsageError(`there is no command "${name}".${didYouMean(name, Object.keys(COMMANDS))}`);
  }
  const [summary, load] = entry;
  const { command } = await load();
  const call = readCall(rest, command);
  if (!call.has('help')) return command.run(call, terminal);

  terminal.line(['bold', 'Usage:'], ` baton ${name} ${command.usage} [options]`.replace('  ', ' '));
  terminal.lines(`\n${summary}.\n`);
  terminal.table(
    Object.entries({ ...command.options, help: HELP_OPTION }).map(([option, { short, value, help }]) => [
      ['cyan', `  ${short ? `-${short}, ` : ''}--${option} ${value ?? ''}`],
      help,
    ]),
  );
  return EXIT.ok;
}

function overview(terminal: Terminal): number {
  terminal.line(['bold', 'Usage:'], ' baton <command> [options]');
  terminal.line();
  terminal.table(Object.entries(COMMANDS).map(([name, [summary]]) => [['cyan', `  ${name}`], summary]));
  terminal.lines(`
The app is the default export of app/director.ts or .js, unless --app names another file.
"baton <command> --help" shows a command's options.
Exit codes: 0 done; 1 the answer is no (a fault, a refused URL); 2 bad usage; 3 it could not be done.`);
  return EXIT.ok;
}

function report(error: unknown, name: string, terminal: Terminal): number {
  const prefix = Object.hasOwn(COMMANDS, name) ? `baton ${name}` : 'baton';
  if (error instanceof UsageError) {
    terminal.note(`${prefix}: ${error.message}\nSee "${prefix} --help".`);
    return EXIT.usage;
  }
  const isExplained = error instanceof BatonError || (error instanceof Error && 'syscall' in error);
  terminal.note(`${prefix}: ${isExplained ? error.message : inspect(error)}`);
  return EXIT.failure;
}
