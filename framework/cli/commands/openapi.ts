import { readFileSync } from 'node:fs';
import path from 'node:path';
import { stringify } from 'yaml';
import { openApi } from '../../inspect/openapi/document.js';
import { Tree } from '../../inspect/endpoints/tree.js';
import { folderWith } from '../app/find.js';
import { directorIn, prepareApp, setupOf } from '../app/load.js';
import { oneOf } from '../arguments.js';
import { APP_OPTIONS, EXIT, type Command } from '../command.js';

export const command: Command = {
  usage: '[PREFIX]',
  words: [0, 1],
  options: {
    json: { help: 'Print JSON (the default)' },
    yaml: { help: 'Print YAML' },
    title: { value: 'TEXT', help: 'The title of the API (default: the name in package.json)' },
    server: { value: 'URL', help: "Where it is served (default: the Director's baseURL)" },
    ...APP_OPTIONS,
  },

  async run(call, terminal) {
    const format = oneOf(call, 'json', 'yaml');
    const file = prepareApp(call);
    terminal.divertApp();
    const setup = setupOf(await directorIn(file));
    const { name = 'API', version = '0.0.0' } = manifestOf(file);
    const options = {
      title: call.value('title') ?? name,
      version,
      prefix: call.words[0],
      server: call.value('server'),
    };
    const document = openApi(new Tree(setup), options);
    if (format === 'yaml') await terminal.data(stringify(document, { aliasDuplicateObjects: false }));
    else terminal.json(document);
    return EXIT.ok;
  },
};

function manifestOf(file: string): { name?: string; version?: string } {
  const folder = folderWith('package.json', path.dirname(file));
  return folder === null
    ? {}
    : (JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8')) as object);
}
