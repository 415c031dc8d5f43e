import { closeSync, openSync } from 'node:fs';
import { betterAuth } from 'better-auth';
import { getMigrations } from 'better-auth/db/migration';
import { Kysely, PostgresDialect, SqliteDialect, type Dialect } from 'kysely';
import Libsql from 'libsql';
import pg from 'pg';
import { accountsDatabase, environment, secret } from './settings.js';

export const MIN_PASSWORD_LENGTH = 12;

const isPostgres = /^postgres(ql)?:/.test(accountsDatabase);

function connect(): Dialect {
  if (isPostgres) {
    const pool = new pg.Pool({ connectionString: accountsDatabase, allowExitOnIdle: true });
    // Without a listener, a restart of the database would end the process.
    return new PostgresDialect({ pool: pool.on('error', console.error) });
  }
  const file = accountsDatabase.replace(/^file:/, '');
  // A new file is for its owner's eyes only.
  closeSync(openSync(file, 'a', 0o600));
  return new SqliteDialect({ database: new Libsql(file, { timeout: 5000 }) });
}

const db = new Kysely({ dialect: connect() });

const options = {
  database: { db, type: isPostgres ? 'postgres' : 'sqlite', transaction: true },
  secret,
  // No URL leads to better-auth. The pages in this folder call it, so this address is never seen.
  baseURL: 'http://localhost',
  emailAndPassword: { enabled: true, disableSignUp: true, minPasswordLength: MIN_PASSWORD_LENGTH },
  user: { additionalFields: { role: { type: 'string', required: true, input: false } } },
  rateLimit: { enabled: true, customRules: { '/**': { window: 60, max: 20 } } },
  advanced: { useSecureCookies: environment === 'live' },
  logger: { level: 'error' },
  telemetry: { enabled: false },
} as const;

await (await getMigrations(options)).runMigrations();

export const auth = betterAuth(options);

export const closeAccounts = (): Promise<void> => db.destroy();
