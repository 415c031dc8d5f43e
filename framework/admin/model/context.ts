import type { Language, Translate } from '../../text/language.js';
import type { Database } from '../database/database.js';
import type { HistoryStore } from '../history/store.js';
import type { AdminOptions } from '../options.js';
import type { Formats } from './formats.js';
import type { Table } from './table.js';

/** What one call of `admin()` knows. It is the same for every request. */
export interface AdminContext {
  readonly title: string;
  readonly database: Database;
  /** Hidden ones too, since a delete may reach them. */
  readonly tables: ReadonlyMap<string, Table>;
  readonly options: AdminOptions;
  readonly timeZone: string;
  readonly language: Language;
  readonly translate: Translate;
  readonly formats: Formats;
  readonly history: HistoryStore | null;
  /** Where the tables are, if the search path has none. Else empty. */
  readonly otherSchemas: readonly string[];
}
