import { detailOf, type Violation } from './database.js';
import type { TableSchema } from './schema.js';

export function refusalIn(error: unknown, table: TableSchema): Violation | null {
  const [code, message] = [detailOf(error, 'code'), detailOf(error, 'message')];
  const named = (type: 'unique' | 'check'): Violation => {
    const found = table.constraints.find(({ name }) => name === detailOf(error, 'constraint'));
    return { type, columns: found?.columns ?? [], condition: found?.condition };
  };
  // A domain's constraint belongs to the type, and so to no column.
  if (code.startsWith('22') || detailOf(error, 'dataType') !== '') return { type: 'value', message };
  if (code === '23505' || code === '23P01') return named('unique');
  if (code === '23514') return named('check');
  if (code === '23502') return { type: 'required', columns: [detailOf(error, 'column')] };
  if (code === '23503' || code === '23001') return { type: 'reference' };
  if (code.startsWith('P0') || code.startsWith('23')) return { type: 'trigger', message };
  if (code === '42501' || code === '25006') return { type: 'denied' };
  if (code === '54000' || detailOf(error, 'routine').endsWith('yyerror')) return { type: 'value', message };
  return ['40001', '40P01', '55P03'].includes(code) ? { type: 'busy' } : null;
}
