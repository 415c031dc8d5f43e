import { createReadStream, readFileSync, statSync } from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { FileField, TextField, UploadedFile, ValidationError } from 'koa-baton/forms';
import { testEachHost, testEachServer } from '../support/hosts.js';
import { seeded } from '../support/seeds.js';
import { control, elements, encoders, openForm, secret, visit, withForm } from './support/site.js';
import { emptied, filesIn, part, scratchFolder, until } from './support/uploads.js';

const file = (content, name = 'a.txt', type = 'text/plain') => new File([content], name, { type });
const describe = (each) => each && { ...each.toJSON(), content: readFileSync(each.path, 'utf8') };
const as = 'multipart';

async function uploader(t, start, actions, settings) {
  const uploadFolder = scratchFolder(t);
  const Pages = withForm(() => ({
    uploadFolder,
    fields: [
      new FileField('Photo', { maxSize: 1000 }),
      new FileField('Papers', { maxSize: 2 ** 22, maxFiles: 2, accept: ['.PDF', 'text/*'] }),
      new FileField('Locked', { disabled: true }),
      new TextField('Title', { maxLength: 5 }),
    ],
    actions: actions ?? {
      save: ({ Photo, Papers }) => ({
        Photo: describe(Photo),
        Papers: Papers.map(describe),
        kept: filesIn(uploadFolder).length,
      }),
    },
  }));
  const send = await start({ rules: { pages: Pages }, secret, ...settings });
  return { ...(await visit(send, '/pages/edit')), uploadFolder };
}

testEachHost('files reach the action on disk, and are gone after it', async (t, start) => {
  const { page, post, uploadFolder } = await uploader(t, start);
  t.is(elements(page.text, 'form')[0].enctype, 'multipart/form-data');
  const large = 'é\r\n--'.repeat(500_000);
  const response = await post(
    {
      Photo: file('x'.repeat(1000), '写真.png', 'image/png'),
      Papers: [file(large), file('', 'b.pdf', 'application/pdf')],
      Locked: file('x'),
      Other: file('x'),
    },
    { as },
  );
  const { Photo, Papers, kept } = response.json();
  t.deepEqual(Photo, { name: '写真.png', type: 'image/png', size: 1000, content: 'x'.repeat(1000) });
  t.true(Papers[0].content === large);
  t.deepEqual([Papers[1].size, kept, emptied(uploadFolder)], [0, 3, true]);
});

testEachHost('a file input that was left empty is no file', async (t, start) => {
  const { post } = await uploader(t, start);
  t.deepEqual((await post({ Photo: file('', '', 'application/octet-stream') }, { as })).json(), {
    Photo: null,
    Papers: [],
    kept: 0,
  });
});

testEachHost("the client's name for a file is never its path", async (t, start) => {
  const save = ({ Photo }) => [
    Photo instanceof UploadedFile,
    Photo.name,
    Photo.path,
    statSync(Photo.path).mode & 0o777,
  ];
  const { post, uploadFolder } = await uploader(t, start, { save });
  const names = {
    '../../up.txt': 'up.txt',
    '/abs/up.txt': 'up.txt',
    'C:\\dir\\up.txt': 'up.txt',
    '..': 'file',
    'a\u202egpj.exe': 'agpj.exe',
    [`${'a'.repeat(300)}.txt`]: `${'a'.repeat(251)}.txt`,
  };
  for (const [sent, shown] of Object.entries(names)) {
    const [isUpload, name, where, mode] = (await post({ Photo: file('x', sent) }, { as })).json();
    t.deepEqual([isUpload, name, mode], [true, shown, 0o600]);
    t.regex(path.relative(uploadFolder, where), /^baton-upload-\w+\/0$/);
  }
});

testEachHost(
  'a file that the action moves is kept, and one that it streams back lasts until it is sent',
  async (t, start) => {
    const target = path.join(scratchFolder(t), 'new/folder/kept');
    const { post, uploadFolder } = await uploader(t, start, {
      keep: ({ Photo }) => Photo.moveTo(target),
      echo: ({ Photo }) => createReadStream(Photo.path),
    });
    t.is((await post({ Photo: file('kept') }, { as })).status, 303);
    t.is(readFileSync(target, 'utf8'), 'kept');
    t.is((await post({ Photo: file('echoed'), action_echo: '1' }, { as })).text, 'echoed');
    t.true(await until(() => emptied(uploadFolder)));
  },
);

testEachHost('no refusal or error leaves a temporary file', async (t, start) => {
  const actions = {
    save: () => 'saved',
    crash: () => Promise.reject(new Error('down')),
    refuse: () => Promise.reject(new ValidationError('No.')),
  };
  const { send, token, cookie, uploadFolder } = await uploader(t, start, actions, {
    limits: { fields: 20, body: 5000 },
  });
  const cases = [
    [500, { action_crash: '1' }],
    [422, { action_refuse: '1' }],
    [400, { action_other: '1' }],
    [422, { Title: 'too long' }],
    [422, { Papers: file('x', 'a.exe', 'application/x-msdownload') }],
    [403, { SecurityID: 'wrong' }],
    [403, { SecurityID: undefined }],
    [413, { Photo: file('x'.repeat(1001)) }],
    [413, { Photo: [file('1'), file('2')] }],
    [413, { Papers: Array(9).fill(file('x')) }],
    [413, { Papers: file(Buffer.alloc(2 ** 24)) }],
    [413, { Title: 'x'.repeat(5001) }],
    [413, { a: 'x'.repeat(3000), b: 'x'.repeat(3000) }],
    [413, { a: Array(20).fill('') }],
    [413, { Other: Array(20).fill(file('')) }],
  ];
  for (const [status, fields] of cases) {
    const { type, body } = await encoders.multipart({ Photo: file('first'), SecurityID: token, ...fields });
    const response = await send('/pages/edit', {
      body,
      headers: { cookie, 'content-type': type, connection: 'keep-alive' },
    });
    t.deepEqual([response.status, emptied(uploadFolder)], [status, true], Object.keys(fields).join());
  }
});

testEachHost('a file over its limit brings the form back with what was typed after it', async (t, start) => {
  const { post } = await uploader(t, start);
  const { status, text } = await post(
    { Photo: file('x'.repeat(200_000)), Papers: file('fine'), Title: 'typed' },
    { as },
  );
  t.deepEqual([status, control(text, 'Title').value], [413, 'typed']);
  t.regex(text, /Photo-error">Choose a file of at most 1000 bytes[^]*Choose the file again/);
});

testEachHost('an action that skips validation never gets a file that was cut short', async (t, start) => {
  const { post } = await uploader(t, start, { draft: { validate: false, run: (data) => Object.keys(data) } });
  t.deepEqual((await post({ Photo: file('x'.repeat(1001)) }, { as })).json(), ['Papers', 'Title']);
});

testEachServer('a client that hangs up leaves no file and no error', async (t, start) => {
  const { send, cookie, token, uploadFolder } = await uploader(t, start);
  // Koa prints a line of its own for a broken connection.
  send.server.on('request', ({ socket }) => socket.removeAllListeners('error').on('error', () => {}));
  const socket = net.connect(send.port, '127.0.0.1').on('error', () => {});
  socket.write(
    `POST /pages/edit HTTP/1.1\r\nHost: localhost\r\nCookie: ${cookie}\r\nContent-Type: multipart/form-data; boundary=B\r\nContent-Length: 99999\r\n\r\n`,
  );
  socket.write(
    `${part('SecurityID')}${token}\r\n${part('Photo', 'a')}whole\r\n${part('Papers', 'b')}${'half'.repeat(99)}`,
  );
  t.true(await until(() => filesIn(uploadFolder).length === 2));
  socket.destroy();
  t.true(await until(() => emptied(uploadFolder)));
  t.deepEqual(send.log, []);
});

test('a body that is cut or damaged anywhere is answered, and leaves nothing', async (t) => {
  const uploadFolder = scratchFolder(t);
  const { send, cookie, token } = await openForm(() => ({
    uploadFolder,
    fields: [new FileField('Photo'), new TextField('Title')],
  }));
  const whole = `${part('Title')}T\r\n${part('Photo', 'a')}content\r\n${part('Other', 'b')}more\r\n${part('Last')}L\r\n--B--\r\n`;
  const headers = { cookie, 'x-securityid': token, 'content-type': 'multipart/form-data; boundary=B' };
  const statusOf = async (body) => (await send('/pages/edit', { body, headers })).status;
  for (let length = 0; length < whole.length - '--\r\n'.length; length++)
    t.deepEqual(
      [await statusOf(whole.slice(0, length)), emptied(uploadFolder)],
      [400, true],
      JSON.stringify(whole.slice(0, length)),
    );

  const scraps = fc.constantFrom(
    '',
    '\r\n',
    '\r\n\r\n',
    '\r\n--B',
    '\r\n--B\r\n',
    '\r\n--B--',
    '"',
    ';',
    '\0',
    '; charset=x',
    '\r\nContent-Type: text/plain; charset=nope',
  );
  const survives = async (at, cut, scrap) =>
    (await statusOf(whole.slice(0, at) + scrap + whole.slice(at + cut))) < 500 && emptied(uploadFolder);
  await fc.assert(fc.asyncProperty(fc.nat(whole.length), fc.nat(60), scraps, survives), seeded(400));
});

testEachServer(
  'a file for no field that takes input is ignored, and fills no required one',
  async (t, start) => {
    const uploadFolder = scratchFolder(t);
    const pages = withForm(() => ({
      uploadFolder,
      fields: [
        new FileField('Photo', { required: true }),
        new FileField('Shown', { readonly: true }),
        new FileField('Locked', { disabled: true }),
        new TextField('Title'),
      ],
      actions: { save: (data) => [Object.keys(data), filesIn(uploadFolder).length] },
    }));
    const { post } = await visit(await start({ rules: { pages }, secret }), '/pages/edit');
    const others = { photo: file('x'), Shown: file('x'), Locked: file('x'), Title: 'typed' };
    t.deepEqual((await post({ ...others, Photo: file('x') }, { as })).json(), [['Photo', 'Title'], 1]);
    const { status, text } = await post(others, { as });
    t.deepEqual([status, control(text, 'Title').value], [422, 'typed']);
  },
);
