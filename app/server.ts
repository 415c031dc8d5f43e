import { BatonError, type Director } from 'koa-baton';
import { openClub, type Club } from './club/club.js';
import { directorFor } from './director.js';
import { RequestHandlerOne } from './hello.js';
import { listen, ListenError } from './listen.js';
import { settings } from './settings.js';

try {
  const club = await openClub();
  const director = await directorFor(club);
  const { origin, stopped } = await listen(director.listener(), settings.port);
  await greet(club, director, origin);
  await stopped;
  await club.close();
} catch (error) {
  // These two say what to do, and a stack would only bury that.
  console.error(error instanceof BatonError || error instanceof ListenError ? error.message : error);
  process.exit(1);
}

async function greet(club: Club, director: Director, origin: string): Promise<void> {
  const [team] = await club.teams.all();
  const links = {
    Home: director.url('home'),
    'A team': team && (await director.url('team', { Team: team })),
    JSON: director.url('api'),
    Admin: director.url('admin'),
    Nesting: director.url(RequestHandlerOne, 'two', { ID: 'hello' }),
  };
  const lines = Object.entries(links).flatMap(([label, path]) =>
    path ? `  ${label.padEnd(9)}${origin}${path}` : [],
  );
  const password = await club.account.generatePassword();
  if (password !== null)
    lines.push(
      '',
      `The admin's password is ${password}`,
      'It is shown only this once. Set ADMIN_PASSWORD to use another.',
    );
  console.log(`Harbourside FC is running (${settings.environment}). Try:\n\n${lines.join('\n')}\n`);
}
