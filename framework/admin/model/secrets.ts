import type { Column, TableSchema } from '../database/schema.js';
import { wordsOf } from './names.js';
import type { Table } from './table.js';

const SECRET_WORD =
  /passw(or)?d|passphrase|passcode|(secret|token|hash|credential)(e?s|ed)?\d*\b|\b(pass|pwd|pw|salt|t?otp)\d*\b/;

/** Words that are secrets only after another, or at the end of a name. */
const SECRET_PHRASE = new RegExp(
  [
    /(api|private|priv|access|secret|session|signing|encryption|hmac|auth|master|shared|invite|invitation|activation|reset|recovery|licen[cs]e|consumer|webhook) ?keys?\b/,
    /\b(recovery|backup|auth|authori[sz]ation|verification|confirmation|activation|reset|invite|invitation|device) ?codes?\b/,
    /\bsession ?(data|payload)$|\b(digest|cookies?|jwt|pin)$|\bcode verifier$/,
  ]
    .map(({ source }) => source)
    .join('|'),
);

/** A name that is about a secret, as `token_type` is, or about a checksum of something public. */
const HARMLESS =
  /\b(type|kind|name|count|length|format|algorithm|method|version|policy|scopes?|status|lifetime|ttl|expiry|expires|at|on|in)$|^((\w+ )?(url|uri|path|link|file|content|body|text|image|blob|commit|tree|source|config|schema|query|block|transaction|tx|geo|blur|thumb|info)) ?(hash|digest)$/;

/** A number is a secret only if it is one to type in. Others count, or refer to a row. */
const SECRET_NUMBER = /(otp|pin|code|password|secret|token|salt)$/;

/** Plain names that hold the secret in a table of secrets, by the table's name. */
const BY_TABLE: readonly (readonly [RegExp, RegExp])[] = [
  [/(\bapi ?keys?|access ?keys?|tokens?|secrets?|credentials?|verifications?)$/, /^(key|value|code)$/],
  [/sessions?$/, /^(key|sid|sess|data|payload)$/],
];

function looksSecret(table: TableSchema, { name, kind }: Column): boolean {
  const words = wordsOf(name);
  // A flag or a time, such as `password_changed_at`, gives no secret away.
  if (['boolean', 'date', 'datetime', 'instant'].includes(kind) || HARMLESS.test(words)) return false;
  if (['integer', 'real', 'decimal'].includes(kind) && !SECRET_NUMBER.test(words)) return false;
  // `deploy_token_id` holds the key of a token's row. If that key is a secret, the foreign key becomes one below.
  if (words.endsWith(' id') && table.foreignKeys.some(({ columns }) => columns.includes(name))) return false;
  return (
    SECRET_WORD.test(words) ||
    SECRET_PHRASE.test(words) ||
    BY_TABLE.some(([tables, columns]) => tables.test(wordsOf(table.name)) && columns.test(words))
  );
}

/** The columns that are named like secrets, those that `listed` gives for a table, and foreign keys to any of them. */
export function findSecrets(
  schemas: ReadonlyMap<string, TableSchema>,
  listed: (table: string) => readonly string[],
): Set<Column> {
  const secrets = new Set(
    [...schemas.values()].flatMap((table) =>
      table.columns.filter(
        (column) => listed(table.name).includes(column.name) || looksSecret(table, column),
      ),
    ),
  );
  const links = [...schemas.values()].flatMap(({ columns, foreignKeys }) =>
    foreignKeys.flatMap((key) =>
      key.columns.map((name, at) => ({
        child: columns.find((each) => each.name === name),
        parent: schemas.get(key.target)?.columns.find((each) => each.name === key.targetColumns[at]),
      })),
    ),
  );
  // A table that inherits a secret column shows the same values.
  for (const { columns, parents } of schemas.values())
    for (const parent of parents.flatMap((name) => schemas.get(name)?.columns ?? []))
      links.push({ child: columns.find(({ name }) => name === parent.name), parent });
  // A set's iterator also visits what is added on the way.
  for (const secret of secrets)
    for (const { child, parent } of links) if (parent === secret && child) secrets.add(child);
  return secrets;
}

/** One sentence that names the secret columns of the tables that are shown, if there are any. */
export function describeSecrets(tables: Iterable<Table>): string[] {
  const names = [...tables].flatMap(({ name, secrets, options }) =>
    options.hidden ? [] : secrets.map((column) => `${name}.${column.name}`),
  );
  return names.length > 0
    ? [`These columns are taken for secrets, and are not shown: ${names.join(', ')}.`]
    : [];
}
