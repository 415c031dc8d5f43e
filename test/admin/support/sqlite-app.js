// An app with an admin on the SQLite file that it is given. It prints the status of each URL, and never closes the admin.
import process from 'node:process';
import { Director } from 'koa-baton';
import { admin } from 'koa-baton/admin';

const [location, ...urls] = process.argv.slice(2);

async function main() {
  const office = await admin(location, { guard: true, timeout: 3_600_000 });
  const director = new Director({ rules: { office }, secret: 'x'.repeat(40), strict: true });
  for (const url of urls) console.log(String((await director.test(url)).status));
}

main().catch((error) => console.log(error.message));
