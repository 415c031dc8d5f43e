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
import type { Column } from '../database/schema.js';
import { Binary, isInstant, textOf, type Value } from '../database/values.js';
import { wordsOf } from '../model/names.js';
import { BinaryField } from './binary-field.js';
import { valueOfText } from './conversion.js';

export type FieldClass = new (name: string, options: never) => FormField;

/** A field's class, its own options, and what it is to show. */
export interface Control {
  type: FieldClass;
  options?: Readonly<Record<string, unknown>>;
  shown?: unknown;
}

export interface Surroundings {
  timeZone: string;
  load: () => Promise<Buffer | null>;
}

const LONG_TEXT =
  /\b(about|bio|biography|body|comments?|content|description|details|message|notes?|remarks?|summary|text)$/;
const PICTURE = /\b(avatar|cover|icon|image|img|logo|photo|picture|thumb|thumbnail)\b/;
const LONGEST_LINE = 120;
/** Beyond this, the form could not be sent back within the usual limit of a body. */
const LONGEST_EDITED = 100_000;
export const LONGEST_SHOWN = 1_000_000;

/** The field for a value that its column's own field cannot hold, or null. SQLite lets any column hold anything. */
export function misfitControl(column: Column, value: Value, around: Surroundings): Control | null {
  if (value instanceof Binary) return column.kind === 'binary' ? null : binary(column, value, around);
  if (value === null) return null;
  if (typeof value === 'string' && (value.includes('\0') || value.length > LONGEST_EDITED)) {
    const description = `This text ${value.includes('\0') ? 'has a NUL character (␀)' : 'is too long'}, so it cannot be edited here.`;
    const isCut = value.length > LONGEST_SHOWN;
    return {
      type: TextareaField,
      options: {
        readonly: true,
        description: isCut ? `${description} Only its start is shown.` : description,
        // Without a name the text is not sent back, which could take the form over the limit of a body.
        attributes: value.length > LONGEST_EDITED ? { name: null } : {},
      },
      shown: (isCut ? `${value.slice(0, LONGEST_SHOWN).toWellFormed()}…` : value).replaceAll('\0', '␀'),
    };
  }
  if (column.kind === 'boolean' && typeof value !== 'boolean')
    return {
      type: DropdownField,
      options: {
        source: [
          { id: true, title: 'Yes' },
          { id: false, title: 'No' },
        ],
      },
    };
  return column.kind === 'binary' ? text(column, textOf(value)) : null;
}

/** The field that suits a column. */
export function controlFor(column: Column, value: Value, around: Surroundings): Control {
  const { kind, nullable, choices } = column;
  if (choices && kind !== 'boolean')
    return {
      type: DropdownField,
      options: { source: choices.map((title) => ({ id: valueOfText(title, column), title })) },
    };
  switch (kind) {
    case 'boolean':
      return {
        type: CheckboxField,
        options: { nullable: nullable || (value === null && column.default !== null), required: false },
      };
    case 'integer':
      return { type: DecimalField, options: { scale: 0, min: -(2n ** 63n), max: 2n ** 63n - 1n } };
    case 'decimal':
      return {
        type: DecimalField,
        options: { precision: column.size ?? undefined, scale: column.scale ?? undefined },
      };
    case 'real':
      return { type: NumericField };
    case 'date':
      return /^[\d-]{10}[T ]/.test(textOf(value)) ? { type: DateTimeField } : { type: DateField };
    case 'datetime':
    case 'instant':
      return { type: DateTimeField, options: isInstant(column, value) ? { timeZone: around.timeZone } : {} };
    case 'json':
      return { type: TextareaField, options: { nullable, attributes: { spellcheck: 'false' } } };
    case 'binary':
      return binary(column, value instanceof Binary ? value : null, around);
    case 'text':
    case 'other':
      return text(column, textOf(value));
  }
}

function text({ name, nullable, size }: Column, value: string): Control {
  const isLong =
    /[\r\n]/.test(value) ||
    value.length > LONGEST_LINE ||
    ((size ?? Infinity) > 255 && LONG_TEXT.test(wordsOf(name)));
  return { type: isLong ? TextareaField : TextField, options: { nullable, maxLength: size ?? undefined } };
}

function binary({ name, nullable }: Column, value: Binary | null, { load }: Surroundings): Control {
  if (value === null ? PICTURE.test(wordsOf(name)) : ImageField.typeOf(value.head) !== null)
    return { type: ImageField, options: { load } };
  return {
    type: BinaryField,
    options: { load, size: value?.size ?? null, removable: nullable, ...(value && { required: false }) },
  };
}
