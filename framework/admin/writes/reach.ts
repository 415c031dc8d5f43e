import { sql } from 'kysely';
import { ValidationError } from '../../forms/index.js';
import { formatCount } from '../../text/locale.js';
import { all, rowsOf, type Sql } from '../database/database.js';
import type { Referential } from '../database/keys.js';
import type { Column } from '../database/schema.js';
import type { Reference, Table } from '../model/table.js';
import { parentKeys } from '../rows/parents.js';
import { MOST_COUNTED } from '../rows/reader.js';
import { nameOf } from '../rows/row.js';
import {
  inBatches,
  isAt,
  lockOf,
  placeIn,
  selectPlace,
  type Chosen,
  type Lookup,
  type Place,
} from './chosen.js';

/** A write that reaches more rows than this is refused, since it could be neither checked nor shown. */
export const MOST_REACHED = 100_000;

/** `use` is a row that stands in the way. One that will `follow` gets its parent's new key. */
export type Fate = 'use' | 'delete' | 'follow' | 'clear';

/** A row that a foreign key leads a write to. It is listed once for each key that does. */
export interface Reached {
  table: Table;
  place: Place;
  fate: Fate;
  /** Whether the row filter lets it through. */
  isVisible: boolean;
}

/** Rows that go, or whose columns `changed` get new values. */
interface Cause {
  table: Table;
  places: readonly Place[];
  changed: readonly Column[] | null;
}

/** Follows the foreign keys as the database will, from rows that are deleted or whose columns are `changed`. */
export async function reachFrom(
  lookup: Lookup,
  chosen: readonly Chosen[],
  changed: readonly Column[] | null,
): Promise<Reached[]> {
  const causes = [...new Set(chosen.map(({ home }) => home))].map((table): Cause => ({
    table,
    places: chosen.flatMap(({ home, place }) => (home === table ? [place] : [])),
    changed: changed && table.schema.columns.filter(({ name }) => changed.some((each) => each.name === name)),
  }));
  const reached: Reached[] = [];
  const seen = new Map<Reference, Set<string>>();
  let affected = 0;
  for (const cause of causes)
    for (const reference of cause.table.dependents) {
      const step = stepAlong(reference, cause.changed);
      if (step === null) continue;
      const { fate } = step;
      const known = seen.get(reference) ?? new Set();
      seen.set(reference, known);
      const way = [fate, ...(step.changed ?? []).map(({ name }) => name)];
      const found = await childrenOf(lookup, reference, cause.places, fate);
      const added = found.filter(({ place }) => known.size < known.add(JSON.stringify([way, place])).size);
      for (const each of added) reached.push(each);
      if (fate === 'use' || added.length === 0) continue;
      if ((affected += added.length) > MOST_REACHED)
        throw new ValidationError(
          reference.table.translate('Nothing was changed: more than {count} other rows would be affected.', {
            count: formatCount(MOST_REACHED, reference.table.language.locale),
          }),
        );
      causes.push({ table: reference.table, places: added.map(({ place }) => place), changed: step.changed });
    }
  return reached;
}

/** What happens to the children, and which of their own columns change. Null where the key has nothing to do. */
function stepAlong(
  { columns, targetColumns, onDelete, onUpdate, cleared }: Reference,
  changed: readonly Column[] | null,
): { fate: Fate; changed: readonly Column[] | null } | null {
  const moved = columns.filter((_, at) => changed?.some((column) => column === targetColumns[at]));
  const action: Referential = changed ? onUpdate : onDelete;
  // The database itself refuses to change a key that is in use, and its error is explained at the field.
  if (changed && (moved.length === 0 || action === 'refuse')) return null;
  if (action === 'refuse') return { fate: 'use', changed: null };
  if (action === 'cascade')
    return changed ? { fate: 'follow', changed: moved } : { fate: 'delete', changed: null };
  return { fate: 'clear', changed: columns.filter(({ name }) => changed !== null || cleared.includes(name)) };
}

const isWithin = (oids: readonly string[] | null): Sql[] =>
  oids ? [sql`tableoid = any(${`{${oids.join()}}`}::oid[])`] : [];

/** Stops once it has more than can be counted or checked. */
async function childrenOf(
  lookup: Lookup,
  reference: Reference,
  parents: readonly Place[],
  fate: Fate,
): Promise<Reached[]> {
  const { access, db } = lookup;
  const { table, target } = reference;
  const most = fate === 'use' ? MOST_COUNTED : MOST_REACHED;
  const visible = (await access.scopeOf(table)).condition;
  const found: Reached[] = [];
  for (const batch of inBatches(parents)) {
    if (found.length > most) break;
    const chosen = all([isAt(access, target, batch), ...isWithin(reference.targetWithin)]);
    const { keys, matches } = parentKeys(reference, chosen, 'children');
    const rows = await rowsOf(
      db,
      sql`select ${selectPlace(access, table)}, case when ${visible} then 'yes' end as baton_visible
        from ${keys}, ${nameOf(table)} where ${all([matches, ...isWithin(reference.within)])}
        limit ${sql.lit(most + 1 - found.length)} ${fate === 'use' ? sql`` : lockOf(lookup, table)}`,
    );
    for (const cells of rows)
      found.push({ table, place: placeIn(cells, table), fate, isVisible: cells.baton_visible === 'yes' });
  }
  return found;
}
