import { randomBytes } from 'node:crypto';
import { auth } from './auth.js';
import { ROLES, type Person } from './session.js';

const { internalAdapter: store, password: passwords } = await auth.$context;

/** Gives the person's first password. */
export async function addPerson(email: string, name: string, role: string): Promise<string> {
  if (!/^[\w'+.-]+@([a-z\d][a-z\d-]*\.)+[a-z]{2,}$/i.test(email))
    throw new Error(`"${email}" is not an email address.`);
  if (name.trim() === '') throw new Error('The name is empty.');
  checkRole(role);
  if (await store.findUserByEmail(email.toLowerCase())) throw new Error(`${email} has an account already.`);
  const { id } = await store.createUser({ email, name, role }, { method: 'admin' });
  await store.linkAccount({ providerId: 'credential', accountId: id, userId: id });
  return resetPassword(email);
}

/** Signs the person out everywhere, and gives their new password. */
export async function resetPassword(email: string): Promise<string> {
  const id = await findID(email);
  const password = randomBytes(10).toString('hex');
  await store.updatePassword(id, await passwords.hash(password));
  await store.deleteUserSessions(id);
  return password;
}

export async function setRole(email: string, role: string): Promise<void> {
  checkRole(role);
  await store.updateUser(await findID(email), { role });
}

export async function removePerson(email: string): Promise<void> {
  await store.deleteUser(await findID(email));
}

export async function listPeople(): Promise<Person[]> {
  const people: object[] = await store.listUsers(await store.countTotalUsers());
  return people as Person[];
}

function checkRole(role: string): void {
  if (!Object.hasOwn(ROLES, role))
    throw new Error(`There is no role "${role}". Give ${Object.keys(ROLES).join(' or ')}.`);
}

async function findID(email: string): Promise<string> {
  const found = await store.findUserByEmail(email.toLowerCase());
  if (found === null) throw new Error(`${email} has no account.`);
  return found.user.id;
}
