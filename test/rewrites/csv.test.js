import { createReadStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import test from 'ava';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { BatonError } from 'koa-baton';
import { InvalidRewriteError } from 'koa-baton/rewrites';
import { exported, newStore, post, table, temporaryFolder } from './support/database.js';

const load = (store, text, options) => store.importCSV(Buffer.from(text), options);
const byteByByte = (file) => Readable.from([...Buffer.from(file)].map((byte) => Buffer.of(byte)));

const CLEAN = 'path,target,redirect\ncafé,menu/€5,301\nsale,"offers/a,b",302\nabout,pages/1,\n';
const ROWS = ['about > pages/1', 'café 301 menu/€5', 'sale 302 offers/a,b'];
const separated = (delimiter) => CLEAN.replace(/,(?!b)/g, delimiter);

const reads = test.macro({
  title: (how) => `a file ${how} reads as a clean one does`,
  async exec(t, file) {
    const store = await newStore(t);
    await load(store, file, { scope: 'whole' });
    await store.importCSV(byteByByte(file), { scope: 'streamed' });
    t.deepEqual(await table(store, { scope: 'whole' }), ROWS);
    t.deepEqual(await table(store, { scope: 'streamed' }), ROWS);
  },
});

test.serial('with a byte-order mark', reads, `\ufeff${CLEAN}`);
test.serial(
  'in UTF-16 with tabs',
  reads,
  iconv.encode(separated('\t').replaceAll('\n', '\r\n'), 'utf-16le', { addBOM: true }),
);
test.serial('in big-endian UTF-16', reads, iconv.encode(CLEAN, 'utf-16be', { addBOM: true }));
test.serial('in UTF-16 with no mark', reads, iconv.encode(CLEAN, 'utf-16le'));
test.serial('in Windows-1252', reads, iconv.encode(CLEAN, 'windows-1252'));
test.serial('with semicolons', reads, separated(';'));
test.serial('with a sep= line', reads, `sep=;\r\n${separated(';')}`);
test.serial('with old Mac line ends and none at the end', reads, CLEAN.trim().replaceAll('\n', '\r'));
test.serial(
  'with headers in another case and spelling',
  reads,
  CLEAN.replace(/.*/, ' Old URL ,NEW_URL,Status Code'),
);
test.serial('with empty rows', reads, `\n,,\n${CLEAN.replaceAll('\n', '\n\n,,\n')}`);
test.serial('with a title row', reads, `Redirects; "spring", 2026\n\n${CLEAN}`);
test.serial('with padded cells and empty columns', reads, separated(' , ').replaceAll('\n', ',,\n'));
test.serial(
  'with full URLs as the source',
  reads,
  CLEAN.replace('café', 'https://example.com/caf%C3%A9/').replace('sale', 'HTTP://example.com:8080/sale'),
);
test.serial(
  'with statuses as numbers or words',
  reads,
  CLEAN.replace('301', '301.0').replace('302', 'Temporary'),
);
test.serial('with a status in scientific format', reads, CLEAN.replace('301', '3.01E+02'));
test.serial('that was pasted after itself', reads, `${CLEAN}\ufeff${CLEAN}`);

const rejects = test.macro({
  title: (what) => `${what} stops the import and leaves the table as it was`,
  async exec(t, file, message) {
    const store = await newStore(t);
    await store.setPath(post(7, 'taken'));
    await store.set({ path: 'back', target: 'forth', redirect: 301 });
    await t.throwsAsync(load(store, file), { instanceOf: InvalidRewriteError, message });
    t.deepEqual(await table(store), ['back 301 forth', 'taken > posts/show/7']);
    t.like(await load(store, CLEAN), { added: 3 });
  },
});

const HEAD = 'path,target,redirect,type,id\r\nback,elsewhere,301\r\n';
test.serial(
  'a fragment in a path',
  rejects,
  `Title\r\n\r\n${HEAD}\r\nhttps://example.com/a#b,c,301`,
  /^line 6: .* has a fragment/,
);
test.serial(
  'a bad row after a cell of two lines',
  rejects,
  'from,to,note\r\na,b,"x\r\ny"\r\nc,,',
  /^line 4: the target is empty/,
);
test.serial('an unknown status', rejects, `${HEAD}a,b,404`, /^line 3: a redirect is .* not 404/);
test.serial('an unquoted delimiter', rejects, 'from,to\na,b,c', /^line 2: "c" is in no column/);
test.serial('an open quote', rejects, `${HEAD}a,"b,301\nc,d,301\n`, /^line 3: a quote .* never closes/);
test.serial('a stray quote', rejects, `${HEAD}a,b"c,301\n`, /^line 3: a quote .* out of place/);
test.serial(
  'a path given twice',
  rejects,
  `${HEAD}a,b,301\n/a/,c,301`,
  /^line 4: the path "a" is also on line 3/,
);
test.serial(
  'an entity given two paths',
  rejects,
  `${HEAD}a,x,,post,1\nb,x,,post,1`,
  /^line 4: post 1 already has a path on line 3/,
);
test.serial('a type with no ID', rejects, `${HEAD}a,x,,post,`, /^line 3: the id is empty/);
test.serial(
  'an ID that a spreadsheet rounded',
  rejects,
  `${HEAD}a,x,,post,1.23457E+15`,
  /^line 3: .* rounded/,
);
test.serial('a clash', rejects, `${HEAD}taken,b,301`, /^line 3: the path "taken" belongs to post 7/);
test.serial('a self-redirect', rejects, `${HEAD}a,/a/,301`, /^line 3: .* itself/);
test.serial(
  'a self-redirect in full URLs',
  rejects,
  `${HEAD}http://example.com/a,https://example.com/a/,301`,
  /^line 3: .* itself/,
);
test.serial('a loop', rejects, `${HEAD}x,a,301\na,b,301\nb,c,\nc,a,302\ny,x,301`, /^line 6: .* loop/);
test.serial(
  'a loop through a stored row',
  rejects,
  'from,to\nforth,back',
  /^line 2: .* loop: "(back|forth)" →/,
);
test.serial(
  'a loop in full URLs',
  rejects,
  'from,to\nhttp://e.test/a,http://e.test/b\nhttp://e.test/b,http://e.test/a',
  /^line 3: .* loop/,
);
test.serial(
  'a target with a host and no scheme',
  rejects,
  `${HEAD}a,www.example.com/b,301`,
  /^line 3: .* may start with a host/,
);
test.serial("a formula's error", rejects, `${HEAD}#REF!,b,301`, /^line 3: .* formula/);
test.serial(
  'two columns of one meaning',
  rejects,
  'path,source,target\na,b,c',
  /^line 1: "path" and "source"/,
);
test.serial('a missing header', rejects, 'a,b\nc,d', /has no header/);
test.serial('a first row that could be taken for a title', rejects, '/a,b\n/c,/d', /^line 1: .* no header/);
test.serial('an unknown header', rejects, 'neu,alt\n/a,/b', /has no header/);
test.serial('an empty file', rejects, '', /is empty/);
test.serial('a workbook', rejects, 'PK\x03\x04\x14\0', /Save the sheet as CSV/);
test.serial(
  'a mix of encodings',
  rejects,
  Buffer.concat([Buffer.from(`${HEAD}é,a,301\n`), Buffer.from('è,b,301', 'latin1')]),
  /^line 4: .* not in utf-8/,
);
test.serial(
  'a double-byte code page',
  rejects,
  iconv.encode(`${HEAD}über,a,301`, 'gbk'),
  /^line 3: .* name its encoding/,
);
test.serial(
  'another code page',
  rejects,
  iconv.encode(`${HEAD}новости,a,301`, 'windows-1251'),
  /^line 3: .* name its encoding/,
);

test.serial('another code page is read when it is named', async (t) => {
  const store = await newStore(t);
  await load(store, iconv.encode('from,to\nновости,news', 'windows-1251'), { encoding: 'windows-1251' });
  t.deepEqual(await table(store), ['новости 301 news']);
  await t.throwsAsync(load(store, CLEAN, { encoding: 'klingon' }), {
    message: /no encoding named "klingon"/,
  });
});

test.serial(
  'a plain list of old and new URLs is a list of redirects, with or without a header',
  async (t) => {
    const store = await newStore(t);
    await load(store, 'Source;Destination\n/a;/b');
    await load(store, '/c,https://example.com/d');
    await load(store, 'ID,From,To,Type\n1,e,f,307');
    await load(store, 'from,to\ng,h', { redirect: null });
    t.deepEqual(await table(store), ['a 301 b', 'c 301 https://example.com/d', 'e 307 f', 'g > h']);
  },
);

test.serial("Magento's table reads as it is, and the result tells what happened", async (t) => {
  const store = await newStore(t);
  await store.set({ scope: '1', path: 'sale', target: 'x' });
  const file = `url_rewrite_id,entity_type,entity_id,request_path,target_path,redirect_type,store_id
    1,product,5,bag.html,catalog/product/view/id/5,0,1
    2,custom,0,sale,bag.html,302,1`;
  const result = { rows: 2, added: 1, changed: 1, encoding: 'utf-8', ignoredColumns: ['url_rewrite_id'] };
  t.deepEqual(await load(store, file), result);
  t.deepEqual(await load(store, file), { ...result, added: 0, changed: 0 });
  t.is(await store.pathOf({ type: 'product', id: 5, scope: '1' }), 'bag.html');
});

test.serial('an import moves an entity as setPath does, and leaves no chain in its history', async (t) => {
  const store = await newStore(t);
  for (const entry of [post(7, 'a'), post(7, 'b'), post(8, 'x'), post(8, 'y')]) await store.setPath(entry);
  await load(store, 'path,target,redirect,type,id\nc,p/7,,post,7.0\nolder,a,301,post,7\nx,p/8,,post,8');
  t.deepEqual(await table(store), ['a 301 c', 'b 301 c', 'c > p/7', 'older 301 c', 'x > p/8', 'y 301 x']);
});

test.serial('a long chain is no loop until it is closed', async (t) => {
  const store = await newStore(t);
  const chain = `from,to\n${Array.from({ length: 300 }, (_, n) => `p${n},p${n + 1}\n`).join('')}`;
  await t.throwsAsync(load(store, `${chain}p300,p0`), { message: /^line 302: .* loop: .*…/ });
  t.like(await load(store, chain), { added: 300 });
});

test.serial('a large file reports its progress, and its name and line when it is bad', async (t) => {
  const store = await newStore(t);
  const file = join(temporaryFolder(t), 'urls.csv');
  const text = `from,to\r\n${Array.from({ length: 9000 }, (_, n) => `old/café-${n},new/${n}\r\n`).join('')}`;
  writeFileSync(file, `${text}a#b,c\r\n`);
  t.is((await t.throwsAsync(store.importCSV(file), { message: /urls\.csv, line 9002: / })).line, 9002);
  t.is(await store.count(), 0);

  writeFileSync(file, text);
  const reports = [];
  await store.importCSV(file, { onProgress: (progress) => reports.push(progress) });
  const bytes = Buffer.byteLength(text);
  t.true(reports[0].phase === 'reading' && reports[0].rows < 9000 && reports[0].bytes < bytes);
  t.deepEqual(reports.at(-1), { phase: 'saving', rows: 9000, bytes, totalBytes: bytes });
  t.is((await exported(store)).split('\r\n').length, 9002);
});

test.serial('a source that cannot be read, or that breaks off, imports nothing', async (t) => {
  const store = await newStore(t);
  const missing = join(temporaryFolder(t), 'missing.csv');
  await t.throwsAsync(store.importCSV(missing), {
    instanceOf: BatonError,
    message: /Cannot read .*missing\.csv/,
  });
  await t.throwsAsync(store.importCSV(createReadStream(missing)), {
    instanceOf: BatonError,
    message: /ENOENT/,
  });
  await t.throwsAsync(store.importCSV(CLEAN), { message: /Buffer\.from/ });
  const broken = async function* () {
    yield CLEAN;
    throw new Error('aborted');
  };
  await t.throwsAsync(store.importCSV(broken()), { message: /aborted/ });
  t.is(await store.count(), 0);
});

test.serial('lookups and writes go on while an upload is slow', async (t) => {
  const store = await newStore(t);
  const slow = async function* () {
    yield 'from,to\na,b\n';
    await store.setPath(post(7, 'meanwhile'));
    t.is(await store.find('a'), null);
    yield 'c,d\n';
  };
  await store.importCSV(slow());
  t.deepEqual(await table(store), ['a 301 b', 'c 301 d', 'meanwhile > posts/show/7']);
});

test.serial('an export shows one moment, and can be filtered or abandoned', async (t) => {
  const store = await newStore(t);
  await load(store, `from,to\n${Array.from({ length: 2500 }, (_, n) => `m${n},x\n`).join('')}`);
  await store.setPath(post(7, 'a'));
  let text = '';
  for await (const piece of store.exportCSV()) {
    text += piece;
    await store.setPath(post(7, 'z'));
  }
  t.deepEqual(text.match(/.*post,7/g), ['/a,/posts/show/7,,,post,7']);
  for await (const piece of store.exportCSV()) if (piece) break;
  t.is(
    await exported(store, { type: 'post' }),
    '\ufeffpath,target,redirect,scope,type,id\r\n/a,/z,301,,post,7\r\n/z,/posts/show/7,,,post,7\r\n',
  );
});

test.serial('an export holds no formula, and imports back unchanged', async (t) => {
  const [store, copy] = [await newStore(t), await newStore(t)];
  const unit = fc.constantFrom(
    ...'=+-@\'",;|% /\\aé0.E#?😀\u0301\u200b\ufffd\u00a0',
    '%2F',
    '%20',
    'www.a.',
    '1E+5',
  );
  const text = fc.string({ unit, minLength: 1, maxLength: 5 });
  const entries = fc.record({ scope: text, type: text, id: text, path: text, target: text });
  const known = [
    { ...post('007', '=1+1'), scope: '@x', type: '-y', target: '+z' },
    post("'7", 'a;=1+1'),
    post('1.5E+10', '/'),
  ];
  for (const entry of known) await store.setPath(entry);
  await store.set({ path: 'out', target: 'https://example.com/a;b/?q="1,2";=1#é', redirect: 307 });
  for (const entry of fc.sample(entries, { seed: 5, numRuns: 500 })) {
    await store.setPath(entry).catch((error) => t.true(error instanceof InvalidRewriteError));
  }
  t.true((await store.count()) > 100);

  const file = await exported(store);
  t.deepEqual(
    parse(file, { bom: true })
      .flat()
      .filter((cell) => /^\s*[=+\-@]/.test(cell)),
    [],
  );
  t.notRegex(file, /\/[^,]*;=/);
  t.true(file.includes(",'007\r\n"));
  await load(copy, file);
  t.deepEqual(await copy.list({ limit: 1000 }), await store.list({ limit: 1000 }));
  t.like(await load(store, file), { added: 0, changed: 0 });
});
