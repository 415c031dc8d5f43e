import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { BatonError } from '../../errors/baton-error.js';
import { EXIT, type Command } from '../command.js';
import { packBaton } from '../new/pack.js';
import { projectFiles } from '../new/project.js';

export const command: Command = {
  usage: 'DIR',
  words: [1, 1],
  options: {
    api: { help: 'Write a JSON API with schemas, tokens and a store, not a site' },
    js: { help: 'Write JavaScript, not TypeScript' },
    baton: {
      value: 'SPEC',
      help: 'Where npm gets Baton, such as a git URL (default: a copy of this one, in vendor/)',
    },
  },

  run(call, terminal) {
    const [folder = ''] = call.words;
    const root = path.resolve(folder);
    const isFree =
      !existsSync(root) ||
      (statSync(root).isDirectory() &&
        readdirSync(root).every((entry) => ['.git', '.DS_Store'].includes(entry)));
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
        starter: call.has('api') ? 'api' : 'site',
        language: call.has('js') ? 'js' : 'ts',
        baton,
      }),
      ...(packed && { [`vendor/${packed.name}`]: packed.bytes }),
    };
    for (const [file, content] of Object.entries<string | Buffer>(files)) {
      mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
      writeFileSync(path.join(root, file), content);
    }
    terminal.lines(`Made a project in ${folder}. Next:\n`);
    for (const step of [`cd ${quoted(folder)}`, 'npm install', 'npm run dev'])
      terminal.line(['cyan', `  ${step}`]);
    return Promise.resolve(EXIT.ok);
  },
};

function quoted(folder: string): string {
  if (/^[\w./-]+$/.test(folder)) return folder;
  return process.platform === 'win32' ? `"${folder}"` : `'${folder.replaceAll("'", "'\\''")}'`;
}
