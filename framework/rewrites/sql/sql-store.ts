import { BatonError, describe } from '../../errors/baton-error.js';
import { checkOptionNames } from '../../errors/options.js';
import { spooled } from '../../sql/spool.js';
import { rollBack } from '../../sql/transaction.js';
import { batched } from '../batch.js';
import { headerLine, toLines } from '../lists/export.js';
import { LIST_OPTIONS, RedirectList } from '../lists/list.js';
import type { Address, Hit } from '../match.js';
import { encodePath, showPath } from '../paths.js';
import {
  type EntityKey,
  entityKey,
  isName,
  nameOf,
  type Row,
  requireString,
  toRewrite,
  toRow,
} from '../row.js';
import type * as API from '../store.js';
import { type Connection, type Database, writing } from './database.js';
import { importList } from './import.js';
import { lookUp } from './lookup.js';
import { currentRows, FILTER_KEYS, fromCursor, matching, rowNamed, rowsAfter, toCursor } from './reads.js';
import { claimSlugs, slugsOf } from './slugs.js';
import { moveTree, putRow, removeRow, setRow } from './writes.js';

const EXPORT_PAGE = 2000;

/** The one implementation of `RewriteStore`. It checks arguments and owns transactions. */
export class SQLStore implements API.RewriteStore {
  readonly #database: Database;
  readonly #currentRow = batched((entities: EntityKey[]) =>
    currentRows(this.#database, this.#reader, entities),
  );
  /** This process's writes queue here, in the order they were called, and not in the database. */
  #lastWrite: Promise<unknown> = Promise.resolve();
  readonly #imports = new Set<Promise<unknown>>();
  #closing: Promise<void> | null = null;

  private constructor(database: Database) {
    this.#database = database;
  }

  static async open(
    database: Database,
    prepare: (database: Database) => Promise<unknown>,
  ): Promise<API.RewriteStore> {
    try {
      await prepare(database);
    } catch (error) {
      await database.close();
      throw error;
    }
    return new SQLStore(database);
  }

  async setPath(entry: Parameters<API.RewriteStore['setPath']>[0]): Promise<void> {
    checkOptionNames('setPath()', entry, ['type', 'id', 'path', 'target', 'scope', 'descendants']);
    const owner = entityKey(entry);
    const row = toRow(entry, owner);
    await this.#write((db) =>
      entry.descendants ? moveTree(this.#database, db, row, owner) : putRow(db, row),
    );
  }

  async set(
    entry: API.Scoped & { path: string; target?: string; redirect?: API.RedirectStatus | null },
  ): Promise<void> {
    checkOptionNames('set()', entry, ['path', 'target', 'redirect', 'scope']);
    const row = toRow(entry, null);
    await this.#write((db) => setRow(this.#database, db, row));
  }

  async find(path: string, options: API.Scoped = {}): Promise<API.Rewrite | null> {
    checkOptionNames('find()', options, ['scope']);
    const [scope, written] = [requireString('scope', options.scope ?? ''), requireString('path', path)];
    const row = isName(scope) ? await rowNamed(this.#reader, scope, written) : undefined;
    return row ? toRewrite(row) : null;
  }

  async lookUp(scope: string, address: Address, ignoreCase: boolean): Promise<Hit | null> {
    return isName(scope) ? lookUp(this.#database, this.#reader, scope, address, ignoreCase) : null;
  }

  async pathOf(entity: API.Entity): Promise<string | null> {
    const row = await this.#currentRow(entityKey(entity));
    return row ? showPath(row.path) : null;
  }

  async linkTo(entity: API.Entity): Promise<string | null> {
    const path = await this.pathOf(entity);
    return path === null ? null : encodePath(path);
  }

  async translate(path: string, scopes: { from: string; to: string }): Promise<string | null> {
    checkOptionNames('translate()', scopes, ['from', 'to']);
    const scope = requireString('scope "to"', scopes.to);
    const row = await this.find(path, { scope: requireString('scope "from"', scopes.from) });
    return row?.type && row.id && isName(scope) ? this.pathOf({ type: row.type, id: row.id, scope }) : null;
  }

  async remove(path: string, options: API.Scoped = {}): Promise<boolean> {
    checkOptionNames('remove()', options, ['scope']);
    const [scope, written] = [nameOf('scope', options.scope), requireString('path', path)];
    return this.#write((db) => removeRow(db, scope, written));
  }

  async removeEntity(entity: API.Entity): Promise<number> {
    checkOptionNames('removeEntity()', entity, ['type', 'id', 'scope']);
    const { type, id } = entityKey(entity);
    const owned = matching({ type, id, scope: entity.scope });
    const result = await this.#write((db) => db.deleteFrom('baton_rewrites').where(owned).executeTakeFirst());
    return Number(result.numDeletedRows);
  }

  async list(options: Parameters<API.RewriteStore['list']>[0] = {}): Promise<API.RewritePage> {
    checkOptionNames('list()', options, [...FILTER_KEYS, 'limit', 'after']);
    const { limit = 100, after } = options;
    if (!Number.isSafeInteger(limit) || limit < 1) {
      throw new BatonError(`limit is a whole number from 1, not ${describe(limit)}.`);
    }
    const rows = await rowsAfter(this.#reader, options, after ? fromCursor(after) : undefined, limit + 1);
    const last = rows.length > limit ? rows[limit - 1] : undefined;
    return { rows: rows.slice(0, limit).map(toRewrite), next: last ? toCursor(last) : null };
  }

  async count(filter: API.RewriteFilter = {}): Promise<number> {
    checkOptionNames('count()', filter, FILTER_KEYS);
    const query = this.#reader.selectFrom('baton_rewrites').where(matching(filter));
    return Number((await query.select(({ fn }) => fn.countAll().as('n')).executeTakeFirst())?.n);
  }

  async importCSV(source: API.CSVSource, options: API.ImportOptions = {}): Promise<API.ImportResult> {
    checkOptionNames('importCSV()', options, [
      ...LIST_OPTIONS,
      'rules',
      'skipInvalid',
      'dryRun',
      'onProgress',
      'onRow',
      'onRule',
    ]);
    this.#refuseIfClosed();
    const done = importList(
      this.#database,
      new RedirectList(source, options, options.rules !== undefined),
      options,
    );
    this.#imports.add(done);
    try {
      return await done;
    } finally {
      this.#imports.delete(done);
    }
  }

  async *exportCSV(filter: API.RewriteFilter = {}): AsyncGenerator<string> {
    checkOptionNames('exportCSV()', filter, FILTER_KEYS);
    this.#refuseIfClosed();
    yield* spooled(() => this.#exportLines(filter));
  }

  async *#exportLines(filter: API.RewriteFilter): AsyncGenerator<string> {
    const { db, giveBack } = await this.#database.lend();
    try {
      await this.#database.beginSnapshot(db);
      let rows: Row[] = await rowsAfter(db, filter, undefined, EXPORT_PAGE);
      const marked = db
        .selectFrom('baton_rewrites')
        .select('path')
        .where(matching(filter))
        .where((row) => row.or([row('path', 'like', '%#%'), row('suffix', 'like', '% %')]));
      const hasMatch = (await marked.limit(1).executeTakeFirst()) !== undefined;
      yield headerLine(hasMatch);
      for (; rows.length > 0; rows = await rowsAfter(db, filter, rows.at(-1), EXPORT_PAGE))
        yield toLines(rows, hasMatch);
    } finally {
      await rollBack(db);
      await giveBack();
    }
  }

  async slugsOf(series: API.SlugSeries, ids: string[]): Promise<Map<string, API.Slug>> {
    return slugsOf(this.#database, this.#reader, series, ids);
  }

  async claimSlugs(
    series: API.SlugSeries,
    bases: Map<string, string>,
    isTaken: (slug: string) => boolean,
  ): Promise<Map<string, string>> {
    return this.#write((db) => claimSlugs(this.#database, db, series, bases, isTaken));
  }

  close(): Promise<void> {
    this.#closing ??= Promise.allSettled([this.#lastWrite, ...this.#imports]).then(() =>
      this.#database.close(),
    );
    return this.#closing;
  }

  get #reader(): Connection {
    this.#refuseIfClosed();
    return this.#database.reader;
  }

  #refuseIfClosed(): void {
    if (this.#closing)
      throw new BatonError('This store of URLs is closed. Open another with openRewriteStore().');
  }

  #write<T>(work: (db: Connection) => Promise<T>): Promise<T> {
    this.#refuseIfClosed();
    const database = this.#database;
    const done = this.#lastWrite.then(() =>
      database.writer.connection().execute((db) => writing(database, db, () => work(db))),
    );
    this.#lastWrite = done.catch(() => undefined);
    return done;
  }
}
