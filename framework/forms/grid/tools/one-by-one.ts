import { ValidationError } from '../../validation-error.js';
import type { Grid } from '../grid.js';

/** Stops at the first row that is refused. Those before it stay done, so the message says how far it got. */
export async function oneByOne<Row>(grid: Grid, rows: Row[], act: (row: Row) => unknown): Promise<void> {
  for (const [count, row] of rows.entries()) {
    try {
      await act(row);
    } catch (error) {
      if (!(error instanceof ValidationError) || rows.length === 1) throw error;
      const values = { count, total: rows.length, title: grid.rowTitle(row as object) };
      const progress = grid.form.translate('Did {count} of {total}, and stopped at {title}.', values);
      throw new ValidationError(`${progress} ${error.message}`);
    }
  }
}
