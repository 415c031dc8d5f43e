import test from 'ava';
import { CheckboxField, DateField, DateTimeField, DecimalField, TextField } from 'koa-baton/forms';
import { editor } from './support/editor.js';
import { control } from './support/site.js';

/** Each case is what is sent, and the value that the action gets or a pattern for the message. */
const reads = test.macro(async (t, Field, { stored, ...options }, cases) => {
  for (const [X, expected] of cases) {
    const { open, saves } = editor({ X: stored }, () => [new Field('X', options)]);
    const answer = await (await open()).post({ X }, { as: 'json' });
    if (expected instanceof RegExp) t.regex(answer.text, expected, String(X));
    else t.is(saves[0]?.data.X, expected, `${X}: ${answer.text}`);
  }
});

/** Each case is a stored value, and the type and the value of its control. */
const shows = test.macro(async (t, Field, options, cases) => {
  for (const [X, ...expected] of cases) {
    const { type, value } = control((await editor({ X }, () => [new Field('X', options)]).open()).text, 'X');
    t.deepEqual([type, value], expected);
  }
});

test('a decimal keeps every digit', reads, DecimalField, {}, [
  ['0.12345678901234567890', '0.12345678901234567890'],
  ['-9007199254740993', '-9007199254740993'],
  ['1.234,50', '1234.50'],
  ['007', '7'],
  ['.5', '0.5'],
  ['-0', '0'],
  ['١٢٫٥', '12.5'],
  [1e-7, '0.0000001'],
  [' ', null],
  ['1,234', /thousands or decimals/],
  ['1e3', /Enter a number/],
  [2 ** 60, /as text/],
]);

test(
  'a decimal is filled up to its scale, and never rounded',
  reads,
  DecimalField,
  { precision: 4, scale: 2 },
  [
    ['1', '1.00'],
    ['0,5', '0.50'],
    ['99.9900', '99.99'],
    ['1.005', /at most 2 decimal places/],
    ['1.500', /at most 2 decimal places/],
    ['100', /too large/],
  ],
);

test('bounds are exact beyond 2^53', reads, DecimalField, { scale: 0, min: '-0.5', max: 2n ** 63n - 1n }, [
  ['9223372036854775807', '9223372036854775807'],
  ['9223372036854775808', /9223372036854775807 or less/],
  ['0', '0'],
  ['-1', /-0.5 or more/],
  ['1.5', /whole number/],
]);

test('a stored decimal is shown in full', shows, DecimalField, { scale: 2 }, [
  [1.5, 'text', '1.50'],
  [0.125, 'text', '0.125'],
  [2n ** 60n, 'text', '1152921504606846976'],
  ['n/a', 'text', 'n/a'],
]);

test('a time with no zone is taken as it reads', reads, DateTimeField, { min: '2000-01-01 08:00' }, [
  ['2030-03-31T02:30', '2030-03-31T02:30:00'],
  ['2030-12-31 18:30:05.123456', '2030-12-31T18:30:05.123456'],
  ['2000-01-01T08:00', '2000-01-01T08:00:00'],
  ['', null],
  ['2000-01-01T07:59:59', /08:00 or later/],
  ['2030-12-31T18:30Z', /without a time zone/],
  ...['2030-12-31', '2030-02-30T10:00', '2030-01-01T24:00', 'noon'].map((each) => [
    each,
    /real date and a time/,
  ]),
]);

test(
  'a time keeps the separator of the stored text',
  reads,
  DateTimeField,
  { stored: '2009-01-01 00:00:00' },
  [['2030-12-31T18:30', '2030-12-31 18:30:00']],
);

test('a time over a stored instant is read in UTC', reads, DateTimeField, { stored: new Date(0) }, [
  ['2030-12-31T18:30', '2030-12-31T18:30:00.000Z'],
]);

test('a time in a zone is an instant', reads, DateTimeField, { timeZone: 'Europe/Berlin' }, [
  ['2030-01-01T00:30', '2029-12-31T23:30:00.000Z'],
  ['2030-07-01T12:00:00.5', '2030-07-01T10:00:00.500Z'],
  ['2030-07-01T12:00-03:30', '2030-07-01T15:30:00.000Z'],
  ['2030-10-27T02:30', '2030-10-27T00:30:00.000Z'],
  ['2030-03-31T02:30', /clocks skip that time/],
]);

test('a stored time is shown on the clock of the zone', shows, DateTimeField, { timeZone: 'Asia/Kolkata' }, [
  [new Date('2030-01-01T20:00Z'), 'datetime-local', '2030-01-02T01:30'],
  ['2030-01-01 20:00:05.123456+00', 'datetime-local', '2030-01-02T01:30:05.123'],
  ['2030-01-01 20:00:05', 'datetime-local', '2030-01-01T20:00:05'],
  [null, 'datetime-local', ''],
  ['infinity', 'text', 'infinity'],
]);

test(
  'a Date at local midnight shows its day in the zone',
  shows,
  DateField,
  { timeZone: 'Pacific/Auckland' },
  [
    [new Date('2030-01-01T00:00+13:00'), 'date', '2030-01-01'],
    ['2030-01-01 23:00', 'date', '2030-01-01'],
  ],
);

test('nullable text is null when it is empty', reads, TextField, { nullable: true, stored: 'a' }, [
  ['', null],
  [' ', ' '],
]);

test('a nullable box has three values', reads, CheckboxField, { nullable: true }, [
  ['1', true],
  ['0', false],
  ['', null],
]);

test('No fills a required box that is nullable', reads, CheckboxField, { nullable: true, required: true }, [
  ['0', false],
  ['', /required/],
]);

test('an option that cannot work is refused by name', (t) => {
  for (const [Field, options, message] of [
    [DateField, { timeZone: 'Mars/Olympus' }, /"timeZone" is a name such as/],
    [DateTimeField, { min: 'today' }, /a bound is written as/],
    [DecimalField, { scale: -1 }, /"scale"/],
    [DecimalField, { scale: 3, precision: 2 }, /"precision"/],
    [DecimalField, { max: '1,5' }, /a bound is a number/],
  ])
    t.throws(() => new Field('X', options), { name: 'BatonError', message });
});
