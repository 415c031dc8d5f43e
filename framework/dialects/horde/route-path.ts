import type { Values } from '../../pattern/match.js';
import type { Token, Variable } from '../../pattern/tokens.js';
import type { Constrained } from '../constraint.js';
import { anything, checkLength, mistakeAt, optional, text, variable } from '../tokens.js';

/** Fixed text, a dynamic part (`:name`) or a wildcard (`*name`). */
export type Part = { type: 'text'; text: string } | { type: ':' | '*'; name: string };

/** They end a name, and go with a part that is left out. */
const SEPARATORS = '/,;.#';

export const endsInSeparator = (written: string): boolean =>
  written !== '' && SEPARATORS.includes(written.slice(-1));

/** The separator that ends a name is a part of its own. */
export function parsePath(path: string): Part[] {
  checkLength(path);
  const parts: Part[] = [];
  const syntax = /([:*])(?:\(([^()]+)\)|([^/,;.#(][^/,;.#]*)([/,;.#])?)?|[^:*]+/g;
  for (const { 0: written, 1: type, 2: grouped, 3: bare, 4: separator, index } of path.matchAll(syntax)) {
    const name = grouped ?? bare;
    if (type === undefined)
      parts.push({ type: 'text', text: index === 0 ? written.replace(/^\//, '') : written });
    else if (name === undefined)
      throw mistakeAt(path, index, `a name must follow "${type}", as in ${type}id or ${type}(id).`);
    else if (!/^\w+$/.test(name))
      throw mistakeAt(
        path,
        index,
        `"${name}" is no name. Only / , ; . and # end one, so write ${type}(name) before other text.`,
      );
    else if (namesOf(parts).includes(name)) throw mistakeAt(path, index, `"${name}" is there twice.`);
    else parts.push({ type: type === ':' ? ':' : '*', name });
    if (separator !== undefined) parts.push({ type: 'text', text: separator });
  }
  return parts.filter((part) => part.type !== 'text' || part.text !== '');
}

export const namesOf = (parts: readonly Part[]): string[] =>
  parts.flatMap((part) => (part.type === 'text' ? [] : [part.name]));

export interface PathSettings {
  defaults: Readonly<Values>;
  requirements: ReadonlyMap<string, Constrained>;
  controllers: Constrained | null;
  /** Encoded, with a leading slash, or empty. */
  prefix: string;
}

/** A requirement keeps a grouping such as the last of `:(action)-:(id)` from being left off. */
export function isLeftOn(
  parts: readonly Part[],
  index: number,
  requirements: PathSettings['requirements'],
): boolean {
  const [before, part] = [parts[index - 1], parts[index]];
  const isInsideSegment = before !== undefined && !(before.type === 'text' && endsInSeparator(before.text));
  return isInsideSegment && part?.type === ':' && requirements.has(part.name);
}

/** Works from the end, where parts that have defaults may be missing, each with the separator before it. */
export function tokensOf(written: readonly Part[], settings: PathSettings): Token[] {
  const { defaults, requirements, prefix } = settings;
  let rest: Token[] = [];
  let mayBeBlank = true;
  let hasRequirement = false;
  const addText = (fixed: string): void => {
    const isDropped = mayBeBlank && endsInSeparator(fixed);
    const kept = isDropped ? fixed.slice(0, -1) : fixed;
    if (isDropped) rest = [optional([text(fixed.slice(-1)), ...rest])];
    if (kept !== '') [rest, mayBeBlank] = [[text(kept), ...rest], false];
  };

  for (const [index, part] of [...written.entries()].reverse()) {
    if (part.type === 'text') {
      addText(part.text);
      continue;
    }
    const token = variableOf(written, index, part.type, part.name, settings);
    const before = written[index - 1];
    mayBeBlank &&= Object.hasOwn(defaults, part.name) && !isLeftOn(written, index, requirements);
    hasRequirement ||= requirements.has(part.name);
    // After a dot, a comma or a semicolon there must be a value.
    const mayBeEmpty = mayBeBlank && !(before?.type === 'text' && /[,;.]$/.test(before.text));
    if (!mayBeEmpty) rest = [token, ...rest];
    else rest = hasRequirement ? [optional([token, ...rest])] : [optional([token]), ...rest];
  }
  if (prefix === '') return [text('/'), ...rest];
  const isBlank = mayBeBlank || (written.length === 1 && written[0]?.type === '*');
  return [text(prefix), ...(isBlank ? [optional([text('/'), ...rest])] : [text('/'), ...rest])];
}

function variableOf(
  parts: readonly Part[],
  index: number,
  type: ':' | '*',
  name: string,
  settings: PathSettings,
): Variable {
  const constrained =
    settings.requirements.get(name) ?? (name === 'controller' && type === ':' ? settings.controllers : null);
  if (constrained) return variable(name, constrained);
  if (type === '*') return anything(name);
  // So that `:(id);edit` leaves /1.xml;edit to `:(id).:(format);edit`. Horde makes no such stop in a
  // route whose last part stands alone after a slash.
  const [next, lastButOne] = [parts[index + 1], parts.at(-2)];
  const fillsSegment = next === undefined || (next.type === 'text' && next.text.startsWith('/'));
  const isPlain = fillsSegment || (lastButOne?.type === 'text' && lastButOne.text === '/');
  return variable(name, { stops: isPlain ? '/' : SEPARATORS });
}
