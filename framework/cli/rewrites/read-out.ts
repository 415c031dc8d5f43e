// `baton rewrites export` and `list`.
import { createWriteStream, existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { BatonError } from '../../errors/baton-error.js';
import { counted } from '../../rewrites/lists/report.js';
import type { Rewrite, RewriteStore } from '../../rewrites/store.js';
import { wholeNumber } from '../arguments.js';
import { EXIT, type Call } from '../command.js';
import { Progress } from '../progress.js';
import type { Span, Terminal } from '../terminal.js';
import { filterOf } from './options.js';

export async function exportFile(store: RewriteStore, call: Call, terminal: Terminal): Promise<number> {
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
      progress.show(rows / (total || 1), counted(rows, 'row'));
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
  terminal.line(`Exported ${counted(total, 'row')} to ${file}.`);
  return EXIT.ok;
}

export async function list(store: RewriteStore, call: Call, terminal: Terminal): Promise<number> {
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
  const line = ({ path, redirect, target, scope, type, id, flags }: Rewrite): Span[] => [
    flags ? `${address(path)} (${flags.join(', ')})` : address(path),
    ['green', String(redirect ?? 'rewrite')],
    target && address(target),
    ['cyan', scope],
    ['dim', type === null ? '' : `${type} ${id ?? ''}`],
  ];
  const headings = ['PATH', 'REDIRECT', 'TARGET', 'SCOPE', 'ENTITY'].map((text): Span => ['bold', text]);
  if (call.has('json')) terminal.json(rows);
  else if (rows.length === 0) terminal.note('No stored URLs.');
  else terminal.table([headings, ...rows.map(line)], 50);
  if (after !== null)
    terminal.note(
      `These are ${rows.length} of ${counted(await store.count(filter), 'row')}. Raise --limit, or export them.`,
    );
  return EXIT.ok;
}
