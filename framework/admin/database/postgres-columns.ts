import { sql } from 'kysely';
import { NO_USAGE } from './format.js';
import { dimensionsOf, literalIn, type Column, type Kind } from './schema.js';

/** One column, as `COLUMNS` gives it. */
export interface DescribedColumn extends Pick<
  Column,
  'name' | 'type' | 'nullable' | 'default' | 'choices' | 'comment'
> {
  base: string;
  isIdentity: boolean;
  isComputed: boolean;
  moneyScale: number;
}

/** A trigger that runs before a row is inserted, and so may fill in its columns. */
export interface DescribedTrigger {
  source: string;
  /** For `tsvector_update_trigger` and `moddatetime`, the column that they set. */
  argument: string;
}

const KINDS: readonly (readonly [RegExp, Kind])[] = [
  [/\]$/, 'other'],
  [/^(text$|character|citext$|name$)/, 'text'],
  [/^(smallint|integer|bigint)$/, 'integer'],
  [/^(real|double precision)$/, 'real'],
  [/^numeric\b/, 'decimal'],
  [/^boolean$/, 'boolean'],
  [/^date$/, 'date'],
  [/^timestamp.* without time zone$/, 'datetime'],
  [/^timestamp.* with time zone$/, 'instant'],
  [/^jsonb?$/, 'json'],
  [/^bytea$/, 'binary'],
];

/** Of the table `t`. A domain may rest on another, so `below` follows them down to a type. */
export const COLUMNS = sql`
  select attname as name, format_type(atttypid, atttypmod) as type, format_type(base.type, base.modifier) as base,
    not (attnotnull or base.required) as nullable, coalesce(pg_get_expr(adbin, adrelid), base.fallback) as default,
    attidentity != '' as "isIdentity", attgenerated != '' as "isComputed", scale(0::money::numeric) as "moneyScale",
    col_description(attrelid, attnum) as comment,
    (select json_agg(enumlabel order by enumsortorder) from pg_enum where enumtypid = base.type) as choices
  from pg_attribute left join pg_attrdef on adrelid = attrelid and adnum = attnum, lateral (
    with recursive below as (
      select atttypid as type, atttypmod as modifier, false as required, null::text collate "C" as fallback, 0 as depth
      union all select typbasetype, typtypmod, required or typnotnull, coalesce(fallback, typdefault), depth + 1
        from below join pg_type on pg_type.oid = type and typtype = 'd'
    ) select * from below order by depth desc limit 1) as base
  where attrelid = t.oid and attnum > 0 and not attisdropped order by attnum`;

/** The bits of `tgtype` say: for each row, before, insert. */
export const TRIGGERS = sql`
  select prosrc as source, split_part(encode(tgargs, 'escape'), '\\000', 1) as argument
  from pg_trigger join pg_proc on pg_proc.oid = tgfoid where tgrelid = t.oid and tgtype & 7 = 7 and tgenabled in ('O', 'A')`;

const NEW_COLUMN = /\bnew\s*\.\s*(?:"([^"]+)"|([\p{L}\p{N}_$]+))/giu;
/** `new.slug := …` as a statement, or `select … into new.slug`. */
const ASSIGNMENT =
  /(?:;|\b(?:begin|then|else|loop))\s*new\s*\.\s*(?:"[^"]+"|[^\s:=]+)\s*:?=|\binto\s+(?:strict\s+)?(?:new\s*\.\s*(?:"[^"]+"|[^\s,;]+)\s*,?\s*)+/gi;

export const columnsSetBy = ({ source, argument }: DescribedTrigger): string[] => [
  ...(/^(tsvector_update_trigger|moddatetime|insert_username|autoinc)/.test(source) ? [argument] : []),
  ...(source.replace(/--.*|\/\*[^]*?\*\//g, '').match(ASSIGNMENT) ?? []).flatMap((statement) =>
    Array.from(statement.matchAll(NEW_COLUMN), ([, quoted, bare = '']) => quoted ?? bare.toLowerCase()),
  ),
];

export function columnOf(
  { isIdentity, isComputed, moneyScale, ...own }: DescribedColumn,
  checks: readonly { columns: string[]; condition: string }[],
  setByTriggers: readonly string[],
): Column {
  const kind = own.choices ? 'other' : (KINDS.find(([pattern]) => pattern.test(own.base))?.[1] ?? 'other');
  const isSerial = isIdentity || own.default?.startsWith('nextval(') === true;
  const lists = checks
    .filter(({ columns }) => columns.length === 1 && columns[0] === own.name)
    .map(({ condition }) => choicesIn(condition));
  return {
    ...own,
    ...NO_USAGE,
    ...(own.base === 'money' ? { size: null, scale: moneyScale } : dimensionsOf(own.base, kind)),
    kind,
    generated: isComputed ? 'computed' : isSerial ? 'serial' : null,
    isSetByTrigger: setByTriggers.includes(own.name),
    choices: own.choices ?? lists.find((choices) => choices !== null) ?? null,
  };
}

/** PostgreSQL stores `status in ('new', 'paid')` as `status = ANY (ARRAY['new'::text, 'paid'::text])`. */
function choicesIn(condition: string): string[] | null {
  const [, items] =
    /^(?:\w+|"[^"]+")(?:::text)? = ANY \(ARRAY\[(.*)\](?:::text\[\])?\)$/s.exec(condition) ?? [];
  const choices = items?.match(/(?:'[^']*'|[^,'])+/g)?.map((item) => literalIn(item.replace(/::text$/, '')));
  return choices?.every((choice) => choice !== null) ? choices : null;
}
