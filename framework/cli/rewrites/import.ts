import type { Director } from '../../director.js';
import { counted, listProblems } from '../../rewrites/lists/report.js';
import { sampleOf } from '../../rewrites/match.js';
import { PERMALINK_SCOPE } from '../../rewrites/row.js';
import { showSource, sourceOf } from '../../rewrites/source.js';
import type { ImportResult, ImportWarning } from '../../rewrites/store.js';
import { setupOf } from '../app/load.js';
import { EXIT, type Call } from '../command.js';
import { Progress } from '../progress.js';
import type { Terminal } from '../terminal.js';
import { rowShadowFinder, patternShadowFinder, WAY_OUT, WAY_OUT_FOR_RULES } from './hidden.js';
import { listFileOf, listOptionsOf } from './options.js';
import { storeOf, withStore } from './store.js';

interface Source {
  line: number;
  host: string;
  /** A row's key, or a URL that a pattern matches. */
  key: string;
  isPattern?: true;
}

const SHOWN_ROWS = 10;

export function importFile(call: Call, terminal: Terminal): Promise<number> {
  return withStore(call, terminal, async (store, app) => {
    const progress = new Progress();
    const sources: Source[] = [];
    const scopes = new Set<string>();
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
          if (!app || scope.startsWith(PERMALINK_SCOPE)) return;
          sources.push({ line, host, key });
          scopes.add(scope);
        },
        onRule: (line, host, key) => void sources.push({ line, host, key, isPattern: true }),
      })
      .finally(() => progress.clear());
    const skipped = new Set(result.skipped?.map(({ line }) => line));
    const hidden = app
      ? await hiddenRows(
          app,
          sources.filter(({ line }) => !skipped.has(line)),
        )
      : [];
    const ignoresCase =
      app !== null &&
      setupOf(app).routers.some(({ router }) => 'ignoreCase' in router && router.ignoreCase === true);
    const own = result.warnings?.filter(({ code }) => !(ignoresCase && code === 'ignore-case')) ?? [];
    const warnings = [...own, ...hidden, ...(app ? unservedScopes(app, scopes) : [])];
    if (warnings.length > 0) result.warnings = warnings;
    else delete result.warnings;
    print(result, call, terminal);
    return EXIT.ok;
  });
}

/** A warning for each rule that hides rows or patterns. */
async function hiddenRows(app: Director, sources: Source[]): Promise<ImportWarning[]> {
  const [ofRow, ofPattern] = [rowShadowFinder(app), patternShadowFinder(app)];
  const byRoute = new Map<string, Source[]>();
  for (const source of sources) {
    const url = `${source.host && `https://${source.host}`}${source.isPattern ? source.key : sampleOf(sourceOf(source.key))}`;
    // The rows are stored by now, so a converter that fails must not make the import seem to have failed.
    const route = await (source.isPattern ? ofPattern : ofRow)(url).catch(() => null);
    if (route === null) continue;
    if (!byRoute.has(route)) byRoute.set(route, []);
    byRoute.get(route)?.push(source);
  }
  return [...byRoute].flatMap(([route, all]) =>
    [all.filter(({ isPattern }) => !isPattern), all.filter(({ isPattern }) => isPattern)]
      .filter((rows) => rows.length > 0)
      .map((rows) => hiddenWarning(route, rows)),
  );
}

/** The sources are all rows, or all patterns. */
function hiddenWarning(route: string, rows: Source[]): ImportWarning {
  const isPattern = rows[0]?.isPattern;
  const shown = rows
    .slice(0, SHOWN_ROWS)
    .map(({ line, key }) => `  line ${line}: ${isPattern ? key : `/${showSource(key).replace(/^\//, '')}`}`);
  const more = rows.length > SHOWN_ROWS ? ['  …'] : [];
  const message = [
    isPattern
      ? `${route} hides ${counted(rows.length, 'pattern')}, at least at these URLs. ${WAY_OUT_FOR_RULES}`
      : `${route} hides ${counted(rows.length, 'row')}, which will never answer. ${WAY_OUT}`,
    ...shown,
    ...more,
  ];
  return { code: 'hidden', message: message.join('\n'), lines: rows.map(({ line }) => line) };
}

function unservedScopes(app: Director, scopes: Set<string>): ImportWarning[] {
  const served = setupOf(app).routers.flatMap(({ router }) =>
    storeOf(router) && 'scope' in router ? [router.scope] : [],
  );
  const unserved = [...scopes].filter((scope) =>
    served.every((each) => typeof each === 'string' && each !== scope),
  );
  if (unserved.length === 0) return [];
  const names = unserved.map((scope) => JSON.stringify(scope)).join(', ');
  const message = `no router of the app serves the scope ${names}, so those rows will never answer. Add rewriteRouter(store, { scope }).`;
  return [{ code: 'unserved-scope', message, lines: [] }];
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
