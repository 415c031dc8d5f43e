import type { Director } from '../../index.js';
import { counted, listProblems } from '../../rewrites/lists/report.js';
import { sampleOf } from '../../rewrites/match.js';
import { PERMALINK_SCOPE } from '../../rewrites/row.js';
import { showSource, sourceOf } from '../../rewrites/source.js';
import type { ImportResult, ImportWarning } from '../../rewrites/store.js';
import { EXIT, type Call } from '../command.js';
import { Progress } from '../progress.js';
import type { Terminal } from '../terminal.js';
import { hiderIn, WAY_OUT } from './hidden.js';
import { listFileOf, listOptionsOf } from './options.js';
import { withStore } from './store.js';

interface Source {
  line: number;
  host: string;
  key: string;
}

const SHOWN_ROWS = 10;

export function importFile(call: Call, terminal: Terminal): Promise<number> {
  return withStore(call, terminal, async (store, app) => {
    const progress = new Progress();
    const sources: Source[] = [];
    const result = await store
      .importCSV(listFileOf(call), {
        ...listOptionsOf(call),
        rules: call.value('rules'),
        skipInvalid: call.has('skip-invalid'),
        dryRun: call.has('dry-run'),
        onProgress: ({ phase, rows, bytes, totalBytes }) =>
          progress.show(
            totalBytes && bytes / totalBytes,
            `${phase} ${counted(rows, 'row')}`,
            phase === 'saving',
          ),
        // The rules are asked afterwards, because their converters may need the store.
        onRow(line, host, key, scope) {
          if (app && !scope.startsWith(PERMALINK_SCOPE)) sources.push({ line, host, key });
        },
      })
      .finally(() => progress.clear());
    const skipped = new Set(result.skipped?.map(({ line }) => line));
    const hidden = app
      ? await hiddenRows(
          app,
          sources.filter(({ line }) => !skipped.has(line)),
        )
      : [];
    if (hidden.length > 0) result.warnings = [...(result.warnings ?? []), ...hidden];
    print(result, call, terminal);
    return EXIT.ok;
  });
}

/** A warning for each rule that hides rows. */
async function hiddenRows(app: Director, sources: Source[]): Promise<ImportWarning[]> {
  const hiderOf = hiderIn(app);
  const byHider = new Map<string, Source[]>();
  for (const source of sources) {
    const url = `${source.host && `https://${source.host}`}${sampleOf(sourceOf(source.key))}`;
    // The rows are stored by now, so a converter that fails must not make the import seem to have failed.
    const hider = await hiderOf(url).catch(() => null);
    if (hider === null) continue;
    if (!byHider.has(hider)) byHider.set(hider, []);
    byHider.get(hider)?.push(source);
  }
  return [...byHider].map(([hider, rows]) => {
    const shown = rows
      .slice(0, SHOWN_ROWS)
      .map(({ line, key }) => `  line ${line}: /${showSource(key).replace(/^\//, '')}`);
    const more = rows.length > SHOWN_ROWS ? ['  …'] : [];
    const message = [
      `${hider} hides ${counted(rows.length, 'row')}, which will never answer. ${WAY_OUT}`,
      ...shown,
      ...more,
    ];
    return { code: 'hidden', message: message.join('\n'), lines: rows.map(({ line }) => line) };
  });
}

function print(result: ImportResult, call: Call, terminal: Terminal): void {
  const { rows, added, changed, ignoredColumns, rules, skipped, warnings = [] } = result;
  const isDry = call.has('dry-run');
  if (call.has('json')) terminal.json(result);
  else {
    const counts = `${added} added, ${changed} changed, ${rows - added - changed} already stored`;
    terminal.line(`${isDry ? 'Would import' : 'Imported'} ${counted(rows, 'row')}: ${counts}.`);
    if (rules)
      terminal.line(
        `${isDry ? 'Would write' : 'Wrote'} ${counted(rules, 'rule')} to ${call.value('rules') ?? ''}.`,
      );
    if (isDry) terminal.line('This was a dry run: nothing was written.');
  }
  if (skipped) terminal.note(`Skipped ${counted(skipped.length, 'line')}.\n${listProblems(skipped)}`);
  if (ignoredColumns.length > 0) terminal.note(`Ignored columns: ${ignoredColumns.join(', ')}`);
  for (const { message } of warnings) terminal.note(`Warning: ${message}`);
}
