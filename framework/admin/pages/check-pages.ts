import { BatonError, describe, locating } from '../../errors/baton-error.js';
import { FormField, GridField, RelationField, ValidationError, type GridFilter } from '../../forms/index.js';
import { placeOf } from '../model/check-options.js';
import { convert } from '../model/convert.js';
import type { Table } from '../model/table.js';
import { controlFor, type Control, type FieldClass } from './column-field.js';

const PICKER: Control = { type: RelationField, options: { source: { search: () => [], find: () => [] } } };

/** Makes a table's grid and fields once, so that they refuse a wrong option now rather than on some page. */
export function checkPages(table: Table): void {
  const { columns = ['id'], filters = [], defaults = {}, order, pageSize } = table.options;
  locating(placeOf(table.name), () => {
    const own = filters
      .filter((filter) => typeof filter !== 'string')
      .map(({ where, ...filter }): GridFilter => {
        if (typeof where === 'function') return filter;
        throw new BatonError(
          `the filter ${describe(filter.name)} needs a function "where". For a column, give only its name.`,
        );
      });
    new GridField('list', { source: [], columns, filters: own, order, pageSize });

    for (const [name, value] of Object.entries(defaults))
      try {
        if (typeof value !== 'function') convert(table.column(name), value, null, table.timeZone);
      } catch (error) {
        if (!(error instanceof ValidationError)) throw error;
        throw new BatonError(`the default ${describe(value)} does not suit "${name}". ${error.message}`);
      }

    for (const {
      column,
      name,
      own: { type, ...options },
    } of table.fields) {
      if (type !== undefined && !(typeof type === 'function' && type.prototype instanceof FormField))
        throw new BatonError(
          `"type" of the field "${column.name}" is a class, such as EmailField, not ${describe(type)}.`,
        );
      const isPicked = table.references.some(
        (each) => each.columns.length === 1 && each.columns[0] === column && !each.target.options.hidden,
      );
      const usual = isPicked ? PICKER : controlFor(column, null, { timeZone: 'UTC' });
      const control = type ? { type: type as FieldClass, options: {} } : usual;
      new control.type(name, { ...control.options, ...options } as never);
    }
  });
}
