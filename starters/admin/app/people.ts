// The command `npm run people`. It makes up each password, so that none ends up in a shell's history.
import { addPerson, listPeople, removePerson, resetPassword, setRole } from './accounts.js';
import { closeAccounts } from './auth.js';

const USAGE = `Usage: npm run people add EMAIL "NAME" ROLE
       npm run people reset EMAIL
       npm run people role EMAIL ROLE
       npm run people remove EMAIL
       npm run people list`;

const commands: Record<string, (...words: string[]) => Promise<string>> = {
  add: async (email, name, role) => `Added ${name}. Password: ${await addPerson(email, name, role)}`,
  reset: async (email) => `Signed ${email} out. Password: ${await resetPassword(email)}`,
  role: (email, role) => setRole(email, role).then(() => `${email} now has the role ${role}.`),
  remove: (email) => removePerson(email).then(() => `Removed ${email}.`),
  list: async () =>
    (await listPeople()).map(({ email, name, role }) => `${email}\t${name}\t${role}`).join('\n') ||
    'Nobody has an account.',
};

const [name = '', ...words] = process.argv.slice(2);
try {
  if (!Object.hasOwn(commands, name) || commands[name].length !== words.length) throw new Error(USAGE);
  console.log(await commands[name](...words));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
} finally {
  await closeAccounts();
}
