import { readdirSync, readFileSync } from 'node:fs';
import test from 'ava';
import { admin, german } from 'koa-baton/admin';
import ts from 'typescript';
import { elements } from '../forms/support/site.js';
import { dump, onPostgres, openOffice } from './support/office.js';

const KEY = onPostgres ? 'serial primary key' : 'integer primary key';
const schema = `
  create table firma (nr ${KEY}, name text not null unique, bild ${onPostgres ? 'bytea' : 'blob'}, daten json);
  create table ware (nr ${KEY}, name text not null, preis numeric(10,2) check (preis >= 0), menge integer,
    gewicht ${onPostgres ? 'double precision' : 'real'}, mass numeric(10,3), baujahr integer, erschienen integer, tag date,
    zeit timestamp, aktiv boolean, firma integer references firma);
  create table notiz (nr ${KEY}, name text, ware integer references ware on delete cascade);
  create table kurs (nr ${KEY}, tag date, satz numeric(10,3));
  create table kauf (nr ${KEY}, kurs integer references kurs);
  insert into firma values (1001, 'Acme', 'abc', '{}'), (1002, 'Bolte', null, null);
  insert into ware values (2001, 'Hammer', 1234.5, 1234, 1.234, 1.234, 1999, 2024, '2030-12-31', '2030-02-01 18:30:00', true, 1001),
    (2002, 'Zange', 5, 12, 1234, 7, 2500, 1984, '2030-01-02', '2031-01-02 08:00:00', false, 1002);
  insert into notiz values (1, 'Prüfen', 2001), (2, 'Ölen', 2001);
  insert into kurs values (1, '2030-12-31', 1234.5); insert into kauf values (1, 1)`;

const columns = ['nr', 'preis', 'menge', 'gewicht', 'baujahr', 'erschienen', 'tag', 'zeit', 'aktiv'];
const tables = { ware: { columns }, kurs: { title: ['tag', 'satz'] } };
const open = (t, options = { translations: german }) => openOffice(t, { tables, ...options }, { schema });
const keysIn = (page) => page.rows().map((cells) => cells.find(Boolean));
const placeholdersIn = (text) => (text.match(/\{\w+\}/g) ?? []).sort();

/** These hold messages for the developer, SQL, or styles. */
const NOT_SHOWN =
  /\/(languages|styles|client)\/|database\/(?!took)|\/(exposure|secrets|format-option|sections)\.ts/;
/** Names in the code that read like words, labels made of the schema's names, and messages for a script or a developer. */
const NOT_TEXTS =
  /^(Admin|Filter|Form|Grid|Record|Session|Table|Tool|Unnamed|True False|Form does not list.*|Name one of the form.*|The … token is missing.*|…: .*|… is (not )?null|Save the file as "CSV.*)$/;

/** Each literal of a file that reads like a text for a person, and the words between the tags of its markup. */
function textsIn(file) {
  const texts = [];
  const visit = (node) => {
    if (ts.isNewExpression(node) && node.expression.text === 'BatonError') return;
    const parts = ts.isTemplateExpression(node) && [
      node.head,
      ...node.templateSpans.map(({ literal }) => literal),
    ];
    const text = parts
      ? parts.map((part) => part.text).join('…')
      : ts.isStringLiteralLike(node)
        ? node.text
        : '';
    const { tag, expression, arguments: [first] = [] } = node.parent ?? {};
    if (tag?.text === 'html')
      texts.push(...(text.replace(/^ [^<]*$|<[^>]*>/g, '').match(/[A-Za-z]{2,}/g) ?? []));
    else if (text && first === node && /(translate|invalid)$/.test(expression.getText())) texts.push(text);
    else if (/^([A-Z][a-z]*( |[.…]?$)|“|(\{\w+\}|…)\S* [a-z]+ [a-z{])/.test(text) && /[a-z]/.test(text))
      texts.push(text);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true));
  return texts;
}

test('each text in the source has a German entry with the same placeholders, and no entry is left over', (t) => {
  const files = ['framework/admin', 'framework/forms', 'framework/text']
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`))
    .filter((file) => file.endsWith('.ts') && !file.includes('/languages/'));
  const texts = new Set(files.filter((file) => !NOT_SHOWN.test(file)).flatMap(textsIn));
  t.true(texts.size > 300);
  t.deepEqual(
    [...texts].filter((text) => !Object.hasOwn(german, text) && !NOT_TEXTS.test(text)),
    [],
  );
  const source = files
    .map((file) => readFileSync(file, 'utf8').replaceAll('${TOKEN_FIELD}', 'SecurityID'))
    .join();
  t.deepEqual(
    Object.keys(german).filter((text) => !source.includes(text)),
    [],
  );
  for (const [text, translation] of Object.entries(german))
    t.deepEqual(placeholdersIn(translation), placeholdersIn(text), text);
});

const wordsOf = (text) =>
  text
    .toLowerCase()
    .replace(/\{\w+\}/g, '')
    .match(/\p{L}{2,}/gu) ?? [];
const GERMAN_WORDS = new Set(Object.values(german).flatMap(wordsOf));
const ENGLISH_WORDS = new Set(
  Object.keys(german)
    .flatMap(wordsOf)
    .filter((word) => !GERMAN_WORDS.has(word)),
);

/** What a person reads or hears, also in the attributes that the scripts show. */
function assertGerman(t, { text, url }) {
  const spoken =
    /\b(?:aria-label|placeholder|title|data-(?:label|loading|empty|more|failed|unchosen|selected|too-many|text|confirm|title))="([^"]*)"/g;
  const shown = [
    text.replace(/<(script|style)[^]*?<\/\1>|<[^>]*>/g, ' '),
    ...Array.from(text.matchAll(spoken), ([, value]) => value),
  ];
  t.deepEqual(
    shown.flatMap(wordsOf).filter((word) => ENGLISH_WORDS.has(word)),
    [],
    url,
  );
  t.regex(text, /<html lang="de"/, url);
}

const GERMAN_OFFICE = {
  translations: german,
  title: 'Laden',
  history: true,
  user: () => ({ name: 'Zoë' }),
  signOut: '/abmelden',
};

test('no page that a link or a button leads to has an English word', async (t) => {
  const office = await open(t, GERMAN_OFFICE);
  await (await office.open('/office/ware/2001')).submit({ menge: '', aktiv: '0' });
  await (await office.open('/office/ware/2002/-/delete')).submit({}, 'delete');
  const shapeOf = (url) => url.replace(/\?.*/, '').replace(/\d+|(?<=\/(row|batch)\/)[^/]+/g, '');
  const urls = new Map([['', '/office']]);
  for (const url of urls.values()) {
    const page = await office.open(url);
    if (!page.headers['content-type'].includes('html')) continue;
    assertGerman(t, page);
    const buttons = elements(page.text, 'button').flatMap(({ formaction }) => formaction ?? []);
    for (const next of [...page.links.map(({ href }) => href), ...buttons])
      if (/^\/office(\/[^/]*){1,7}$/.test(next) && !urls.has(shapeOf(next)) && urls.size < 90)
        urls.set(shapeOf(next), next);
  }
  for (const part of ['/add', 'tool/import', 'tool/edit', 'history/ware/row', 'tool/undo', 'tool/delete'])
    t.true(
      [...urls.values()].some((url) => url.includes(part)),
      part,
    );
});

test('refusals, error pages, undo and import answer in German', async (t) => {
  const office = await open(t, {
    ...GERMAN_OFFICE,
    guard: (request) => !request.getHeader('x-fremd'),
    user: undefined,
  });
  const says = (page, text) => {
    assertGerman(t, page);
    t.true(page.words.includes(text), page.words);
  };
  const person = office.as({ accept: 'text/html' });
  const save = async (path, fields, button) => (await person.open(`/office/${path}`)).submit(fields, button);
  says(await save('firma/1002', { name: 'Acme' }), 'Eine andere Zeile hat denselben Wert für Name.');
  says(await save('firma/1002', { name: '' }), 'Name ist erforderlich.');
  says(await save('firma/1002', { daten: '{' }), 'Geben Sie gültiges JSON ein.');
  says(await save('ware/2001', { preis: '-1' }), 'Das verletzt die Regel');
  says(await save('ware/2001', { preis: '1,234' }), 'höchstens 2 Nachkommastellen');
  says(await save('ware/2001', { SecurityID: 'alt' }), 'Diese Seite war veraltet');
  says(await save('firma/1002', { daten: 'x'.repeat(3e6), bild: new File(['x'], 'x') }), '413 Zu groß');
  says(
    await save('firma/1001', {}, 'delete'),
    '„Acme“ kann nicht gelöscht werden. Es gibt noch Verweise darauf: 1 Zeile von Ware (Hammer).',
  );
  says(await person.open('/office/ware/2001/-/delete'), 'Wird gelöscht: 2 Zeilen von Notiz');
  says(await person.open('/office/ware/7'), '404 Nicht gefunden');
  says(await office.as({ accept: 'text/html', 'x-fremd': '1' }).open('/office/ware'), '403 Nicht erlaubt');

  await save('ware/2001', { preis: '2.000,5' });
  const history = await office.open((await office.open('/office/ware/2001')).link('Verlauf'));
  t.regex(history.words, /\d\d\.\d\d\.\d{4} \d\d:\d\d:\d\d .*Preis: 1\.234,50 → 2\.000,50/);
  const url = /"([^"]*\/tool\/undo\?[^"]*)"/.exec(history.text)[1].replaceAll('&amp;', '&');
  says(await (await office.open(url)).submit({}, 'run'), '1 Änderung zurückgenommen.');
  says(
    await (await office.open(url)).submit({}, 'run'),
    'Es wurde nichts zurückgenommen. Preis von „Hammer“ wurde inzwischen geändert.',
  );

  const file = new File(['nr;preis;firma\n2001;1,2345;1001\n2002;5;Niemand\n'], 'ware.csv');
  const preview = await save('ware/-/tool/import', { file }, 'preview');
  says(preview, 'Preis: Verwenden Sie höchstens 2 Nachkommastellen.');
});

test('a list writes numbers and days as the locale does, and groups neither keys nor years', async (t) => {
  const rows = async (options) =>
    (await (await open(t, options)).open('/office/ware'))
      .rows()
      .map((cells) => cells.filter(Boolean).join(' | '));
  t.deepEqual(await rows(), [
    '2001 | 1.234,50 | 1.234 | 1,234 | 1999 | 2024 | 31.12.2030 | 01.02.2030 18:30 | Ja',
    '2002 | 5,00 | 12 | 1.234 | 2500 | 1984 | 02.01.2030 | 02.01.2031 08:00 | Nein',
  ]);
  t.is(
    (await rows({}))[0],
    '2001 | 1234.50 | 1234 | 1.234 | 1999 | 2024 | 2030-12-31 | 2030-02-01 18:30 | Yes',
  );
  t.is(
    (await rows({ locale: 'en-US' }))[0],
    '2001 | 1,234.50 | 1,234 | 1.234 | 1999 | 2024 | 12/31/2030 | 02/01/2030 18:30 | Yes',
  );
});

for (const locale of ['de', 'en-US', 'fr'])
  test(`in ${locale}, what a list shows finds its row, and is read as the same number`, async (t) => {
    const office = await open(t, {
      locale,
      translations: { Yes: 'Oui', No: 'Non' },
      tables: { ware: { columns: columns.filter((name) => name !== 'menge') } },
    });
    const list = await office.open('/office/ware');
    const search = elements(list.text, 'input').find(({ type }) => type === 'search').name;
    const find = async (query) => keysIn(await office.open(`/office/ware?${new URLSearchParams(query)}`));
    const rows = list.rows().map((cells) => cells.filter(Boolean));
    for (const [key, ...cells] of rows) {
      for (const cell of cells) t.deepEqual(await find({ [search]: cell }), [key], cell);
      t.deepEqual(await find({ 'ware.min.gewicht': cells[1], 'ware.max.gewicht': cells[1] }), [key]);
    }
    await (
      await office.open('/office/ware/2002')
    ).submit({ gewicht: rows[0][2], mass: rows[1][2], preis: rows[0][1] });
    const [stored] = await office.query('select gewicht, mass, preis from ware where nr = 2002');
    t.deepEqual(Object.values(stored).map(Number), [1.234, 1234, 1234.5]);
  });

test('a field shows a decimal comma, keeps what nobody touched, and gives back what was typed', async (t) => {
  const office = await open(t);
  const stored = async () =>
    Object.values((await office.query('select gewicht, mass from ware where nr = 2001'))[0]).map(Number);
  const page = await office.open('/office/ware/2001');
  t.like(page.values, { preis: '1234,50', gewicht: '1,234', mass: '1,234', menge: '1234' });
  await page.submit({ name: 'Beil' });
  t.deepEqual(await stored(), [1.234, 1.234]);
  let again = await office.open('/office/ware/2001');
  for (const fault of [{ menge: 'x' }, { menge: '1', SecurityID: 'alt' }]) {
    again = await again.submit({ gewicht: '1.234', mass: '1.234', ...fault });
    t.like(again.values, { gewicht: '1.234', mass: '1.234' });
  }
  await again.submit();
  t.deepEqual(await stored(), [1234, 1234]);
});

test('an export is the same in each language, and imports as no change', async (t) => {
  const options = { tables: { kurs: tables.kurs } };
  const [office, english] = [await open(t, { ...options, translations: german }), await open(t, options)];
  const before = await dump(office);
  for (const table of ['ware', 'kauf', 'kurs']) {
    const { text } = await office.open(`/office/${table}/-/tool/export`);
    t.is(text, (await english.open(`/office/${table}/-/tool/export`)).text);
    const preview = await (
      await office.open(`/office/${table}/-/tool/import`)
    ).submit({ file: new File([text], 'a.csv') }, 'preview');
    t.regex(preview.words, /Neue Zeilen: 0\. Geändert: 0\. Unverändert: [12]\. Fehlerhaft: 0/);
  }
  t.deepEqual(await dump(office), before);
});

test('a locale or a translation that cannot be used is refused at the start', async (t) => {
  for (const [options, message] of [
    [{ locale: 'de_DE' }, /"locale" is a language tag/],
    [{ locale: 'xx' }, /"locale" is a language tag/],
    [{ translations: { Save: 1 } }, /the translation of "Save" is a text/],
  ])
    await t.throwsAsync(admin('file:none.db', { guard: true, ...options }), { message });
});

test('an amount that has a text field, and one for many rows, are typed as the locale writes them', async (t) => {
  const schema = `create table konto (nr ${KEY}, stand ${onPostgres ? 'money' : 'number'}, zins numeric(8,3));
    insert into konto values (1, 1234.25, 1)`;
  const office = await openOffice(t, { translations: german }, { schema });
  const shown = async () => (await office.open('/office/konto')).rows()[0].filter(Boolean);
  t.deepEqual(await shown(), ['1', '1.234,25', '1,000']);
  const page = await office.open('/office/konto/1');
  t.is(page.values.stand, '1234,25');
  await page.submit({ stand: '2.500' });
  const list = await office.open('/office/konto');
  const tick = elements(list.text, 'input').find(({ type, value }) => type === 'checkbox' && value === '1');
  const edit = await office.open(`/office/konto/-/tool/edit?${tick.name}=1`);
  t.regex((await edit.submit({ 'baton.set.zins': 1, zins: '1.234' }, 'run')).words, /1 Zeile gespeichert/);
  t.deepEqual(await shown(), ['1', onPostgres ? '2.500,00' : '2.500', '1.234,000']);
});
