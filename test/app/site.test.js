import test from 'ava';
import { startClub } from './club.js';

const browser = { headers: { accept: 'text/html' } };

test('/one/two/hello walks two handlers and answers hello', async (t) => {
  const send = await startClub(t);
  t.like(await send('/one/two/hello'), { status: 200, text: 'hello' });
  t.is((await send('/one/two/goodbye')).status, 404);
});

test('every link of the public site leads to a page', async (t) => {
  const send = await startClub(t);
  const seen = new Set(['/']);
  for (const path of seen) {
    const { status, text } = await send(path);
    t.true(status === 200 || (path === '/admin' && status === 403), `${path} gave ${status}`);
    for (const [, link] of text.matchAll(/href="(\/[^"]*)"/g)) seen.add(link);
  }
  for (const path of ['/site.css', '/teams/veterans', '/teams/first-women/players/9', '/compare/5/11/7'])
    t.true(seen.has(path), path);
});

test('a player is found by the shirt within a team, and links back to it', async (t) => {
  const send = await startClub(t);
  t.regex(
    (await send('/teams/first-women/players/9')).text,
    /href="\/teams\/first-women"[^]*Lucía Ferrández/,
  );
  t.regex((await send('/teams/first-men/players/9')).text, /<h1>Kwame Boateng/);
  t.is((await send('/teams/veterans/players/9')).status, 404);
});

test('the comparison takes any number of players, in the order of the URL', async (t) => {
  const send = await startClub(t);
  t.regex((await send('/compare/2/1/16/3')).text, /Amara[^]*Ingrid[^]*Winston[^]*Zoë/);
  for (const path of ['/compare', '/compare/1/999', '/compare/1e0'])
    t.is((await send(path)).status, 404, path);
});

test('a browser gets the club’s 404 page, with the URL’s text escaped, and a program gets JSON', async (t) => {
  const send = await startClub(t);
  const page = await send('/compare/%3Cb%3E', browser);
  t.is(page.status, 404);
  t.regex(page.text, /Out of play[^]*no player &lt;b&gt;/);
  t.regex((await send('/teams/nobody', browser)).text, /Out of play/);
  t.like((await send('/api/teams/99', { headers: { accept: 'application/json' } })).json(), { status: 404 });
});

test('pages answer only GET, and the old address of the teams redirects', async (t) => {
  const send = await startClub(t);
  for (const path of ['/', '/teams/veterans', '/teams/veterans/players/1', '/compare/1'])
    t.is((await send(path, { method: 'POST' })).status, 405, path);
  t.like(await send('/squads'), { status: 302, headers: { location: '/' } });
});
