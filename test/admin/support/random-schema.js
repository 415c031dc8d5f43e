// Small random databases, with every way in which a foreign key can pass a write on.
import { onPostgres } from './office.js';

const PASSING = ['cascade', 'cascade', 'set null'];
const ANY = [...PASSING, 'cascade', 'set default', 'no action', 'restrict'];
export const ROWS = 4;

/** The type of a key, its values, and the types and spellings in which a child may hold them. */
const KEYS = onPostgres
  ? [
      { type: 'integer', value: (n) => `${n}`, children: ['integer', 'bigint'], spell: [(v) => v] },
      { type: 'text', value: (n) => `ky${n}`, children: ['text', 'text collate "C"'], spell: [(v) => v] },
      {
        type: 'char(4)',
        value: (n) => `ky${n}`,
        children: ['text', 'varchar(6)'],
        spell: [(v) => v, (v) => `${v} `],
      },
      {
        type: 'text collate blind',
        value: (n) => `ky${n}`,
        children: ['text'],
        spell: [(v) => v, (v) => v.toUpperCase()],
      },
    ]
  : [
      {
        type: 'integer',
        value: (n) => `${n}`,
        children: ['integer', 'text', ''],
        spell: [(v) => v, (v) => `0${v}`],
      },
      {
        type: 'text',
        value: (n) => `${n}`,
        children: ['text', 'integer', '', 'text collate nocase'],
        spell: [(v) => v],
      },
      {
        type: 'text collate nocase',
        value: (n) => `ky${n}`,
        children: ['text', ''],
        spell: [(v) => v, (v) => v.toUpperCase()],
      },
      {
        type: 'text collate rtrim',
        value: (n) => `ky${n}`,
        children: ['text'],
        spell: [(v) => v, (v) => `${v} `],
      },
    ];

/** `pick(list)` chooses one of a list. Each row has a `mark` that no write changes. */
export function randomSchema(pick) {
  const statements = onPostgres
    ? [`create collation blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false)`]
    : [];
  // Where any key may refuse, most writes end there.
  const actions = pick([PASSING, PASSING, ANY]);
  const tables = [];
  const targets = [];
  const numbers = Array.from({ length: ROWS }, (_, at) => at + 1);
  for (const name of ['ta', 'tb', 'tc', 'td']) {
    const key = pick(KEYS);
    const isSplit = onPostgres && name === 'td' && pick([true, false]);
    const own = [{ table: name, column: 'id', key: KEYS[0], values: numbers.map(String) }];
    if (!isSplit) own.push({ table: name, column: 'code', key, values: numbers.map(key.value) });
    const links = ['one', 'two'].map((column) => {
      const target = pick([...targets, ...targets, ...(isSplit ? [] : own)]);
      const isSelf = target.table === name;
      const isUnique = !isSplit && !isSelf && pick([true, false, false]);
      const values = numbers.map((n) => {
        const value = isUnique
          ? target.values[n - 1]
          : pick([...target.values.slice(0, isSelf ? n - 1 : ROWS), null]);
        return value && (isUnique ? value : pick(target.key.spell)(value));
      });
      const ownType = isUnique ? target.key.type : pick(target.key.children);
      const [onDelete, onUpdate] = [pick(actions), pick(actions)];
      // For this one action PostgreSQL 15 compares by the child's collation, and leaves other spellings behind.
      // The admin counts those rows too, which errs on the safe side.
      const type = onUpdate === 'cascade' && target.key.type.endsWith('blind') ? target.key.type : ownType;
      const rule = `references ${target.table} (${target.column}) on delete ${onDelete} on update ${onUpdate}`;
      const fallback = isUnique ? '' : pick(['', `default '${target.values[0]}'`]);
      return {
        table: name,
        column,
        key: target.key,
        values,
        isUnique,
        rule,
        definition: `${column} ${type} ${fallback}`,
      };
    });
    const columns = [
      'id integer primary key, mark text, tenant integer',
      `code ${key.type} ${isSplit ? '' : 'unique'}`,
      ...links.map(
        ({ definition, isUnique, rule }) =>
          `${definition} ${isUnique ? 'unique' : ''} ${isSplit ? '' : rule}`,
      ),
    ];
    const ending = isSplit ? 'partition by range (id)' : onPostgres ? '' : pick(['', 'without rowid']);
    statements.push(`create table ${name} (${columns.join(', ')}) ${ending}`);
    if (isSplit)
      statements.push(
        `create table low partition of ${name} for values from (0) to (3)`,
        `create table high partition of ${name} default`,
        ...links.map(
          ({ column, rule }) =>
            `alter table ${pick([name, 'low', 'high'])} add foreign key (${column}) ${rule}`,
        ),
      );
    for (const n of numbers) {
      const cells = [key.value(n), ...links.map(({ values }) => values[n - 1])].map((v) =>
        v === null ? 'null' : `'${v}'`,
      );
      statements.push(
        `insert into ${name} values (${n}, '${name}${n}', ${pick([1, 1, 1, 2])}, ${cells.join(', ')})`,
      );
    }
    targets.push(...own, ...links.filter(({ isUnique }) => isUnique));
    tables.push({
      name,
      key,
      links,
      limit: pick([null, null, null, null, null, 'readonly', 'filter', 'filter']),
    });
  }
  return { schema: statements.join(';\n'), tables };
}
