import { translator } from '../../text/language.js';
import type { Database } from '../database/database.js';
import { HistoryStore, isHistoryTable } from '../history/store.js';
import type { AdminOptions } from '../options.js';
import { named } from './check-options.js';
import { Formats } from './formats.js';
import { languageOf } from './language.js';
import { transitionsOf } from './moments.js';
import type { AdminContext } from './context.js';
import { tablesOf } from './tables.js';

/** `faults` names the views and triggers that cannot be used. `opening` explains an error of the database. A mistake in the options needs no explaining. */
export async function readContext(
  database: Database,
  title: string,
  options: AdminOptions,
  opening: <T>(work: Promise<T>) => Promise<T>,
): Promise<{ context: AdminContext; faults: string[] }> {
  const { timeZone = 'UTC', schemas: offered = false } = options;
  const existing = await opening(database.readSchemaNames());
  const known = new Map(existing.map((name) => [name, name]));
  const wanted = {
    tables: [...Object.keys(options.tables ?? {}), ...(options.only ?? [])],
    schemas:
      offered === true
        ? existing
        : (offered || []).map((name) =>
            named('admin(): the database', 'schema with tables called', name, known),
          ),
  };
  const faults: string[] = [];
  const found = await opening(database.readSchema(wanted, (message) => faults.push(`admin(): ${message}`)));
  // Even with the history switched off, its table would show the rows of all others.
  const schemas = found.filter((schema) => !isHistoryTable(schema));
  const formats = await Formats.decide(database, schemas, options);
  // Now, since it would hold up a request for a moment.
  transitionsOf(timeZone);
  const otherSchemas = schemas.length === 0 ? existing : [];
  const tables = tablesOf(schemas, options);
  const history = await opening(HistoryStore.open(database, found, options));
  const language = languageOf(options);
  const translate = translator(language);
  return {
    context: {
      history,
      title,
      database,
      tables,
      options,
      timeZone,
      language,
      translate,
      formats,
      otherSchemas,
    },
    faults,
  };
}
