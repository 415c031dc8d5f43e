import { detailOf, type Violation } from './database.js';
import type { TableSchema } from './schema.js';

/** The code gives the kind. SQLite names the constraint nowhere but at the end of its message. */
export function refusalIn(error: unknown, table: TableSchema): Violation | null {
  const [code, message] = [detailOf(error, 'code'), detailOf(error, 'message')];
  const isNamed = (name: string): boolean => message.endsWith(`: ${name}`);
  const named = (type: 'unique' | 'check'): Violation => {
    const found = table.constraints.find((each) => each.type === type && isNamed(each.name));
    return { type, columns: found?.columns ?? [], condition: found?.condition };
  };
  switch (code.replace(/^SQLITE_(CONSTRAINT_)?/, '')) {
    case 'UNIQUE':
    case 'PRIMARYKEY':
      return named('unique');
    case 'CHECK':
      return named('check');
    case 'NOTNULL':
      return {
        type: 'required',
        columns: table.columns.map(({ name }) => name).filter((name) => isNamed(`${table.name}.${name}`)),
      };
    case 'FOREIGNKEY':
      return { type: 'reference' };
    case 'TRIGGER':
      // `on delete restrict` is carried out by a trigger of SQLite's own.
      return message.startsWith('FOREIGN KEY') ? { type: 'reference' } : { type: 'trigger', message };
    default:
      if (/^SQLITE_(BUSY|LOCKED)/.test(code)) return { type: 'busy' };
      if (code.startsWith('SQLITE_READONLY')) return { type: 'denied' };
      return /^SQLITE_(CONSTRAINT|MISMATCH|TOOBIG)|_3091$/.test(code) ? { type: 'value', message } : null;
  }
}
