import { NO_USAGE, type Usage } from './format.js';
import type { ForeignKey } from './keys.js';

/** What a column is meant to hold. `instant` is a date and time with a zone; `other` is edited as its text. */
export type Kind =
  | 'text'
  | 'integer'
  | 'real'
  | 'decimal'
  | 'boolean'
  | 'date'
  | 'datetime'
  | 'instant'
  | 'json'
  | 'binary'
  | 'other';

export interface Column extends Usage {
  name: string;
  kind: Kind;
  /** As the database spells it. Empty for a column of SQLite that has none. */
  type: string;
  /** In PostgreSQL, the type below any domains. Null in SQLite, where a column takes a value of any type. */
  base: string | null;
  nullable: boolean;
  /** The default as SQL, or null. */
  default: string | null;
  /** The database numbers new rows in it, or computes it from other columns. */
  generated: 'serial' | 'computed' | null;
  /** A trigger gives it a value in a new row. */
  isSetByTrigger: boolean;
  /** The values of an enum, or of a check that lists them. */
  choices: readonly string[] | null;
  /** The most characters of a text, or digits of a decimal. */
  size: number | null;
  /** The digits of a decimal after its point. Below zero, the zeros before it. */
  scale: number | null;
  comment: string | null;
}

export interface Constraint {
  type: 'unique' | 'check';
  /** What the database calls it in an error. */
  name: string;
  columns: readonly string[];
  /** The condition of a check, as SQL. */
  condition: string | null;
}

export interface TableSchema {
  /** With its schema in front, as in `audit.log`, where the search path does not find it. */
  name: string;
  /** The parts of its name in SQL. */
  path: readonly string[];
  isView: boolean;
  /** It is known only for its foreign keys, unless the options name it. */
  isOutside: boolean;
  columns: readonly Column[];
  /** The primary key or else a unique index of required columns. Empty if there is neither. */
  key: readonly string[];
  /** The database's own address of a row, `rowid` or `ctid`, for rows that no key finds. */
  address: Column | null;
  /** The columns that tell any two rows apart within one transaction, also where their keys are equal. */
  locator: readonly Column[];
  /** PostgreSQL's number for the table, which a row's `locator` starts with. */
  oid: string | null;
  /** The account sees all of its rows, and may lock them. */
  isLockable: boolean;
  /** The tables that it inherits from. */
  parents: readonly string[];
  /** The tables whose content it shows, as a view or a full-text index does. */
  sources: readonly string[];
  /** SQLite's `on conflict`, by which a write would replace another row or be ignored, unless it says `or abort`. */
  hidesConflicts: boolean;
  /** Prisma made it, in SQLite. */
  isByPrisma: boolean;
  foreignKeys: readonly ForeignKey[];
  constraints: readonly Constraint[];
}

export const plainColumn = (name: string, kind: Kind, type: string): Column => ({
  name,
  kind,
  type,
  base: null,
  nullable: false,
  default: null,
  generated: null,
  isSetByTrigger: false,
  choices: null,
  size: null,
  scale: null,
  comment: null,
  ...NO_USAGE,
});

/** The size and scale in a type such as `varchar(40)` or `numeric(10,2)`. */
export function dimensionsOf(type: string, kind: Kind): Pick<Column, 'size' | 'scale'> {
  const [, size, scale = '0'] = /\(\s*([1-9]\d*)\s*(?:,\s*(-?\d+)\s*)?\)/.exec(type) ?? [];
  if (size === undefined || (kind !== 'text' && kind !== 'decimal')) return { size: null, scale: null };
  if (Number(scale) > Number(size)) return { size: null, scale: Number(scale) };
  return { size: Number(size), scale: kind === 'decimal' ? Number(scale) : null };
}

/** The value of a literal such as `'new'::text`, `(-1)` or `true`. Null for anything that must be computed. */
export function literalIn(expression: string): string | null {
  const [, quoted, bare] =
    /^\(*(?:'((?:[^']|'')*)'|([+-]?\d+(?:\.\d+)?|true|false))\)*(?:::[\w ."]+(?:\([\d,]+\))?)?$/i.exec(
      expression.trim(),
    ) ?? [];
  return quoted?.replaceAll("''", "'") ?? bare?.toLowerCase() ?? null;
}
