import { sql } from 'kysely';
import { rollBack } from '../../sql/transaction.js';
import { InvalidRewriteError } from '../errors.js';
import type { RedirectList } from '../lists/list.js';
import { writeRules } from '../lists/patterns/rules-file.js';
import type { ImportOptions, ImportProgress, ImportResult } from '../store.js';
import type { Database } from './database.js';
import { merge } from './merge.js';
import { migrateUntilRollback } from './migrations.js';
import { Staging } from './staging.js';

/** Stores a list's rows in one transaction, and writes its rules. */
export async function importList(
  database: Database,
  list: RedirectList,
  options: ImportOptions,
): Promise<ImportResult> {
  const { report, file } = list;
  const { dryRun = false, skipInvalid = false } = options;
  const { db, giveBack } = await database.lend();
  const staging = new Staging(database, db, report);
  let undoRules: (() => Promise<void>) | undefined;
  let isRead = false;
  try {
    await database.begin(db);
    await staging.create();
    await stage(list, staging, options);
    await staging.check();
    await database.lock(db);
    if (dryRun) await migrateUntilRollback(database, db);
    const counts = await merge(database, db, staging, report);
    isRead = true;
    const refusal = skipInvalid ? null : report.toError();
    if (refusal) throw refusal;

    const { rules } = list;
    if (options.rules !== undefined && rules.length > 0)
      undoRules = await writeRules(options.rules, rules, file.name, dryRun);
    await (dryRun ? rollBack(db) : sql`commit`.execute(db));
    const { problems: skipped, warnings } = report;
    return {
      ...counts,
      encoding: file.decoder.encoding,
      ignoredColumns: list.ignoredColumns,
      ...(rules.length > 0 && { rules: new Set(rules.map(({ line }) => line)).size }),
      ...(skipped.length > 0 && { skipped }),
      ...(warnings.length > 0 && { warnings }),
    };
  } catch (error) {
    await rollBack(db);
    await undoRules?.();
    if (!(error instanceof InvalidRewriteError)) throw error;
    const all = isRead || error.line === null ? error : (report.toError(error) ?? error);
    if (file.name !== null)
      all.message = `${file.name}${all.problems.length === 1 ? ',' : ':'} ${all.message}`;
    throw all;
  } finally {
    await staging.drop();
    await giveBack();
  }
}

async function stage(
  list: RedirectList,
  staging: Staging,
  { onProgress, onRow, onRule }: ImportOptions,
): Promise<void> {
  const { file } = list;
  let count = 0;
  const tell = (phase: ImportProgress['phase']): void =>
    onProgress?.({ phase, rows: count, bytes: file.bytes, totalBytes: file.totalBytes });
  for await (const directives of list.directives()) {
    const rows = directives
      .flatMap((directive) => list.entriesOf(directive))
      .filter((entry) => 'row' in entry);
    if (rows.length === 0) continue;
    await staging.add(rows);
    if (onRow) for (const { directive, host, row } of rows) onRow(directive.line, host, row.path, row.scope);
    count += rows.length;
    tell('reading');
  }
  for (const { line, example, options } of list.rules.filter(
    ({ line }, at, all) => line !== all[at - 1]?.line,
  ))
    if (options.fallback) onRule?.(line, options.host ?? '', example);
  tell('saving');
}
