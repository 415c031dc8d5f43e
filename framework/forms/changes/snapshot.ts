import { createHash } from 'node:crypto';
import { isButton, type Control } from '../markup/controls.js';
import { toText } from '../markup/text.js';
import { UploadedFile } from '../../uploads/uploaded-file.js';

/** The hidden input that holds the snapshot. No field can have this name. */
export const SNAPSHOT_FIELD = 'baton:shown';

/** What a client sent, by name. */
export type Input = ReadonlyMap<string, unknown>;

export const isRecord = (body: unknown): body is object =>
  typeof body === 'object' && body !== null && !Array.isArray(body);

/** What a page remembers about the controls of one name. */
export interface Entry {
  /** Digests of what the controls sent while they showed a stored value that the person has seen. */
  seen: readonly string[];
  /** `edited`: the page came back with an edit in it. `prefilled`: the value came from the page's query. */
  mark?: 'edited' | 'prefilled' | undefined;
}

/**
 * What a form showed. It is made only of digests of what was in the page, so it gives nothing away and needs no
 * signature: a client that forges one can keep or overwrite a stored value, as it can by sending that value.
 */
export type Snapshot = ReadonlyMap<string, Entry>;

export const findEntry = (snapshot: Snapshot, name: string): Entry =>
  snapshot.get(name) ?? { seen: [inputDigest(null)] };

export function encodeSnapshot(snapshot: Snapshot): string {
  const rows = [...snapshot].map(([name, { seen, mark }]) => [name, seen.join('.'), ...(mark ? [mark] : [])]);
  return Buffer.from(JSON.stringify(rows)).toString('base64url');
}

/** Null if the client sent none, or none that can be read. */
export function readSnapshot(input: Input): Snapshot | null {
  const rows = decodeJson(input.get(SNAPSHOT_FIELD));
  if (!Array.isArray(rows) || !rows.every(isRow)) return null;
  return new Map(rows.map(([name, seen, mark]) => [name, { seen: seen.split('.', 4), mark }]));
}

function decodeJson(text: unknown): unknown {
  try {
    return typeof text === 'string' ? JSON.parse(Buffer.from(text, 'base64url').toString()) : null;
  } catch {
    return null;
  }
}

const isRow = (row: unknown): row is [string, string, Entry['mark']] =>
  Array.isArray(row) &&
  typeof row[0] === 'string' &&
  typeof row[1] === 'string' &&
  [undefined, 'edited', 'prefilled'].includes(row[2] as string);

/** The input that these controls give if nobody touches them, nestByPath by brackets as a decodeJson body is. */
export function untouchedInput(controls: readonly Control[]): Input {
  const named = controls.filter((control) => control.name !== '' && !isButton(control));
  return nestByPath(named.map(({ name, values }) => ({ path: name.match(/[^[\]]+/g) ?? [name], values })));
}

interface Sent {
  path: readonly string[];
  values: readonly string[];
}

function nestByPath(all: readonly Sent[]): Map<string, unknown> {
  const groups = new Map<string, Sent[]>();
  for (const { path, values } of all) {
    const [key = '', ...rest] = path;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push({ path: rest, values });
  }
  return new Map([...groups].map(([key, group]) => [key, sentValue(group)]));
}

function sentValue(group: readonly Sent[]): unknown {
  const sending = group.filter(({ values }) => values.length > 0);
  if (sending.some(({ path }) => path.length > 0)) return Object.fromEntries(nestByPath(sending));
  const values = sending.flatMap((each) => each.values);
  return values.length > 1 ? values : (values[0] ?? null);
}

/** The same for two inputs that differ only in what a browser or the type of a body changes on the way. */
export function inputDigest(input: unknown): string {
  const leaves = flatten(input, '').sort();
  const isBlank = leaves.length === 1 && leaves[0] === '/0=';
  return createHash('sha256')
    .update(JSON.stringify(isBlank ? [] : leaves))
    .digest('base64url')
    .slice(0, 16);
}

function flatten(input: unknown, path: string, isItem = false): string[] {
  if (input === null || input === undefined) return [];
  if (typeof input === 'object' && !(input instanceof UploadedFile))
    return Object.entries(input).flatMap(([key, each]) => flatten(each, `${path}/${key}`, /^\d+$/.test(key)));
  const text = input instanceof UploadedFile ? input.path : asSent(toText(input));
  // One value is the same as a list of one.
  return [`${path}${isItem ? '' : '/0'}=${text}`];
}

/** Text as it comes back from a page, with `\n` for every line break. */
export const asSent = (text: string): string =>
  text.replace(/\r\n?/g, '\n').replaceAll('\0', '\ufffd').toWellFormed();
