import { Readable } from 'node:stream';
import {
  CheckboxField,
  DateField,
  DateTimeField,
  DecimalField,
  DropdownField,
  ImageField,
  NumericField,
  TextareaField,
  TextField,
  type FormField,
} from '../../forms/index.js';
import type { Translate } from '../../text/language.js';
import { localNumber } from '../../text/locale.js';
import type { MomentFormat } from '../database/format.js';
import type { Column } from '../database/schema.js';
import { integerOf, isInteger, Binary, textOf, type Value } from '../database/values.js';
import { isoText, readMoment } from '../model/moments.js';
import { wordsOf } from '../model/names.js';
import { amountOf, truthOf } from '../model/shown.js';
import { BinaryField, type BinaryOptions } from './binary-field.js';

export type FieldClass = new (name: string, options: never) => FormField;

/** A field's class, its own options, and what it is to show. */
export interface Control {
  type: FieldClass;
  options?: Readonly<Record<string, unknown>>;
  shown?: unknown;
  /** It is a text field with a number in the locale's spelling. */
  isLocal?: boolean;
}

export interface FieldContext {
  timeZone: string;
  locale?: string;
  /** Whether a new row gets a value if none is given. */
  hasDefault?: boolean;
  /** Reads the stored bytes. A new row has none. */
  bytes?: BinaryOptions['load'];
}

const LONG_TEXT =
  /\b(about|bio|biography|body|comments?|content|description|details|message|notes?|remarks?|summary|text)$/;
const PICTURE = /\b(avatar|cover|icon|image|img|logo|photo|picture|thumb|thumbnail)\b/;
const LONGEST_LINE = 120;
/** Beyond this, the form could not be sent back within the usual limit of a body. */
const LONGEST_EDITED = 100_000;
export const LONGEST_SHOWN = 250_000;

/** The field for a value that its column's own field cannot hold, or null. SQLite lets any column hold anything. */
export function fallbackField(
  column: Column,
  value: Value,
  around: FieldContext,
  translate: Translate,
): Control | null {
  if (value instanceof Binary) return column.kind === 'binary' ? null : binary(column, value, around);
  if (value === null) return null;
  if (typeof value === 'string' && (value.includes('\0') || value.length > LONGEST_EDITED)) {
    const description = translate(
      value.includes('\0')
        ? 'This text has a NUL character (␀), so it cannot be edited here.'
        : 'This text is too long, so it cannot be edited here.',
    );
    const isCut = value.length > LONGEST_SHOWN;
    return {
      type: TextareaField,
      options: {
        readonly: true,
        description: isCut ? `${description} ${translate('Only its start is shown.')}` : description,
        // Without a name the text is not sent back, which could take the form over the limit of a body.
        attributes: value.length > LONGEST_EDITED ? { name: null } : {},
      },
      shown: (isCut ? `${value.slice(0, LONGEST_SHOWN).toWellFormed()}…` : value).replaceAll('\0', '␀'),
    };
  }
  if (column.format?.type === 'boolean' && truthOf(column, value) === null)
    return {
      type: DropdownField,
      options: {
        source: [
          { id: true, title: translate('Yes') },
          { id: false, title: translate('No') },
        ],
      },
    };
  return column.kind === 'binary' ? text(column, textOf(value)) : null;
}

/** The field that suits a column. */
export function controlFor(column: Column, value: Value, around: FieldContext): Control {
  const { kind, nullable, choices, format, size, scale } = column;
  if (format?.type === 'boolean')
    return {
      type: CheckboxField,
      options: { nullable: nullable || (value === null && around.hasDefault === true), required: false },
      shown: truthOf(column, value),
    };
  if (choices) {
    const idOf = (text: string): Value => (kind === 'integer' && isInteger(text) ? integerOf(text) : text);
    return { type: DropdownField, options: { source: choices.map((title) => ({ id: idOf(title), title })) } };
  }
  if (format?.type === 'moment')
    // Until its unit is known, a count is typed as it is stored.
    return format.storage === null && kind === 'integer'
      ? { type: TextField, options: { nullable } }
      : { type: DateTimeField, ...momentIn(format, value, around.timeZone) };
  switch (format?.type ?? kind) {
    case 'integer':
      return { type: DecimalField, options: { scale: 0, min: -(2n ** 63n), max: 2n ** 63n - 1n } };
    case 'decimal':
      return {
        type: DecimalField,
        options: {
          precision: size === null ? undefined : size - Math.min(0, scale ?? 0),
          scale: scale === null ? undefined : Math.max(0, scale),
        },
      };
    case 'money':
      return {
        type: TextField,
        options: { nullable },
        shown: value === null ? null : localNumber(amountOf(column, textOf(value)), around.locale),
        isLocal: true,
      };
    case 'real':
      return { type: NumericField };
    case 'date':
      return { type: DateField };
    case 'time':
      return { type: TextField, options: { nullable, attributes: { placeholder: 'hh:mm' } } };
    // `convert` checks these, and takes other spellings than the one that the column has room for.
    case 'uuid':
      return { type: TextField, options: { nullable } };
    case 'number': {
      const shown = value !== null &&
        around.locale !== undefined && { shown: localNumber(textOf(value), around.locale) };
      return { type: TextField, options: { nullable }, isLocal: true, ...shown };
    }
    case 'json':
      return { type: TextareaField, options: { nullable, attributes: { spellcheck: 'false' } } };
    case 'binary':
      return binary(column, value instanceof Binary ? value : null, around);
    case 'text':
    case 'cuid':
    case 'boolean':
    case 'datetime':
    case 'instant':
    case 'other':
      return text(column, textOf(value));
  }
}

/** For a field of dates: a stored moment as text, and the zone to show it in. */
export function momentIn(format: MomentFormat, value: Value, timeZone: string): Omit<Control, 'type'> {
  const stamp = readMoment(value, format);
  const isInstant = stamp ? stamp.offset !== null : format.isInstant;
  return { options: isInstant ? { timeZone } : {}, shown: stamp && isInstant ? isoText(stamp) : value };
}

function text({ name, nullable, size }: Column, value: string): Control {
  const isLong =
    /[\r\n]/.test(value) ||
    value.length > LONGEST_LINE ||
    ((size ?? Infinity) > 255 && LONG_TEXT.test(wordsOf(name)));
  return { type: isLong ? TextareaField : TextField, options: { nullable, maxLength: size ?? undefined } };
}

function binary(
  { name, nullable }: Column,
  value: Binary | null,
  { bytes: load = null }: FieldContext,
): Control {
  if (value === null ? PICTURE.test(wordsOf(name)) : ImageField.typeOf(value.head) !== null)
    return {
      type: ImageField,
      options: { load: async () => load && Buffer.concat(await Readable.from(load()).toArray()) },
    };
  return {
    type: BinaryField,
    options: { load, size: value?.size ?? null, removable: nullable, ...(value && { required: false }) },
  };
}
