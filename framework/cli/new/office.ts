import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { locate } from '../../sql/location.js';
import { UsageError } from '../command.js';

/** The database that `baton new --admin` was given. */
export interface OfficeDatabase {
  /** As the project names it. The path of a file starts at the project's folder. */
  url: string;
  /** The whole path of a SQLite file. */
  file: string | null;
}

/** A file that is not there yet is expected in the project's folder. */
export function findDatabase(given: string, project: string): OfficeDatabase {
  const { driver, address } = locate(given, '--admin');
  if (driver === 'pg') return { url: address, file: null };
  if (address === ':memory:')
    throw new UsageError('--admin needs a database that lasts, such as file:shop.db.');
  const file = existsSync(address) ? path.resolve(address) : path.resolve(project, address);
  const named = path.isAbsolute(address) ? address : path.relative(project, file);
  return { url: `file:${named.replaceAll(path.sep, '/')}`, file };
}

/** The project's `.env`. The database is named there and not in the code, since its URL may hold a password. */
export function makeEnvFile({ url }: OfficeDatabase): string {
  const quote = ["'", '`', '"'].find((each) => !url.includes(each));
  if (quote === undefined)
    throw new UsageError('a .env file cannot hold a name with all three kinds of quotes.');
  const accounts = url === 'file:accounts.db' ? 'staff-accounts.db' : 'accounts.db';
  return `OFFICE_DATABASE=${/^[\w:/.@-]+$/.test(url) ? url : quote + url + quote}
ACCOUNTS_DATABASE=file:${accounts}
SECRET=${randomBytes(32).toString('hex')}
`;
}
