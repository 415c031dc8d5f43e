// For the formats that are read as a whole.
import { describe } from '../../../errors/baton-error.js';
import { invalid } from '../../errors.js';
import type { Directive, LineReader } from '../directive.js';

export function wholeFileReader(read: (text: string) => Directive[]): LineReader {
  const lines: string[] = [];
  return (text) => {
    if (text === null) return read(lines.join('\n'));
    lines.push(text);
    return [];
  };
}

/** An object's fields. Any other value has none. */
export const fieldsOf = (value: unknown): Record<string, unknown> =>
  typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};

export function textIn(item: Record<string, unknown>, key: string): string {
  const value = item[key];
  if (typeof value === 'string' || typeof value === 'number') return String(value).trim();
  throw invalid(
    'bad-syntax',
    value === undefined ? `this redirect has no "${key}".` : `"${key}" is text, not ${describe(value)}.`,
  );
}
