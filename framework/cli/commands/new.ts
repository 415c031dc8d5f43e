import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { BatonError } from '../../errors/baton-error.js';
import { oneOf } from '../arguments.js';
import { EXIT, UsageError, type Command } from '../command.js';
import { findDatabase, makeEnvFile } from '../new/office.js';
import { packBaton } from '../new/pack.js';
import { projectFiles } from '../new/project.js';

export const command: Command = {
  usage: 'DIR',
  words: [0, 1],
  options: {
    api: { help: 'Write a JSON API with schemas, tokens and a store, not a site' },
    admin: {
      value: 'DATABASE',
      help: 'Write a back office with a sign-in for this database (DIR is then "office" by default)',
    },
    js: { help: 'Write JavaScript, not TypeScript' },
    baton: {
      value: 'SPEC',
      help: 'Where npm gets Baton, such as a git URL (default: a copy of this one, in vendor/)',
    },
  },

  run(call, terminal) {
    const starter = oneOf(call, 'api', 'admin') ?? 'site';
    const [folder = starter === 'admin' ? 'office' : null] = call.words;
    if (folder === null) throw new UsageError('it needs DIR.');
    const root = path.resolve(folder);
    const database = starter === 'admin' ? findDatabase(call.value('admin') ?? '', root) : null;
    const settings = database && { '.env': makeEnvFile(database) };
    const mayStay = (entry: string): boolean =>
      ['.git', '.DS_Store'].includes(entry) ||
      path.join(root, entry).replace(/-(wal|shm|journal)$/, '') === database?.file;
    const isFree = !existsSync(root) || (statSync(root).isDirectory() && readdirSync(root).every(mayStay));
    if (!isFree)
      throw new BatonError(`${folder || root} exists and is not an empty folder. Nothing was written.`);

    if (!call.has('baton'))
      terminal.lines('Packing this copy of Baton into vendor/. That takes a few seconds.');
    const packed = call.has('baton') ? null : packBaton();
    const baton = call.value('baton') ?? `file:vendor/${packed?.name ?? ''}`;
    const words = path
      .basename(root)
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? ['app'];
    const files = {
      ...projectFiles({
        name: words.join('-'),
        starter,
        language: call.has('js') ? 'js' : 'ts',
        baton,
      }),
      ...settings,
      ...(packed && { [`vendor/${packed.name}`]: packed.bytes }),
    };
    for (const [file, content] of Object.entries<string | Buffer>(files)) {
      mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
      writeFileSync(path.join(root, file), content, file === '.env' ? { mode: 0o600 } : {});
    }
    if (database?.file && !existsSync(database.file))
      terminal.note(
        `There is no database at ${database.file}. Put it there, or correct OFFICE_DATABASE in .env.`,
      );
    const addPerson = database ? ['npm run people add you@example.com "Your Name" manager'] : [];
    terminal.lines(`Made a project in ${folder}. Next:\n`);
    for (const step of [`cd ${quoted(folder)}`, 'npm install', ...addPerson, 'npm run dev'])
      terminal.line(['cyan', `  ${step}`]);
    return Promise.resolve(EXIT.ok);
  },
};

function quoted(folder: string): string {
  if (/^[\w./-]+$/.test(folder)) return folder;
  return process.platform === 'win32' ? `"${folder}"` : `'${folder.replaceAll("'", "'\\''")}'`;
}
