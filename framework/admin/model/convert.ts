import { BatonError, describe } from '../../errors/baton-error.js';
import { ValidationError } from '../../forms/index.js';
import type { Column } from '../database/schema.js';
import { integerOf, isInteger, type NewValue, type Value } from '../database/values.js';
import { isValue } from '../rows/access.js';

/** The value that a text, such as a default or a choice, stands for in a column. */
export function valueOfText(text: string, { kind }: Column): Value {
  if (kind === 'boolean' && /^(true|false|[01])$/.test(text)) return text === 'true' || text === '1';
  return kind === 'integer' && isInteger(text) ? integerOf(text) : text;
}

/** What a field or a tool gave, as a value for its column. `old` is what the column holds, whose spelling it keeps. */
export function convert(column: Column, input: unknown, old: Value, _timeZone: string): NewValue {
  if (input instanceof Date) return input.toISOString();
  if (typeof input === 'string') return typed(column, input, old);
  if (isValue(input)) return input;
  if (column.kind === 'json') return JSON.stringify(input);
  throw new BatonError(`the column "${column.name}" cannot hold ${describe(input)}.`);
}

function typed(column: Column, text: string, old: Value): NewValue {
  if (column.kind === 'json' && !isJson(text)) throw new ValidationError('Enter valid JSON.');
  if (['integer', 'real', 'decimal'].includes(column.kind) && Number.isNaN(Number(text)))
    throw new ValidationError('Enter a number, such as 1.49.');
  if (column.kind === 'datetime' && old === null) return text.replace(/^([\d-]{10})T/, '$1 ');
  // A column with no type keeps to numbers where it held one.
  const isCounted = column.type === '' && (typeof old === 'number' || typeof old === 'bigint');
  if (isCounted && isInteger(text)) return integerOf(text);
  if (isCounted && Number.isFinite(Number(text)) && String(Number(text)) === text) return Number(text);
  const usesCrlf = typeof old === 'string' && old.includes('\r\n') && !/(?<!\r)\n/.test(old);
  return valueOfText(usesCrlf ? text.replace(/\r?\n/g, '\r\n') : text, column);
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
