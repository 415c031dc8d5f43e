import { distance } from 'fastest-levenshtein';
import { describe } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import { CONDITIONS } from './conditions.js';
import { entriesOf, isBlank, isNull, itemsOf, mistake, shown } from './yaml/nodes.js';
import type { Located, Warn, YamlEntry, YamlNode } from './yaml/nodes.js';

/** A header, and what the body after it says under the Director's key. */
export interface Fragment extends Located {
  readonly file: string;
  name: string | null;
  readonly before: Reference[];
  readonly after: Reference[];
  readonly only: YamlEntry[];
  readonly except: YamlEntry[];
  readonly rules: YamlEntry[];
  readonly routers: YamlEntry[];
}

/** One item of `Before` or `After`. */
export interface Reference extends Located {
  readonly text: string;
}

const HEADER_KEYS = ['Name', 'Before', 'After', 'Only', 'Except'];
const DIRECTOR_KEYS = ['Director', 'SilverStripe\\Control\\Director'];
const LIKE_A_PATTERN = /^$|[/$]/;

/** The fragments in a file's documents. Real files skip and double headers, so those are told by their keys. */
export function fragmentsOf(documents: readonly YamlNode[], file: string, warn: Warn): Fragment[] {
  const fragments: Fragment[] = [];
  const start = ({ source }: Located): Fragment => {
    const lists = { before: [], after: [], only: [], except: [], rules: [], routers: [] };
    const fragment = { file, source, name: null, ...lists };
    fragments.push(fragment);
    return fragment;
  };

  let waiting = null as Fragment | null;
  for (const [index, document] of documents.entries()) {
    const entries = document.kind === 'map' ? document.entries : [];
    if (index < documents.length - 1 && isHeader(entries, waiting !== null)) {
      const fragment = start(document);
      if (waiting) carryConditions(waiting, fragment, warn);
      for (const entry of entries) readHeaderEntry(entry, fragment, warn);
      waiting = fragment;
      continue;
    }
    if (index > 0 && isHeader(entries, true))
      warn(document, 'this header is ignored. Put it above its body.');
    if (document.kind === 'map') readBody(entries, waiting ?? start(document), warn);
    else if (document.kind === 'list')
      warn(document, 'this list is ignored. Rules go under "Director:", then "rules:".');
    else if (!isNull(document)) {
      throw mistake(
        document,
        'expected "key: value" lines, but found text. Put a colon and a space after each key.',
      );
    }
    waiting = null;
  }
  return fragments;
}

function isHeader(entries: readonly YamlEntry[], bodyIsDue: boolean): boolean {
  if (entries.length === 0 || entries.some(({ key }) => isDirector(key))) return false;
  const isExact = ({ key }: YamlEntry) => closeTo(key, HEADER_KEYS, 0) !== undefined;
  if (bodyIsDue) return entries.every(isExact);
  return (
    entries.some(isExact) || entries.every(({ key }) => closeTo(key, [...HEADER_KEYS, ...CONDITIONS], 2))
  );
}

/** To drop the conditions of the first of two headers could put rules meant for `dev` on a live site. */
function carryConditions(first: Fragment, second: Fragment, warn: Warn): void {
  if (first.only.length + first.except.length === 0) return;
  second.only.push(...first.only);
  second.except.push(...first.except);
  warn(first, 'this header has no body, so its conditions apply to the next fragment. Join the two headers.');
}

function readHeaderEntry(entry: YamlEntry, fragment: Fragment, warn: Warn): void {
  const { value } = entry;
  const key = entry.key.toLowerCase();
  if (key === 'name') {
    if (value.kind !== 'scalar') throw mistake(entry, `Name must be text, but is ${shown(value)}.`);
    fragment.name = isNull(value) ? null : value.text.replace(/^#|,$/g, '');
  } else if (key === 'before' || key === 'after') {
    for (const item of itemsOf(value)) {
      if (item.kind !== 'scalar')
        throw mistake(item, `${entry.key} takes names such as '#app', not ${shown(item)}.`);
      if (isNull(item))
        warn(item, `${entry.key} names nothing. An unquoted # starts a comment: write '#name'.`);
      else fragment[key].push({ text: item.text, source: item.source });
    }
  } else if (key === 'only' || key === 'except') {
    fragment[key].push(entry);
  } else if (CONDITIONS.includes(key)) {
    throw mistake(entry, `${describe(entry.key)} is a condition. Indent it under "Only:" or "Except:".`);
  } else {
    const unknown = `a header has no key ${describe(entry.key)}`;
    const suggestion = didYouMean(entry.key, HEADER_KEYS) || ` Its keys are ${HEADER_KEYS.join(', ')}.`;
    if (closeTo(key, ['Only', 'Except'], 2)) throw mistake(entry, `${unknown}.${suggestion}`);
    warn(entry, `${unknown}, so it is ignored.${suggestion}`);
  }
}

function readBody(entries: readonly YamlEntry[], fragment: Fragment, warn: Warn): void {
  const hasDirector = entries.some(({ key }) => isDirector(key));
  const lacksRules = entries.some((entry) => isDirector(entry.key) && endsBlank(entry.value));
  for (const entry of entries) {
    const { key } = entry;
    if (isDirector(key)) {
      readSettings(entriesOf(entry, '"rules:"'), fragment, warn);
    } else if (hasDirector && key.toLowerCase() !== 'name' && closeTo(key, HEADER_KEYS, 0)) {
      throw mistake(
        entry,
        `${describe(key)} belongs in a header. Put it above the body, between two "---" lines.`,
      );
    } else if (key === 'rules' || key === 'routers') {
      warn(entry, `"${key}" is ignored here. Indent it under "Director:".`);
    } else if (resemblesDirector(entry)) {
      const meant = key.length > 15 ? 'SilverStripe\\Control\\Director' : 'Director';
      warn(entry, `"${key}" is ignored. Did you mean "${meant}"?`);
    } else if (isStrayRule(entry, hasDirector, lacksRules)) {
      warn(
        entry,
        `${describe(key)} is ignored. If it is a rule, indent it under "Director:", then "rules:".`,
      );
    }
  }
}

/** Whether the Director, or its last setting, has nothing under it: what was meant to be there may have slipped out. */
function endsBlank(settings: YamlNode): boolean {
  return isBlank(settings.kind === 'map' ? (settings.entries.at(-1)?.value ?? settings) : settings);
}

/** Other readers' settings may stand beside the Director's. In Silverstripe those are maps under a class's name. */
function isStrayRule(entry: YamlEntry, hasDirector: boolean, lacksRules: boolean): boolean {
  // A value with an anchor may stand here only to be used elsewhere.
  if (entry.value.isAnchored && !lacksRules) return false;
  if (!hasDirector) return LIKE_A_PATTERN.test(entry.key) && resemblesTarget(entry);
  return (
    LIKE_A_PATTERN.test(entry.key) || resemblesTarget(entry) || (lacksRules && entry.value.kind === 'scalar')
  );
}

function readSettings(settings: readonly YamlEntry[], fragment: Fragment, warn: Warn): void {
  const rulesAreBlank = settings.some(({ key, value }) => key === 'rules' && isBlank(value));
  for (const setting of settings) {
    const { key } = setting;
    if (key === 'rules' || key === 'routers') {
      fragment[key].push(setting);
      continue;
    }
    const mayBeRule = rulesAreBlank || LIKE_A_PATTERN.test(key) || resemblesTarget(setting);
    const advice = mayBeRule
      ? ' If it is a rule, indent it under "rules:".'
      : didYouMean(key, ['rules', 'routers']);
    if (advice)
      warn(setting, `${describe(key)} is not a setting of the Director, so it is ignored.${advice}`);
  }
}

/** A class's name, a redirect, or a map of a rule's options. No setting of Silverstripe's Director has such a value. */
function resemblesTarget({ value }: YamlEntry): boolean {
  if (value.kind === 'map')
    return value.entries.some(({ key }) => ['Controller', 'redirect', 'children', 'include'].includes(key));
  return (
    value.kind === 'scalar' &&
    typeof value.value === 'string' &&
    /^(->|%\$|\\?[A-Z][\w\\]*$)/.test(value.value)
  );
}

function isDirector(key: string): boolean {
  return DIRECTOR_KEYS.includes(key.replace(/^\\/, ''));
}

/** `Directory` is a fair name for other settings, so a short slip counts only when it holds routing. */
function resemblesDirector({ key, value }: YamlEntry): boolean {
  const last = key.split(/[\\/.]/).at(-1) ?? '';
  if (last.toLowerCase() === 'director' || closeTo(key, DIRECTOR_KEYS.slice(1), 4)) return true;
  const routes =
    value.kind === 'map' && value.entries.some((entry) => closeTo(entry.key, ['rules', 'routers'], 2));
  return routes && closeTo(last, ['Director'], 3) !== undefined;
}

function closeTo(key: string, known: readonly string[], edits: number): string | undefined {
  return known.find((name) => distance(key.toLowerCase(), name.toLowerCase()) <= edits);
}
