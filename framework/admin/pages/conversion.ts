import { readFile } from 'node:fs/promises';
import { UploadedFile } from '../../forms/index.js';
import type { Column } from '../database/schema.js';
import type { NewValue, Value } from '../database/values.js';
import { convertTyped } from '../model/convert.js';

/** What a field gave, as a value for its column. */
export async function valueFor(
  column: Column,
  input: unknown,
  old: Value,
  timeZone: string,
): Promise<NewValue> {
  return input instanceof UploadedFile ? readFile(input.path) : convertTyped(column, input, old, timeZone);
}
