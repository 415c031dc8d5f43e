import { type RawBuilder, sql } from 'kysely';
import { type Address, bestOf, type Hit, stemsOf } from '../match.js';
import { FULL_URL, SPLAT } from '../paths.js';
import type { Row } from '../row.js';
import { fold, prefixKey, sorted } from '../source.js';
import type { Connection, Database } from './database.js';

const FEW_PAIRS = 16;

type KeyColumn = 'path' | 'folded';

/** For a prefix or a query: the first keys from its target's first segment on, and from the root prefix on. */
type Found = Row & { ahead: string | null; root: string | null };

/** The row that answers an address, from one query whose every read is a probe of an index. */
export async function lookUp(
  database: Database,
  db: Connection,
  scope: string,
  address: Address,
  ignoreCase: boolean,
): Promise<Hit | null> {
  const spell = ignoreCase ? fold : String;
  const stems = stemsOf(address).map((stem) => spell(stem));
  const pairs = sorted(address.pairs.map((pair) => spell(pair)));
  const peek = (from: RawBuilder<unknown>): RawBuilder<unknown> =>
    sql`case when stored.path like '%?%' or stored.path like '%#' then ${firstKey(database, 'path', scope, from)} end`;
  const select = (column: KeyColumn): RawBuilder<unknown> => {
    const keys =
      pairs.length === 0
        ? sql`in (${sql.join(stems)})`
        : database.among(keysWith(database, pairs, stems, column, scope));
    return sql`select stored.*, ${peek(database.firstSegment(sql`stored.target`))} as ahead, ${peek(sql`'#'`)} as root
      from baton_rewrites stored ${indexOf(database, column)}
      where stored.scope = ${scope} and ${sql.raw(column)} is not null and ${sql.raw(column)} ${keys}`;
  };
  const query = ignoreCase
    ? sql<Found>`${select('path')} union all ${select('folded')}`
    : sql<Found>`${select('path')}`;
  const { rows } = await query.execute(db);
  return bestOf(
    rows.map((row) => ({ row, isLast: !ignoreCase && isLast(row) })),
    address,
  );
}

function isLast({ path, target, ahead, root }: Found): boolean {
  const [first = ''] = target.split('/', 1);
  const isKnown = /[?#]/.test(path) && !FULL_URL.test(target) && !first.includes(SPLAT);
  return isKnown && !ahead?.startsWith(first) && !root?.startsWith(prefixKey(''));
}

/**
 * The stems, and each with those sets of the pairs that start some key. It adds a pair only while a key
 * starts that way, so it tries neither every set of the pairs nor every row of a path such as `index.php`.
 */
function keysWith(
  database: Database,
  pairs: string[],
  stems: string[],
  column: KeyColumn,
  scope: string,
): RawBuilder<unknown> {
  const startsKey = (text: RawBuilder<unknown>): RawBuilder<unknown> =>
    sql`substr(${firstKey(database, column, scope, text)}, 1, length(${text})) = ${text}`;
  return sql`with recursive
    stems (stem) as (values ${sql.join(stems.map((stem) => sql`(cast(${stem} as text))`))}),
    pairs (place, pair) as (${pairsTable(database, pairs)}),
    starts (start, place) as (
      select stem || '?', -1 from stems where ${startsKey(sql`stem || '?'`)}
      union all
      select start || pair, pairs.place from starts cross join pairs
      where pairs.place > starts.place and ${startsKey(sql`start || pair`)})
    select stem from stems union all select start from starts`;
}

/** PostgreSQL plans best for a list that it can count. A long one would take SQLite 20 ms to compile. */
function pairsTable(database: Database, pairs: string[]): RawBuilder<unknown> {
  const items = pairs.map((pair, place) => [place, `${pair}&`] as const);
  if (items.length > FEW_PAIRS)
    return sql`select cast(value ->> 0 as integer), value ->> 1 from ${database.items(items)}`;
  return sql`values ${sql.join(items.map(([place, pair]) => sql`(${sql.lit(place)}, cast(${pair} as text))`))}`;
}

function firstKey(
  database: Database,
  column: KeyColumn,
  scope: string,
  from: RawBuilder<unknown>,
): RawBuilder<unknown> {
  const key = sql.raw(`probe.${column}`);
  return sql`(select ${key} from baton_rewrites probe ${indexOf(database, column)}
    where probe.scope = ${scope} and ${key} >= ${from} order by ${key} limit 1)`;
}

const indexOf = (database: Database, column: KeyColumn): RawBuilder<unknown> =>
  column === 'folded' ? database.using(column) : sql``;
