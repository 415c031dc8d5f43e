import fc from 'fast-check';
import * as forms from 'koa-baton/forms';
import { groups } from './site.js';

const choices = [1, '1', 'a\nb', ' a ', true, false, 2n ** 60n, { id: 3, title: 'Left', disabled: true }];
const relations = { search: () => [], find: groups.find };

/** Every built-in field that takes input, with options that refuse much of what may be stored. */
const KINDS = [
  ['TextField', { maxLength: 3 }],
  ['TextField', { nullable: true }],
  ['TextareaField', {}],
  ['EmailField', {}],
  ['PasswordField', {}],
  ['HiddenField', {}],
  ['NumericField', {}],
  ['NumericField', { integer: true, min: 5 }],
  ['DecimalField', { precision: 4, scale: 2 }],
  ['DateField', { min: '2000-01-01' }],
  ['DateField', { timeZone: 'Pacific/Auckland' }],
  ['DateTimeField', {}],
  ['DateTimeField', { timeZone: 'America/New_York' }],
  ['CheckboxField', {}],
  ['CheckboxField', { nullable: true }],
  ['DropdownField', { source: choices }],
  ['TreeDropdownField', { source: groups }],
  ['TreeMultiselectField', { source: groups }],
  ['RelationField', { source: relations }],
  ['FileField', {}],
  ['ImageField', {}],
];

export const everyField = () => KINDS.map(([kind, options], at) => new forms[kind](`${kind}${at}`, options));

/** A record with the same value for each of those fields. */
export const recordOf = (value) => Object.fromEntries(KINDS.map(([kind], at) => [`${kind}${at}`, value]));

export const AWKWARD = [
  ...[null, undefined, '', ' ', 0, -0, 1, '1', 3, 99, true, false, 'maybe', NaN, 1e21, 1e-7, 2n ** 60n],
  ...['a\nb', '\r\na\r\nb\r', ' kim@example.com ', '用户@例子.广告', 'a\0b', '\ud800', `<&amp;"'>`],
  ...['0.12345678901234567890', '9007199254740993', '1,234', '2021-02-30', '2021-01-01 14:35:10'],
  ...['2021-01-01T14:35:00.120456+05:30', '2021-01-01T00:00:00.000400', new Date('2021-11-07T06:30:00Z')],
  ...[new Date(NaN), [], [1, 99], [{ id: 2 }], { a: 1 }, Buffer.from([0xff, 0, 1])],
];

const recent = fc.date({ min: new Date('1800-01-01'), max: new Date('2200-01-01'), noInvalidDate: true });

export const storedValue = fc.oneof(
  fc.constantFrom(...AWKWARD),
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...'\r\n\t 01.,-:Tae@<&"') }),
  fc.double(),
  fc.bigInt(),
  fc.date(),
  recent,
  recent.map((date) => date.toISOString().replace('T', ' ').slice(0, 19)),
  fc.array(fc.integer({ min: 0, max: 9 })),
  fc.jsonValue({ maxDepth: 2 }),
);
