import path from 'node:path';
import { newShop } from '../admin/support/office.js';
import { batonIn, install, run, scratch, start } from '../cli/project.js';
import { newLocation } from '../rewrites/support/database.js';

export const OFFICE_PACKAGES = ['better-auth', 'kysely', 'libsql', 'pg'];

/** Serves what `baton new --admin` makes, with Kim as manager and Sam as clerk. The suite chooses the databases. */
export async function startOfficeProject(t) {
  const [parent, database, accounts] = [scratch(t), await newShop(t), await newLocation(t)];
  t.like(await batonIn(parent)('new', '--admin', database, '--js', '--baton', '0.1.0'), { code: 0, err: '' });
  const folder = path.join(parent, 'office');
  install(folder, OFFICE_PACKAGES);
  const env = { ACCOUNTS_DATABASE: accounts };
  const people = (...words) => run(folder, process.execPath, ['app/people.js', ...words], { env });
  const add = async (email, ...rest) => ({
    email,
    password: passwordIn(await people('add', email, ...rest)),
  });
  const kim = await add('kim@example.com', 'Kim Lee', 'manager');
  const [sam, [origin]] = await Promise.all([
    add('sam@example.com', 'Sam Ode', 'clerk'),
    start(t, folder, ['serve', '--port', '0'], env).next(/http:\S+(?=\s)/),
  ]);
  return { origin, database, accounts, people, kim, sam };
}

export const passwordIn = ({ out, err }) => (/Password: (\w+)/.exec(out) ?? [null, err])[1];
