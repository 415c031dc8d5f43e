import { BatonError } from '../../errors/baton-error.js';
import { checkOptions } from '../check-options.js';
import { labelFor } from '../markup/text.js';

export interface GridColumn<Row> {
  /** The member of the row, and what the source gets as `sort`. */
  name: string;
  label?: string;
  /** True by default. */
  sortable?: boolean;
  /** Gives the cell's text, or `` html`…` ``. */
  render?(row: Row): unknown;
}

export type Column<Row> = GridColumn<Row> & { label: string; sortable: boolean };

export function columnsOf<Row>(
  columns: readonly (string | GridColumn<Row>)[] | undefined,
  where: string,
): Column<Row>[] {
  if (!columns?.length) throw new BatonError(`${where} needs "columns", such as ['Name', 'City'].`);
  return columns.map((each) => {
    const column: GridColumn<Row> = typeof each === 'string' ? { name: each } : each;
    const kinds = { name: 'string', label: 'string', sortable: 'boolean', render: 'function' };
    checkOptions(`${where}: a column`, column, kinds);
    if (!column.name) throw new BatonError(`${where}: a column needs a "name".`);
    return { ...column, label: column.label ?? labelFor(column.name), sortable: column.sortable ?? true };
  });
}
