import type { Sql } from './database.js';

/** What the database does to the rows that refer to a row, when that row goes or its key changes. */
export type Referential = 'refuse' | 'cascade' | 'clear' | 'reset';

export interface ForeignKey {
  /** What the database calls it in an error. SQLite does not say. */
  name: string | null;
  columns: readonly string[];
  target: string;
  targetColumns: readonly string[];
  onDelete: Referential;
  onUpdate: Referential;
  /** The columns that a delete clears or resets. PostgreSQL lets a key name only some of its own. */
  cleared: readonly string[];
  /** The OIDs of the tables or partitions whose rows it binds, or null for all rows. */
  within: readonly string[] | null;
  targetWithin: readonly string[] | null;
  /** One of its ends is a single partition, so it says nothing about the column as a whole. */
  isPartial: boolean;
  /**
   * Whether a child's columns refer to a parent's, with the database's own collation and conversions.
   * SQLite converts in one way when it looks for a child's parent, and in another for a parent's children.
   */
  matches(parent: readonly Sql[], child: readonly Sql[], seeking: 'parent' | 'children'): Sql;
}
