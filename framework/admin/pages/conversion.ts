import { readFile } from 'node:fs/promises';
import { UploadedFile } from '../../forms/index.js';
import type { Column } from '../database/schema.js';
import type { NewValue, Value } from '../database/values.js';
import { convert } from '../model/convert.js';

export { valueOfText } from '../model/convert.js';

/** What a field gave, as a value for its column. */
export async function valueFor(column: Column, input: unknown, old: Value): Promise<NewValue> {
  if (input instanceof UploadedFile) return readFile(input.path);
  if (input === '')
    return !column.nullable && (column.kind === 'text' || column.kind === 'other') ? '' : null;
  return convert(column, input, old, 'UTC');
}
