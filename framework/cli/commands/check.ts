import { BatonError } from '../../errors/baton-error.js';
import { check, inOrder, type Report } from '../../inspect/check/check.js';
import { fromMessage } from '../../inspect/check/finding.js';
import { loadTolerantly } from '../../inspect/check/load-tolerantly.js';
import { Locator } from '../../inspect/locate.js';
import { directorIn, prepareApp } from '../app/load.js';
import { APP_OPTIONS, EXIT, JSON_OPTION, LoadError, type Command } from '../command.js';
import type { Terminal } from '../terminal.js';
import { Director } from '../../director.js';

export const command: Command = {
  usage: '',
  words: [0, 0],
  options: { strict: { help: 'Fail on warnings too' }, ...JSON_OPTION, ...APP_OPTIONS },

  async run(call, terminal) {
    const file = prepareApp(call);
    terminal.divertApp();
    // The Director logs its warnings as it starts, and they are about to be listed.
    const logged: string[] = [];
    console.warn = (...words: unknown[]) => logged.push(words.map(String).join(' '));
    const { checked, notes, findings: found } = await reportOn(file);
    const findings = inOrder(found);
    for (const line of logged)
      if (!findings.some(({ message }) => line.endsWith(message))) terminal.note(line);

    if (call.has('json')) terminal.json({ findings, ...(notes.length > 0 && { notes }), checked });
    else print({ findings, notes, checked }, terminal);
    return findings.some(({ severity }) => severity === 'error' || call.has('strict'))
      ? EXIT.faults
      : EXIT.ok;
  },
};

async function reportOn(file: string): Promise<Report> {
  const loaded = await directorIn(file).catch((error: unknown) => {
    if (error instanceof BatonError && !(error instanceof LoadError)) return error;
    throw error;
  });
  const locator = new Locator(file);
  if (!(loaded instanceof BatonError)) return check(Director.setupOf(loaded), locator);

  const { options } = loaded;
  const partial = options && loadTolerantly(options, locator);
  const rest = partial?.setup ? await check(partial.setup, locator, partial.routes) : null;
  const findings = [...(partial?.findings ?? []), ...(rest?.findings ?? [])];
  // An app that does not start has at least that fault, whatever else was found.
  if (!findings.some(({ severity }) => severity === 'error'))
    findings.push(fromMessage('mistake', loaded.message, options ? locator.app : locator.thrown(loaded)));
  return { findings, notes: rest?.notes ?? [], checked: rest?.checked ?? { rules: 0, classes: 0, urls: 0 } };
}

const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count} ${count === 1 ? one : many}`;

function print({ findings, notes, checked }: Report, terminal: Terminal): void {
  for (const note of notes) terminal.line(['dim', 'note:'], ` ${note}`);
  for (const { severity, code, source, message } of findings) {
    const [first = '', ...more] = message.split('\n');
    const colour = severity === 'error' ? 'red' : 'yellow';
    terminal.line(['bold', source === null ? '' : `${source}: `], [colour, `${severity}:`], ` ${first} `, [
      'dim',
      `[${code}]`,
    ]);
    for (const line of more) terminal.line('  ', line);
  }
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const scope = `${counted(checked.rules, 'rule')}, ${counted(checked.classes, 'class', 'classes')} and ${counted(checked.urls, 'URL')}`;
  if (findings.length === 0) {
    terminal.line(['green', 'No faults'], ` in ${scope}.`);
    return;
  }
  terminal.line();
  terminal.line(
    `${counted(errors, 'error')} and ${counted(findings.length - errors, 'warning')} in ${scope}.`,
  );
}
