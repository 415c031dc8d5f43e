import { labelFromName } from '../../text/words.js';
import type { Column } from '../database/schema.js';

/** By the name of a table or column. Each page needs dozens, and making them took 2% of its time. */
const labels = new Map<string, string>();

export function labelOf(name: string): string {
  const label = labels.get(name) ?? (labelFromName(name).replace(/\bid\b/i, 'ID') || name || 'Unnamed');
  labels.set(name, label);
  return label;
}

/** `ArtistId` is "Artist", since the artist is what is shown. */
export const referenceLabel = (name: string): string => labelOf(name).replace(/(?<=.) ID$/, '');

/** `PasswordHash` and `password_hash` as "password hash". */
export const wordsOf = (name: string): string => labelFromName(name).toLowerCase();

const CODE =
  /(year|jahr|jaar|nummer)\b|\b(id|no|nr|number|code|zip|postcode|plz|phone|telefon|port|ean|isbn)$/;

/** Whether a column's name says that its whole numbers count nothing. */
export const isNamedAsCode = ({ name, kind, scale }: Column): boolean =>
  (kind === 'integer' || !scale) && CODE.test(wordsOf(name));

const isWords = ({ kind, type, choices, format }: Column): boolean =>
  (kind === 'text' || type === '') && !choices && format === null;

/** The columns that most likely name a row, out of those that are no foreign key and that most rows fill. There may be none. */
export function guessTitle(columns: readonly Column[], key: readonly Column[]): Column[] {
  const texts = columns.filter((column) => isWords(column) && (column.filled ?? 1) >= 0.5);
  const like = (pattern: RegExp): Column | undefined => texts.find(({ name }) => pattern.test(wordsOf(name)));
  const whole = like(/^((full|display) ?)?name$/);
  const [first, last] = [like(/^(first|given|fore) ?name$/), like(/^(last|family|sur) ?name$/)];
  if (!whole && first && last) return [first, last];
  // Text that follows a date or an amount, such as an invoice's address, is a detail rather than a name.
  const leading = columns.find((column) => !key.includes(column));
  const found =
    whole ??
    like(/^(title|label|subject)$/) ??
    like(/(name|title|label)$/) ??
    texts.find((column) => column === leading) ??
    like(/^(e ?mail|login|slug|code|number|reference|sku)$/) ??
    texts.find((column) => !column.nullable && !key.includes(column));
  return found ? [found] : [];
}

/** Other columns that can name a row, for one that has no value in `title`. */
export function guessSpareTitles(columns: readonly Column[], title: readonly Column[]): Column[] {
  const texts = columns.filter((column) => isWords(column) && !title.includes(column));
  return [
    /^((full|display|first|last|user|nick) ?)?name$|^(title|label|subject|login|handle)$/,
    /^e ?mail( address)?$/,
  ]
    .flatMap((pattern) => texts.filter(({ name }) => pattern.test(wordsOf(name))))
    .slice(0, 4);
}

/** `wanted`, with a number if it is in `taken`, to which it is added. */
export function unused(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted}-${number}`;
  taken.add(name);
  return name;
}

/** A name that a form takes for a field, as near to `name` as it can be. */
export function fieldName(name: string, taken: Set<string>): string {
  const plain = name.replace(/[^\p{L}\p{M}\p{N}_-]/gu, '_');
  const isKept =
    /^(action_|SecurityID$|FormState$|BackURL$|[^\p{L}_]|$)/u.test(plain) || plain in Object.prototype;
  return unused(isKept ? `_${plain}` : plain, taken);
}
