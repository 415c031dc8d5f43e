import test from 'ava';
import fc from 'fast-check';
import {
  CheckboxField,
  DateField,
  DropdownField,
  EmailField,
  FileField,
  HiddenField,
  NumberField,
  NumericField,
  PasswordField,
  TextareaField,
  TextField,
  TreeDropdownField,
  TreeMultiselectField,
} from 'koa-baton/forms';
import { seeded } from '../support/seeds.js';
import { control, elements, groups, openForm } from './support/site.js';

const ajax = { 'x-requested-with': 'XMLHttpRequest' };

/** Each case is what is sent, and the value that the action gets or a pattern for the message. */
const reads = (encodings) =>
  test.macro(async (t, Field, options, cases) => {
    const { post } = await openForm(() => ({ fields: [new Field('X', options)] }));
    for (const as of encodings) {
      for (const [sent, expected] of cases) {
        const response = await post({ X: sent }, { as, headers: ajax });
        const note = `${JSON.stringify(sent)} as ${as}: ${response.text}`;
        t.is(response.status, expected instanceof RegExp ? 422 : 200, note);
        if (expected instanceof RegExp) t.regex(response.json().errors[0].message, expected, note);
        else t.deepEqual(response.json(), { X: expected }, note);
      }
    }
  });
const inAnyBody = reads(['urlencoded', 'multipart', 'json']);
const inJson = reads(['json']);

test('text arrives as typed, in any script, on one line', inAnyBody, TextField, {}, [
  [' Zoë 李 مرحبا 👍 a+b&c=%20 ', ' Zoë 李 مرحبا 👍 a+b&c=%20 '],
  ['0', '0'],
  [undefined, ''],
  ['a\r\nBcc: x', /single line/],
  ['a\0', /NUL/],
  [['a', 'b'], /single value/],
]);

test('JSON text may be a number but no object, and is made well-formed', inJson, TextField, {}, [
  [7, '7'],
  [null, ''],
  [{ $ne: '' }, /single value/],
  ['\ud800', '\ufffd'],
]);

test('blank text does not fill a required field', inAnyBody, TextField, { required: true }, [
  [undefined, /X is required/],
  ['', /required/],
  [' \t\u3000', /required/],
  ['0', '0'],
]);

test('lengths count characters', inAnyBody, TextField, { minLength: 2, maxLength: 3 }, [
  ['👍👍👍', '👍👍👍'],
  ['abcd', /at most 3/],
  ['👍', /at least 2/],
  ['', ''],
]);

test('a line break is one character, however it was sent', inAnyBody, TextareaField, { maxLength: 5 }, [
  ['a\r\nb\r\nc', 'a\nb\nc'],
  ['a\rb\n', 'a\nb\n'],
  ['a\r\nb\r\ncd', /at most 5/],
]);

test('an e-mail address is trimmed, and may be in any script', inAnyBody, EmailField, {}, [
  [' Kim+x@Example.com\t', 'Kim+x@Example.com'],
  ["o'neil@a.b-c.ie", "o'neil@a.b-c.ie"],
  ['用户@例子.广告', '用户@例子.广告'],
  ['  ', ''],
  ...[
    'kim',
    'kim@',
    '@a.com',
    'kim@example',
    'a b@c.de',
    'a@b.de, c@d.de',
    'a..b@c.de',
    'a@-b.de',
    '<a@b.de>',
    'a@b.de\nBcc: c@d.de',
    `${'a'.repeat(9999)}@b.de`,
  ].map((each) => [each, /e-mail address/]),
]);

test('a password keeps its spaces', inAnyBody, PasswordField, {}, [[' a b ', ' a b ']]);
test('a hidden field carries text', inAnyBody, HiddenField, {}, [
  ['7', '7'],
  [['1', '2'], /single value/],
]);

test('a number is read as people write it', inAnyBody, NumericField, {}, [
  [' 12 ', 12],
  ['0', 0],
  ['-0', 0],
  ['007', 7],
  ['+1.5', 1.5],
  ['−3', -3],
  ['.5', 0.5],
  ['12,5', 12.5],
  ['0,125', 0.125],
  ['1.234', 1.234],
  ['1 234', 1234],
  ['1\u202f234,567', 1234.567],
  ["1'234.5", 1234.5],
  ['1,234.50', 1234.5],
  ['1.234,50', 1234.5],
  ['1,234,567', 1234567],
  ['12,34,567', 1234567],
  ['１２．５', 12.5],
  ['١٢٫٥', 12.5],
  ['४२', 42],
  ['𝟡', 9],
  ['', null],
  [' ', null],
  [undefined, null],
]);

test('a number that could be two, or is none, gets a message', inAnyBody, NumberField, {}, [
  ...['1,234', '-12,345', '1234,567', '１，２３４'].map((each) => [each, /thousands or decimals/]),
  ...[
    '12abc',
    '0x10',
    '1e3',
    'Infinity',
    'NaN',
    '1 2',
    '1,2,3',
    '1.2.3',
    '--1',
    '-',
    '.',
    '²',
    '½',
    '9'.repeat(500),
  ].map((each) => [each, /Enter a number/]),
  ['9007199254740993', /too large/],
]);

test('a number in JSON is taken as it is', inJson, NumericField, {}, [
  [1.234, 1.234],
  [1e-7, 1e-7],
  [true, /Enter a number/],
]);

test(
  'a number keeps to its bounds, and 0 fills a required field',
  inAnyBody,
  NumericField,
  { integer: true, min: 0, max: 9999, required: true },
  [
    ['0', 0],
    ['9999', 9999],
    ['2.0', 2],
    ['-1', /0 or more/],
    ['10000', /9999 or less/],
    ['1.5', /whole/],
    ['1.000', /whole/],
    ['', /required/],
  ],
);

test('a stored number that is sent back unchanged stays the same number', async (t) => {
  let value;
  const { send, post } = await openForm(() => ({ fields: [new NumericField('X', { value })] }));
  const numbers = fc.double({ min: -Number.MAX_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER, noNaN: true });
  const comesBack = async (number) => {
    value = number;
    const shown = control((await send('/pages/edit')).text, 'X').value;
    return (await post({ X: shown })).json().X === number;
  };
  await t.notThrowsAsync(fc.assert(fc.asyncProperty(numbers, comesBack), seeded(100)));
});

test('a date is a real day in one order', inAnyBody, DateField, { min: '2000-01-01', max: '2030-12-31' }, [
  [' 2024-02-29 ', '2024-02-29'],
  ['２０２４-０２-２９', '2024-02-29'],
  ['', null],
  ...['2023-02-29', '2024-13-01', '03/04/2024', '2024-1-1', '2024-01-01T00:00:00Z', 'today'].map((each) => [
    each,
    /real date/,
  ]),
  ['1999-12-31', /2000-01-01 or later/],
  ['2031-01-01', /2030-12-31 or earlier/],
]);

test('a box that is not sent is false', inAnyBody, CheckboxField, { value: true }, [
  [undefined, false],
  ['1', true],
  ['on', true],
  [true, true],
  ['0', false],
  [false, false],
  [['0', '1'], true],
  ['maybe', /yes or no/],
]);

test('a required box must be ticked', inAnyBody, CheckboxField, { required: true }, [
  [undefined, /required/],
  ['1', true],
]);

test('a choice that was not offered is invalid', inAnyBody, DropdownField, { source: { gk: 'Goalkeeper' } }, [
  ['gk', 'gk'],
  ['', null],
  ...['GK', 'Goalkeeper', 'constructor', '__proto__'].map((each) => [each, /one of the options/]),
  [['gk', 'gk'], /single value/],
]);

test(
  'a choice keeps its type, and a disabled one is not on offer',
  inAnyBody,
  DropdownField,
  { required: true, source: async () => [0, { id: 1, title: 'One', disabled: true }] },
  [
    ['0', 0],
    ['1', /one of the options/],
    ['', /required/],
  ],
);

test('choices may be a Map', inAnyBody, DropdownField, { source: new Map([[2, 'Two']]) }, [['2', 2]]);

test('a tree takes one node that its source finds', inAnyBody, TreeDropdownField, { source: groups }, [
  ['4', 4],
  ['0', 0],
  ['', null],
  ['99', /from the tree/],
  [['1', '2'], /single value/],
]);

test(
  'a multiple tree takes only nodes that its source finds',
  inAnyBody,
  TreeMultiselectField,
  { source: groups },
  [
    [
      ['3', '0', '3'],
      [3, 0],
    ],
    ['2', [2]],
    [undefined, []],
    [['1', '99'], /from the tree/],
    [['1', 'a\0'], /NUL/],
  ],
);

test(
  'a source that finds too much does not widen the choice',
  inAnyBody,
  TreeMultiselectField,
  { source: { ...groups, find: () => groups.find(['1', '2']) } },
  [
    ['1', [1]],
    [['7', '8'], /from the tree/],
  ],
);

test('no body can pose as an uploaded file', inJson, FileField, {}, [
  [{ path: '/some/file', name: 'a', size: 1 }, /Send a file/],
  ['/some/file', /Send a file/],
  ['', null],
]);

test(
  "a field's own check sees the parsed value, and never an empty one",
  inAnyBody,
  NumericField,
  { validate: async (number) => number % 2 !== 1 && 'Odd ones only.' },
  [
    [' 3', 3],
    ['4', /^Odd ones only\.$/],
    ['', null],
  ],
);

test('stored values are shown in their controls', async (t) => {
  const data = {
    Count: 0,
    Day: new Date('2026-03-04T23:00:00Z'),
    Stamp: '2026-03-04 10:00',
    On: 1,
    Off: 0,
    Size: 2,
    Secret: 'hash',
    Empty: null,
  };
  const { page } = await openForm(() => ({
    data,
    fields: [
      new NumericField('Count'),
      new DateField('Day'),
      new DateField('Stamp'),
      new CheckboxField('On'),
      new CheckboxField('Off', { value: true }),
      new DropdownField('Size', { source: [1, 2] }),
      new PasswordField('Secret'),
      new TextField('Empty', { value: 'default' }),
      new TextField('Absent', { value: 'default' }),
      new TextField('constructor'),
    ],
  }));
  const values = ['Count', 'Day', 'Stamp', 'Empty', 'Absent', 'constructor'].map(
    (name) => control(page.text, name).value,
  );
  t.deepEqual(values, ['0', '2026-03-04', '2026-03-04', '', 'default', '']);
  t.deepEqual(
    ['On', 'Off'].map((name) => control(page.text, name).checked),
    [true, undefined],
  );
  t.deepEqual(elements(page.text, 'option'), [{ value: '' }, { value: '1' }, { value: '2', selected: true }]);
  t.false(page.text.includes('hash'));
});

test('no stored value is left out of the form, from where a save would erase it unseen', async (t) => {
  const many = Array.from({ length: 1001 }, (_, id) => ({ id, title: 'x' }));
  const { page, post } = await openForm(() => ({
    data: {
      Site: new URL('https://club.example/'),
      Price: { toString: () => '1.50' },
      Groups: many,
      Size: 1,
    },
    fields: [
      new TextField('Site'),
      new NumericField('Price'),
      new TreeMultiselectField('Groups', { source: { ...groups, find: () => many } }),
      new DropdownField('Size', { required: true, source: [{ id: 1, title: 'Sold out', disabled: true }] }),
    ],
  }));
  t.deepEqual(
    [control(page.text, 'Site').value, control(page.text, 'Price').value],
    ['https://club.example/', '1.50'],
  );
  t.is(elements(page.text, 'input').filter(({ name }) => name === 'Groups').length, 1001);
  t.deepEqual(elements(page.text, 'option'), [{ value: '1', selected: true }]);

  const sent = { Site: { toString: 1 }, Groups: many.map(({ id }) => id) };
  const refused = await post(sent, { as: 'json', headers: { accept: 'text/html' } });
  t.deepEqual(
    [refused.status, control(refused.text, 'Site').value, control(refused.text, 'Groups')],
    [422, '', undefined],
  );
});

test("a tree's endpoint gives levels and matches, and no other member of a node", async (t) => {
  const { send } = await openForm(() => ({ fields: [new TreeDropdownField('Group', { source: groups })] }));
  const tree = async (query) => (await send(`/pages/edit/field/Group/tree?format=json${query}`)).json();
  const ids = async (query) => (await tree(query)).children.map(({ id }) => id);
  t.deepEqual(await tree('&ID=0'), { children: [{ id: 6, title: 'Guests', hasChildren: false }] });
  t.deepEqual(
    [await ids(''), await ids('&ID='), await ids('&ID=99'), await ids('&search=+coach+')],
    [[0, 1, 5], [0, 1, 5], [], [2, 4]],
  );
  for (const path of [
    'field/Group',
    'field/Group/parse',
    'field/Group/tree/more',
    'field/Nope/tree',
    'field',
    'handleField',
  ])
    t.is((await send(`/pages/edit/${path}`)).status, 404, path);
});
