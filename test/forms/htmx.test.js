import { HTTPResponse } from 'koa-baton';
import { TextField } from 'koa-baton/forms';
import { testEachHost } from '../support/hosts.js';
import { secret, withForm } from './support/site.js';

const site = (save, more) => ({
  secret,
  rules: {
    pages: withForm(() => ({
      fields: [new TextField('Name', { required: true })],
      actions: { save },
      csrf: false,
      ...more,
    })),
  },
});
const sent = (body, more) => ({
  body,
  headers: { 'content-type': 'application/x-www-form-urlencoded', 'hx-request': 'true', ...more },
});

testEachHost('htmx gets a refused form alone, or its page if the request is boosted', async (t, start) => {
  const send = await start(site(() => undefined));
  for (const [headers, isPage] of [
    [{}, false],
    [{ 'hx-boosted': 'true' }, true],
    [{ 'hx-boosted': 'true', 'hx-request-type': 'partial' }, false],
  ]) {
    const answer = await send('/pages/edit', sent('Name=', headers));
    t.deepEqual(
      [answer.status, answer.text.includes('<html'), answer.text.includes('baton-errors')],
      [200, isPage, true],
    );
    t.regex(answer.headers.vary, /HX-Request/);
  }
  const stale = await (await start(site(() => t.fail(), { csrf: true })))('/pages/edit', sent('Name=Kim'));
  t.is(stale.status, 200);
  t.regex(stale.text, /nothing was saved/);
});

const REDIRECTS = {
  'no answer': () => undefined,
  'this.redirect()': (_, { owner }) => void owner.redirect('/next'),
  'an HTTPResponse': () => new HTTPResponse().redirect('/next'),
  'a Response': () => new Response(null, { status: 303, headers: { location: '/next' } }),
  'ctx.redirect()': (_data, _form, { ctx }) => ctx.redirect('/next'),
};

for (const [way, redirect] of Object.entries(REDIRECTS))
  testEachHost(`htmx is told to leave the page after ${way}`, async (t, start) => {
    const save = (data, form, request) => (
      form.owner.getResponse().addHeader('Set-Cookie', 'a=1'),
      redirect(data, form, request)
    );
    const send = await start(site(save));
    const { status, headers } = await send('/pages/edit', sent('Name=Kim&BackURL=/next'));
    t.deepEqual(
      [status, headers['hx-redirect'], headers.location, String(headers['set-cookie'])],
      [204, '/next', undefined, 'a=1'],
    );
    t.like(await send('/pages/edit', sent('Name=Kim&BackURL=/next', { 'hx-boosted': 'true' })), {
      headers: { location: '/next' },
    });
  });
