import { BatonError, describe } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { checkOptionKinds } from '../../errors/options.js';
import { LONGEST_MS } from '../../sql/limits.js';
import { checkLocale } from '../../text/locale.js';
import type { AdminOptions, TableOptions } from '../options.js';
import { languageOf } from './language.js';

const GUARD = 'string function boolean';

const ADMIN_OPTIONS = {
  guard: GUARD,
  write: GUARD,
  readonly: 'boolean',
  title: 'string',
  tables: 'object',
  only: 'list',
  schemas: 'boolean list',
  newKeys: 'boolean',
  timestamps: 'boolean',
  sections: 'list',
  history: 'boolean',
  beforeCommit: 'function',
  onWrite: 'function',
  timeZone: 'string',
  translations: 'object',
  locale: 'string',
  user: 'function',
  signIn: 'string',
  signOut: 'string',
  footer: 'function',
  timeout: 'number',
} satisfies Record<keyof AdminOptions, string>;

const TABLE_OPTIONS = {
  label: 'string',
  title: 'string list function',
  columns: 'list',
  fields: 'list',
  filters: 'list',
  search: 'list',
  order: 'object',
  pageSize: 'number',
  tools: 'function',
  formats: 'object',
  defaults: 'object',
  newKeys: 'boolean',
  timestamps: 'boolean',
  children: 'list',
  key: 'string list',
  menu: 'boolean',
  hidden: 'boolean',
  readonly: 'boolean',
  read: GUARD,
  write: GUARD,
  where: 'function string',
  secret: 'list',
} satisfies Record<keyof TableOptions, string>;

export const placeOf = (table: string): string => `admin(): the table "${table}"`;

/** All that can be checked before the database is opened. */
export function checkAdminOptions(options: Partial<AdminOptions> = {}): void {
  checkOptionKinds('admin()', options, ADMIN_OPTIONS);
  if (options.guard === undefined)
    throw new BatonError(
      `admin() needs a "guard", or anyone could read and change the database. Give a permission code or a function: admin(database, { guard: 'STAFF' }).`,
    );
  checkGuards('admin()', options, ['guard', 'write']);
  for (const name of ['signIn', 'signOut'] as const)
    if (/^\s*$|^(?!https?:)[a-z][a-z\d+.-]*:/i.test(options[name] ?? '/'))
      throw new BatonError(`admin(): "${name}" is a path or an http(s) URL, not ${describe(options[name])}.`);
  for (const [text, translation] of Object.entries<unknown>(options.translations ?? {}))
    if (typeof translation !== 'string')
      throw new BatonError(
        `admin(): the translation of ${describe(text)} is a text, not ${describe(translation)}.`,
      );
  checkLocale('admin()', languageOf(options).locale);
  const { timeout = 1 } = options;
  if (!Number.isInteger(timeout) || timeout < 1 || timeout > LONGEST_MS)
    throw new BatonError(
      `admin(): "timeout" is a whole number of milliseconds, from 1 to ${LONGEST_MS}, not ${describe(timeout)}.`,
    );
  try {
    new Intl.DateTimeFormat('en', { timeZone: options.timeZone });
  } catch {
    throw new BatonError(
      `admin(): "timeZone" is a name such as Europe/Paris, not ${describe(options.timeZone)}.`,
    );
  }
  for (const [name, table] of Object.entries(options.tables ?? {})) {
    if (table === false) continue;
    const where = placeOf(name);
    checkOptionKinds(where, table, TABLE_OPTIONS);
    checkGuards(where, table, ['read', 'write', 'where']);
    if (typeof table.where === 'string' && !['parent', 'all'].includes(table.where))
      throw new BatonError(
        `${where}: "where" is a function, 'parent' or 'all', not ${describe(table.where)}.`,
      );
    if (table.columns?.length === 0) throw new BatonError(`${where}: "columns" needs at least one column.`);
  }
}

/** A guard that is there but undefined, such as a misspelt constant, must not mean "everyone". */
export function checkGuards(where: string, options: object, names: readonly string[]): void {
  for (const [name, guard] of Object.entries(options))
    if (names.includes(name) && (guard === undefined || guard === ''))
      throw new BatonError(`${where}: "${name}" is ${describe(guard)}. Give it a value, or leave it out.`);
}

/** The entry of that name, or an error that offers the nearest. */
export function named<T>(where: string, what: string, name: unknown, known: ReadonlyMap<string, T>): T {
  const found = known.get(name as string);
  if (found !== undefined) return found;
  const hint = typeof name === 'string' ? didYouMean(name, known.keys()) : '';
  throw new BatonError(`${where} has no ${what} ${describe(name)}.${hint}`);
}
