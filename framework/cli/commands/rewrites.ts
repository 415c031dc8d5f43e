import { createWriteStream, existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { BatonError } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { InvalidRewriteError } from '../../rewrites/errors.js';
import { openRewriteStore } from '../../rewrites/open.js';
import type { RedirectStatus, Rewrite, RewriteFilter, RewriteStore } from '../../rewrites/store.js';
import { loadApp } from '../app/load.js';
import { wholeNumber } from '../arguments.js';
import { APP_OPTIONS, EXIT, JSON_OPTION, UsageError, type Call, type Command } from '../command.js';
import { Progress } from '../progress.js';
import type { Piece, Terminal } from '../terminal.js';

type Job = (store: RewriteStore, call: Call, terminal: Terminal) => Promise<number>;

const FILTERS = ['prefix', 'type', 'id'];

/** Each with the options that are not for it. One that was ignored could import or export the wrong rows. */
const JOBS: Record<string, [Job, refused: string[]]> = {
  import: [importFile, [...FILTERS, 'limit']],
  export: [exportFile, ['encoding', 'limit', 'json']],
  list: [list, ['encoding']],
};

export const command: Command = {
  usage: 'import FILE | export [FILE] | list',
  words: [1, 2],
  options: {
    store: {
      value: 'LOCATION',
      help: "file:urls.db or postgres://… (default: the app's own)",
    },
    scope: { value: 'NAME', help: 'Only this scope. For import, the scope of rows that name none' },
    redirect: {
      value: 'STATUS',
      help: 'Only 301, 302, 307, 308 or none. For import, that of a file with no such column',
    },
    prefix: { value: 'PATH', help: 'Only paths that start with it' },
    type: { value: 'TYPE', help: 'Only the paths of this type of entity' },
    id: { value: 'ID', help: 'Only the paths of this entity' },
    limit: { value: 'COUNT', help: 'The most rows to list (default: 100)' },
    encoding: { value: 'NAME', help: 'The code page of the file to import, such as windows-1251' },
    ...JSON_OPTION,
    ...APP_OPTIONS,
  },

  async run(call, terminal) {
    const [name = '', file] = call.words;
    const [job, refused] = (Object.hasOwn(JOBS, name) ? JOBS[name] : undefined) ?? [];
    if (!job || !refused)
      throw new UsageError(`"${name}" is not import, export or list.${didYouMean(name, Object.keys(JOBS))}`);
    const misplaced = refused.find((option) => call.has(option));
    if (misplaced) throw new UsageError(`${name} takes no --${misplaced}.`);
    if (name === 'import' && file === undefined)
      throw new UsageError('import needs a CSV file, or - for standard input.');
    if (name === 'list' && file !== undefined)
      throw new UsageError(`list takes no file. Did you mean --prefix ${file}?`);
    filterOf(call);

    const store = await storeOf(call, terminal, name === 'import');
    try {
      return await job(store, call, terminal);
    } finally {
      await store.close();
    }
  },
};

async function storeOf(call: Call, terminal: Terminal, mayCreate: boolean): Promise<RewriteStore> {
  const location = call.value('store');
  if (location !== undefined) {
    const file = /^(?:file:(?!\/\/)|(?![a-z][a-z\d+.-]+:|:memory:))(.+)/i.exec(location)?.[1];
    if (!mayCreate && file !== undefined && !existsSync(file))
      throw new BatonError(`there is no database at ${file}.`);
    return openRewriteStore(location);
  }
  const { front } = await loadApp(call, terminal);
  const users = [...front.routers, ...Object.values(front.options.converters ?? {})];
  const [store, ...others] = new Set(
    users.flatMap((user) => ('store' in user ? [user.store] : [])).filter(isStore),
  );
  if (store && others.length === 0) return store;
  throw new BatonError(
    `the app has ${store ? 'several stores' : 'no rewriteRouter or permalink'}. Name the database with --store.`,
  );
}

const isStore = (value: unknown): value is RewriteStore =>
  typeof value === 'object' && value !== null && 'importCSV' in value;

function filterOf(call: Call): RewriteFilter {
  const redirect = call.value('redirect');
  if (redirect !== undefined && !['301', '302', '307', '308', 'none'].includes(redirect))
    throw new UsageError(`--redirect is 301, 302, 307, 308 or none, not "${redirect}".`);
  const given = ['scope', ...FILTERS].filter((key) => call.has(key)).map((key) => [key, call.value(key)]);
  const status = redirect === 'none' ? null : (Number(redirect) as RedirectStatus);
  return {
    ...(Object.fromEntries(given) as RewriteFilter),
    ...(redirect !== undefined && { redirect: status }),
  };
}

const counted = (rows: number): string => `${rows.toLocaleString('en')} ${rows === 1 ? 'row' : 'rows'}`;

async function importFile(store: RewriteStore, call: Call, terminal: Terminal): Promise<number> {
  const [, file = '-'] = call.words;
  const progress = new Progress();
  try {
    const result = await store
      .importCSV(file === '-' ? process.stdin : file, {
        ...filterOf(call),
        encoding: call.value('encoding'),
        onProgress: ({ phase, rows, bytes, totalBytes }) =>
          progress.show(totalBytes && bytes / totalBytes, `${phase} ${counted(rows)}`, phase === 'saving'),
      })
      .finally(() => progress.clear());
    const { rows, added, changed, ignoredColumns } = result;
    if (call.has('json')) terminal.json(result);
    else
      terminal.line(
        `Imported ${counted(rows)}: ${added} added, ${changed} changed, ${rows - added - changed} already stored.`,
      );
    if (ignoredColumns.length > 0) terminal.note(`Ignored columns: ${ignoredColumns.join(', ')}`);
    return EXIT.ok;
  } catch (error) {
    if (!(error instanceof InvalidRewriteError)) throw error;
    terminal.note(`baton rewrites: ${error.message}\nNothing was imported.`);
    return EXIT.faults;
  }
}

async function exportFile(store: RewriteStore, call: Call, terminal: Terminal): Promise<number> {
  const [, file = '-'] = call.words;
  const filter = filterOf(call);
  if (file === '-') {
    for await (const text of store.exportCSV(filter)) await terminal.data(text);
    return EXIT.ok;
  }
  if (existsSync(file) && !/\.(csv|txt)$/i.test(file))
    throw new BatonError(`${file} exists and is no CSV file, so it was left alone.`);
  const total = await store.count(filter);
  const progress = new Progress();
  async function* pieces(): AsyncGenerator<string> {
    let rows = -1;
    for await (const text of store.exportCSV(filter)) {
      rows += text.split('\r\n').length - 1;
      progress.show(rows / (total || 1), counted(rows));
      yield text;
    }
  }
  // An export that fails half way must not take the place of an earlier one.
  const draft = `${file}.${process.pid}.part`;
  try {
    await pipeline(pieces, createWriteStream(draft));
    await rename(draft, file);
  } finally {
    progress.clear();
    await rm(draft, { force: true });
  }
  terminal.line(`Exported ${counted(total)} to ${file}.`);
  return EXIT.ok;
}

async function list(store: RewriteStore, call: Call, terminal: Terminal): Promise<number> {
  const filter = filterOf(call);
  const limit = wholeNumber(call.value('limit') ?? '100', '--limit', 1);
  const rows: Rewrite[] = [];
  let after: string | null = null;
  do {
    const page = await store.list({ ...filter, after, limit: Math.min(1000, limit - rows.length) });
    rows.push(...page.rows);
    after = page.next;
  } while (after !== null && rows.length < limit);

  const address = (path: string): string => (/^(\/|https?:\/\/)/i.test(path) ? path : `/${path}`);
  const line = ({ path, redirect, target, scope, type, id }: Rewrite): Piece[] => [
    address(path),
    ['green', String(redirect ?? 'rewrite')],
    address(target),
    ['cyan', scope],
    ['dim', type === null ? '' : `${type} ${id ?? ''}`],
  ];
  const headings = ['PATH', 'REDIRECT', 'TARGET', 'SCOPE', 'ENTITY'].map((text): Piece => ['bold', text]);
  if (call.has('json')) terminal.json(rows);
  else if (rows.length === 0) terminal.note('No stored URLs.');
  else terminal.table([headings, ...rows.map(line)], 50);
  if (after !== null)
    terminal.note(
      `These are ${rows.length} of ${counted(await store.count(filter))}. Raise --limit, or export them.`,
    );
  return EXIT.ok;
}
