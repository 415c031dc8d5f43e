import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { BatonError } from '../../errors/baton-error.js';
import { Locator } from '../../inspect/locate.js';
import { readConverterTypes } from '../../inspect/types/converter-types.js';
import { BANNER, declarationsFor } from '../../inspect/types/declarations.js';
import { directorIn, prepareApp, setupOf } from '../app/load.js';
import { loadCompiler } from '../app/typescript.js';
import { APP_OPTIONS, EXIT, type Command } from '../command.js';

export const command: Command = {
  usage: '',
  words: [0, 0],
  options: {
    out: {
      value: 'FILE',
      short: 'o',
      help: 'Where to write, or - to print (default: routes.d.ts beside the app)',
    },
    check: { help: 'Write nothing, and fail if the file is out of date' },
    ...APP_OPTIONS,
  },

  async run(call, terminal) {
    const file = prepareApp(call);
    terminal.divertApp();
    const setup = setupOf(await directorIn(file));
    const out = call.value('out') ?? path.relative('.', path.join(path.dirname(file), 'routes.d.ts'));
    const folder = path.resolve(path.dirname(out === '-' ? file : out));
    const { text, notes } = await declarationsFor(setup, new Locator(file), folder, () => {
      const compiler = loadCompiler(file);
      return compiler && readConverterTypes(compiler, file, folder);
    });
    for (const note of notes) terminal.note(note);
    if (out === '-') {
      await terminal.data(text);
      return EXIT.ok;
    }
    const earlier = existsSync(out) ? readFileSync(out, 'utf8') : '';
    if (gist(earlier) === gist(text)) {
      terminal.line(`${out} is up to date.`);
    } else if (call.has('check')) {
      terminal.line(`${out} is out of date. Run "baton types".`);
      return EXIT.faults;
    } else {
      if (earlier.trim() !== '' && !earlier.includes(BANNER))
        throw new BatonError(
          `${out} was not written by this command. Remove it, or name another file with --out.`,
        );
      mkdirSync(path.dirname(out), { recursive: true });
      writeFileSync(out, text);
      terminal.line(`Wrote ${out}.`);
    }
    return EXIT.ok;
  },
};

/** The text without what a formatter may have changed. */
const gist = (text: string): string =>
  text
    .replaceAll('"', "'")
    .replace(/('(?:\\.|[^'\\])*')|[\s;,|]/g, '$1')
    .replace(/'([\w$]+)'(?=\??:)/g, '$1');
