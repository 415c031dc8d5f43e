import { BatonError } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { InvalidRewriteError, reasonOf, StoreUnavailableError } from '../../rewrites/errors.js';
import { APP_OPTIONS, EXIT, JSON_OPTION, UsageError, type Call, type Command } from '../command.js';
import { importFile } from '../rewrites/import.js';
import { filterOf, listOptionsOf } from '../rewrites/options.js';
import { exportFile, list } from '../rewrites/read-out.js';
import { withStore } from '../rewrites/store.js';
import { verifyFile } from '../rewrites/verify.js';
import type { Terminal } from '../terminal.js';

type Job = (call: Call, terminal: Terminal) => Promise<number>;

const FILTERS = ['store', 'scope', 'redirect', 'prefix', 'type', 'id'];
const READING = ['scope', 'redirect', 'blank-status', 'format', 'column', 'host', 'encoding', 'json'];

/** Each with its options. One that was ignored could import or export the wrong rows. */
const JOBS: Record<string, [Job, options: string[]]> = {
  import: [importFile, [...READING, 'store', 'rules', 'skip-invalid', 'dry-run']],
  verify: [verifyFile, [...READING, 'origin']],
  export: [
    (call, terminal) => withStore(call, terminal, (store) => exportFile(store, call, terminal)),
    FILTERS,
  ],
  list: [
    (call, terminal) => withStore(call, terminal, (store) => list(store, call, terminal)),
    [...FILTERS, 'limit', 'json'],
  ],
};

export const command: Command = {
  usage: 'import FILE | verify FILE | export [FILE] | list',
  words: [1, 2],
  options: {
    store: { value: 'LOCATION', help: "file:urls.db or postgres://… (default: the app's own)" },
    scope: { value: 'NAME', help: 'Only this scope. For import, the scope of rows that name none' },
    redirect: {
      value: 'STATUS',
      help: 'Only this status, or none. For import, that of a file with no statuses',
    },
    prefix: { value: 'PATH', help: 'Only paths that start with it' },
    type: { value: 'TYPE', help: 'Only the paths of this type of entity' },
    id: { value: 'ID', help: 'Only the paths of this entity' },
    limit: { value: 'COUNT', help: 'The most rows to list (default: 100)' },
    format: { value: 'NAME', help: 'Such as csv, apache, nginx or vercel (default: told from the file)' },
    column: { value: 'ROLE=HEADER', multiple: true, help: 'Map a column, as in path=Alt or target=Neu' },
    host: { value: 'HOST=SCOPE', multiple: true, help: 'The scope for the sources on a host' },
    'blank-status': { value: 'STATUS', help: 'What a blank status means, such as 301' },
    encoding: { value: 'NAME', help: 'The code page of the file, such as windows-1251' },
    rules: { value: 'FILE', help: 'Write the patterns of the list to this YAML file, as rules' },
    'skip-invalid': { help: 'Import the good lines even if others are bad' },
    'dry-run': { help: 'Check and count, and write nothing' },
    origin: { value: 'URL', help: "For verify, this site's address, such as https://example.com" },
    ...JSON_OPTION,
    ...APP_OPTIONS,
  },

  async run(call, terminal) {
    const [name = '', file] = call.words;
    const [job, taken] = (Object.hasOwn(JOBS, name) ? JOBS[name] : undefined) ?? [];
    if (!job || !taken)
      throw new UsageError(
        `"${name}" is not import, verify, export or list.${didYouMean(name, Object.keys(JOBS))}`,
      );
    const isMisplaced = (option: string): boolean =>
      call.has(option) && !taken.includes(option) && !(option in APP_OPTIONS);
    const misplaced = Object.keys(command.options).find(isMisplaced);
    if (misplaced) throw new UsageError(`${name} takes no --${misplaced}.`);
    if (taken.includes('format') && file === undefined)
      throw new UsageError(`${name} needs a CSV file or another redirect list, or - for standard input.`);
    if (name === 'list' && file !== undefined)
      throw new UsageError(`list takes no file. Did you mean --prefix ${file}?`);
    // A slip on the command line is named before the app is loaded.
    filterOf(call);
    listOptionsOf(call);

    try {
      return await job(call, terminal);
    } catch (error) {
      if (error instanceof StoreUnavailableError)
        throw new BatonError(`${error.message} It said: ${reasonOf(error)}`, { cause: error });
      if (!(error instanceof InvalidRewriteError) || !taken.includes('format')) throw error;
      const { message, problems } = error;
      if (call.has('json')) terminal.json({ error: message, problems });
      const canSkip = problems.length > 0 && problems.every(({ code }) => code !== 'bad-file');
      const ending = `\nNothing was imported.${canSkip ? ' With --skip-invalid, the other lines would be.' : ''}`;
      terminal.note(`baton rewrites: ${message}${name === 'import' ? ending : ''}`);
      return EXIT.faults;
    }
  },
};
