import { html, type HTTPRequest } from '../../../index.js';
import { inputDigest } from '../../changes/snapshot.js';
import { toText } from '../../markup/text.js';
import { ALL, SELECTED } from '../../page/page-query.js';
import { ValidationError } from '../../validation-error.js';
import type { Grid } from '../grid.js';
import { listMarkup, type Confirmation } from '../inner-forms.js';

/** A tool gets its rows as one list, so all of them are in memory. */
export const MOST_SELECTED = 100_000;
const MOST_LISTED = 10;
const CONFIRMED_ROWS = 'baton:rows';

/** The packed IDs of the ticked rows. A row's button names its row in the query, which counts for more than any tick. */
export function readTicks(request: HTTPRequest): string[] {
  const inQuery = request.query.getAll(SELECTED);
  const sent = inQuery.length > 0 ? inQuery : (request.postVar(SELECTED) ?? []);
  // Some body parsers turn a long list into an object with numbers for keys.
  return [...new Set((typeof sent === 'object' ? Object.values(sent) : [sent]).map(toText))];
}

/** Where all rows that match are selected, the number that the grid showed, or other text if it had no exact one. */
export const readSelectAll = (request: HTTPRequest): string | null =>
  toText(request.getVar(ALL) ?? request.postVar(ALL)) || null;

/** Says how many rows match, and runs the step only if those that match at the write are the same. */
export function confirmAll(grid: Grid, rows: readonly object[], step: Confirmation): Confirmation {
  const { form } = grid;
  const digest = inputDigest(JSON.stringify(rows.map((row) => grid.rowID(row)).sort()));
  const titles = rows.slice(0, MOST_LISTED).map((row) => grid.rowTitle(row));
  const count = grid.formatCount(rows.length);
  if (rows.length > MOST_LISTED)
    titles.push(form.translate('and {count} more', { count: grid.formatCount(rows.length - MOST_LISTED) }));
  return {
    ...step,
    details: html`${step.details}<p>${form.translate('All rows that match are selected: {count}.', { count })}</p>
${listMarkup(titles)}<input type="hidden" name="${CONFIRMED_ROWS}" value="${digest}">`,
    run(data) {
      if (grid.field.getRequest().postVar(CONFIRMED_ROWS) === digest) return step.run(data);
      throw new ValidationError(
        form.translate(
          'Nothing was done, because the rows that match have changed. Their number is now {count}. Check them, and confirm again.',
          { count },
        ),
      );
    },
  };
}
