import test from 'ava';
import { Director, html, HTTPError, HTTPResponse, RequestHandler } from 'koa-baton';
import { admin, adminPage } from 'koa-baton/admin';
import { Form, PasswordField, TextField } from 'koa-baton/forms';
import { elements, secret } from '../forms/support/site.js';
import { dump, newShop, openOffice } from './support/office.js';

const AS_BROWSER = { accept: 'text/html' };

/** An office whose `session.name` says who is signed in, and a browser for it. */
async function openSignedIn(t, options, settings) {
  const session = { name: 'Kim <Lee>', asked: 0 };
  const user = () => (session.asked++, session.name && { name: session.name });
  const all = { user, signIn: '/sign-in', signOut: '/sign-out', ...options };
  const office = await openOffice(t, all, settings);
  return { ...office, ...office.as(AS_BROWSER), session };
}

/** Submits a form, and gives what the page for an ended session would send again. */
async function draftOf(t, page, fields) {
  const ended = await page.submit(fields);
  t.deepEqual([ended.status, ended.heading], [401, 'Your session has ended']);
  return { ended, action: elements(ended.text, 'form')[0].action, values: ended.values };
}

test('the menu names the person and leads to signOut, and user is asked once', async (t) => {
  const { open, session } = await openSignedIn(t, { footer: () => html`<p>Version 2</p>` });
  const { text } = await open('/office/order/1');
  t.regex(text, /Signed in as Kim &lt;Lee&gt;<\/p><a href="\/sign-out">Sign out<\/a><\/div><p>Version 2/);
  t.is(session.asked, 1);
  t.notRegex((await (await openOffice(t)).open('/office')).text, /Sign out|Signed in|draft\.js/);
});

test('a user with no name and a URL that is none are refused with the cause', async (t) => {
  const { open } = await openSignedIn(t, { user: () => 'Kim' }, { environment: 'test' });
  const { status, text } = await open('/office');
  t.is(status, 500);
  t.regex(text, /which has no name/);
  for (const options of [{ signIn: '' }, { signOut: 'javascript:leave()' }])
    await t.throwsAsync(admin('file:none.db', { guard: true, ...options }), {
      message: /is a path or an http\(s\) URL/,
    });
});

for (const [signIn, location] of [
  ['/sign-in', '/sign-in?BackURL=%2Fshop%2Foffice%2Forder%3Fa%3D1%26b'],
  ['sign-in', '/shop/sign-in?BackURL=%2Fshop%2Foffice%2Forder%3Fa%3D1%26b'],
  ['/', '/?BackURL=%2Fshop%2Foffice%2Forder%3Fa%3D1%26b'],
  [
    'https://id.example/?app=1#in',
    'https://id.example/?app=1&BackURL=%2Fshop%2Foffice%2Forder%3Fa%3D1%26b#in',
  ],
])
  test(`nobody is sent to ${signIn}, with the way back`, async (t) => {
    const settings = { baseURL: 'https://example.org/shop' };
    const { director } = await openSignedIn(t, { signIn, user: () => null }, settings);
    const { status, headers } = await director.test('/office/order?a=1&b');
    t.deepEqual([status, headers.location, headers['cache-control']], [303, location, 'no-store']);
  });

test('a script gets 401 and the URL to sign in at', async (t) => {
  const { director } = await openSignedIn(t, { user: () => undefined });
  for (const headers of [{ 'x-requested-with': 'XMLHttpRequest' }, { accept: 'application/json' }]) {
    const response = await director.test('/office/order', { headers });
    t.deepEqual([response.status, response.headers['www-authenticate']], [401, 'Session']);
    t.is(response.json().signIn, '/sign-in?BackURL=%2Foffice%2Forder');
  }
});

test('without user, whoever the guard refuses is sent to sign in', async (t) => {
  const refusing = () => Promise.reject(new HTTPError(401));
  for (const guard of ['STAFF', refusing]) {
    const { director } = await openOffice(t, { guard, signIn: '/sign-in' });
    t.is((await director.test('/office')).status, 303);
    const asStaff = await director.test('/office', { headers: { 'x-role': 'STAFF' } });
    t.is(asStaff.status, guard === 'STAFF' ? 200 : 303);
  }
});

test('a user that has no name for a stranger, or fails for one, means nobody', async (t) => {
  for (const user of [() => false, () => ({ name: null }), (request) => ({ name: request.session.name })]) {
    const { director } = await openSignedIn(t, { guard: 'STAFF', user });
    t.is((await director.test('/office')).status, 303);
  }
});

test('a sign-in page that a subclass adds is not sent on to itself', async (t) => {
  const Office = await admin(await newShop(t), { guard: false, signIn: '/office/enter' });
  t.teardown(() => Office.close());
  class WithSignIn extends Office {
    static url_handlers = { enter: 'enter' };
    static allowed_actions = ['enter'];
    enter() {
      return 'Who are you?';
    }
  }
  const director = new Director({ rules: { office: WithSignIn }, secret });
  const { location } = (await director.test('/office/order')).headers;
  t.is((await director.test(location)).text(), 'Who are you?');
});

test('a form that is sent after the session has ended comes back as typed, and saves only when sent again', async (t) => {
  const office = await openSignedIn(t);
  const { open, post, session, column, query } = office;
  const page = await open('/office/order/1');
  const before = await dump(office);
  session.name = null;
  const notes = '"Ring" </script> twice\r\nü';
  const { ended, action, values } = await draftOf(t, page, { notes, owner_id: '2' });
  t.true(ended.words.includes('"Ring" </script> twice ü'));
  t.false('SecurityID' in values);
  t.deepEqual(ended.menu, []);

  session.name = 'Kim';
  const back = await post(action, values);
  t.regex(back.words, /Your session had ended, so nothing was saved/);
  t.like(back.values, { notes, owner_id: '2' });
  t.deepEqual(await dump(office), before);

  await query(`update "order" set status = 'paid' where id = 1`);
  t.regex((await back.submit()).words, /Saved\./);
  const [saved] = await column(`select status || owner_id || notes from "order" where id = 1`);
  t.is(saved.replace('\r', ''), `paid2${notes.replace('\r', '')}`);
});

test('a draft keeps the text beside a file, and leaves the stored file alone', async (t) => {
  const { open, post, session, column } = await openSignedIn(t);
  const page = await open('/office/ledger/9007199254740993');
  session.name = null;
  const { action, values } = await draftOf(t, page, { amount: '7', file: new File(['new file'], 'a.bin') });
  session.name = 'Kim';
  const back = await post(action, values);
  t.regex(back.words, /If you chose a file, choose it again/);
  await back.submit();
  t.deepEqual(await column(`select amount || ' ' || length(file) from ledger where amount = 7`), ['7 3']);
});

test('a draft whose row has gone meanwhile is listed', async (t) => {
  const { open, as, session, query } = await openSignedIn(t);
  const page = await open('/office/parcel/1');
  session.name = null;
  const { action, values } = await draftOf(t, page, { label: 'Crate' });
  session.name = 'Kim';
  await query('delete from parcel');
  const from = (site) => as({ ...AS_BROWSER, 'sec-fetch-site': site }).post(action, values);
  t.regex((await from('same-origin')).words, /no longer there.*Label Crate/);
  t.notRegex((await from('cross-site')).text, /Crate/);
});

test('a password, a form with no token and a form of another site are not kept', async (t) => {
  class Keys extends RequestHandler {
    static url_segment = 'keys';
    static url_handlers = { '//$Below': 'index' };
    index(request) {
      return new Form(this, 'index', {
        ...adminPage(this).formOptions,
        csrf: !request.query.has('open'),
        fields: [new TextField('door'), new PasswordField('code')],
        actions: { save: () => t.fail() },
      });
    }
  }
  const { open, director, session } = await openSignedIn(t, { sections: [Keys] });
  const [page, tokenless] = [await open('/office/keys'), await open('/office/keys?open')];
  session.name = null;
  const { ended, values } = await draftOf(t, page, { door: 'Back', code: 'open-sesame' });
  t.is(values.door, 'Back');
  t.notRegex(ended.text, /open-sesame/);

  for (const [sent, site] of [
    [tokenless.values, 'same-origin'],
    [page.values, 'cross-site'],
  ]) {
    const { status, headers } = await director.test('/office/keys', {
      method: 'POST',
      body: String(new URLSearchParams(sent)),
      headers: { 'content-type': 'application/x-www-form-urlencoded', 'sec-fetch-site': site },
    });
    t.deepEqual([status, headers.location], [303, '/sign-in?BackURL=%2Foffice']);
  }
});

test('a 403 or 404 has the menu for a browser, and stays a problem document for a script', async (t) => {
  const heard = [];
  const settings = { onError: (error) => void heard.push(error.status) };
  const { as, director } = await openOffice(t, { tables: { tag: { read: 'BOSS' }, log: false } }, settings);
  const refusals = { tag: 403, log: 404, nothing: 404, 'order/99': 404, 'order/1/line/x/y/z': 404 };
  for (const [path, status] of Object.entries(refusals)) {
    const page = await as(AS_BROWSER).open(`/office/${path}`);
    t.like(page, { status, heading: status === 403 ? '403 Not allowed' : '404 Not found' }, path);
    t.deepEqual([page.menu.includes('Order'), page.menu.includes('Tag')], [true, false]);
    t.regex(page.headers['content-security-policy'], /^default-src 'self'/);
    t.is((await director.test(`/office/${path}`)).json().status, status);
    t.deepEqual(heard.splice(0), [status, status]);
  }
});

test('someone whom the guard refuses sees their name and the way out, but no table', async (t) => {
  const { open } = await openSignedIn(t, { guard: 'STAFF', footer: () => html`Version 2` });
  const page = await open('/office/order');
  t.like(page, { status: 403, heading: '403 Not allowed' });
  t.regex(page.text, /Signed in as Kim/);
  t.true(page.menu.includes('Sign out'));
  t.notRegex(page.text, /Ledger|Version 2/);

  const stranger = (await openOffice(t, { guard: 'STAFF', title: 'Shop' })).as(AS_BROWSER);
  t.notRegex((await stranger.open('/office/order')).text, /Shop|Ledger/);
});

test('the menu wins over the page of noRoute, but not over its redirect or an answer of onError', async (t) => {
  const moved = () => new HTTPResponse(null, 303, { location: '/office/order' });
  const noRoute = [(request) => (request.url === '/office/orders' ? moved() : html`<h1>Lost</h1>`)];
  const onError = (error) => (error.status === 403 ? html`<h1>Ours</h1>` : undefined);
  const { open } = await openSignedIn(t, { tables: { tag: { read: false } } }, { noRoute, onError });
  const headings = {
    '/office/x': '404 Not found',
    '/x': 'Lost',
    '/office/orders': 'Order',
    '/office/tag': 'Ours',
  };
  for (const [url, heading] of Object.entries(headings)) t.is((await open(url)).heading, heading);
});
