import { didYouMean } from '../../errors/suggest.js';
import { FORMATS } from '../../rewrites/lists/formats/detect.js';
import { COLUMNS } from '../../rewrites/lists/table/columns.js';
import { STATUSES } from '../../rewrites/row.js';
import type { CSVSource, ListOptions, RedirectStatus, RewriteFilter } from '../../rewrites/store.js';
import { UsageError, type Call } from '../command.js';

export function filterOf(call: Call): RewriteFilter {
  const given = ['scope', 'prefix', 'type', 'id']
    .filter((key) => call.has(key))
    .map((key) => [key, call.value(key)]);
  return { ...(Object.fromEntries(given) as RewriteFilter), redirect: statusIn(call, 'redirect') };
}

export function listOptionsOf(call: Call): ListOptions {
  const format = call.value('format');
  const columns = pairsIn(call, 'column', 'path=Alt');
  for (const role of Object.keys(columns)) oneIn(COLUMNS, role, 'a role in --column');
  return {
    scope: call.value('scope'),
    redirect: statusIn(call, 'redirect'),
    blankStatus: statusIn(call, 'blank-status'),
    encoding: call.value('encoding'),
    format: format === undefined ? undefined : oneIn(FORMATS, format, '--format'),
    columns,
    hosts: pairsIn(call, 'host', 'example.de=de'),
  };
}

export function listFileOf({ words: [, file = '-'] }: Call): CSVSource {
  return file === '-' ? process.stdin : file;
}

function statusIn(call: Call, option: string): RedirectStatus | null | undefined {
  const text = call.value(option);
  if (text === undefined) return undefined;
  oneIn([...STATUSES.map(String), 'none'], text, `--${option}`);
  return text === 'none' ? null : (Number(text) as RedirectStatus);
}

function oneIn<Name extends string>(names: readonly Name[], text: string, what: string): Name {
  const found = names.find((name) => name === text);
  if (found) return found;
  const all = `${names.slice(0, -1).join(', ')} or ${names.at(-1) ?? ''}`;
  throw new UsageError(`${what} is ${all}, not "${text}".${/^\d/.test(text) ? '' : didYouMean(text, names)}`);
}

function pairsIn(call: Call, option: string, example: string): Record<string, string> {
  const pairs = call.values(option).map((pair) => {
    const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (name === undefined)
      throw new UsageError(`--${option} takes a pair such as ${example}, not "${pair}".`);
    return [name, value] as const;
  });
  return Object.fromEntries(pairs);
}
