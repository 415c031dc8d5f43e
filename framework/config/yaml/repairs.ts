// What real files hold that is not quite YAML. No repair adds or removes a line.
import type { YAMLError } from 'yaml';
import { closesBracket, isQuoted, lexemes, opensBracket } from './lexemes.js';

/** Text pasted from a web page is indented with no-break spaces, which YAML would read as part of a key. */
export function repairSpaces(yaml: string): string {
  if (!yaml.includes('\u00A0')) return yaml;
  return yaml.replace(/^[ \u00A0]+(?:-\u00A0)?|:\u00A0+/gm, (run) => run.replaceAll('\u00A0', ' '));
}

/** Drops the comma of `key: 'a',` and brackets `key: 'a','b'`. Commas that YAML allows stay. */
export function repairCommas(yaml: string): string {
  let repaired = '';
  let copied = 0;
  let depth = 0;
  let valueStart = 0;
  let afterValue = false;
  for (const lexeme of lexemes(yaml)) {
    const { text, offset } = lexeme;
    if (afterValue && lexeme.type === 'plain' && text.startsWith(',')) {
      repaired +=
        text === ',' || text.startsWith(',#')
          ? `${yaml.slice(copied, offset)} ${text.slice(1)}`
          : `${yaml.slice(copied, valueStart)}[${yaml.slice(valueStart, offset)}${text}]`;
      copied = offset + text.length;
    }
    if (depth === 0) valueStart = offset;
    if (opensBracket(lexeme)) depth++;
    else if (closesBracket(lexeme) && depth > 0) depth--;
    afterValue = depth === 0 && (isQuoted(lexeme) || closesBracket(lexeme));
  }
  return repaired + yaml.slice(copied);
}

/** YAML reserves the start of `%$Service` and `@scope/package`, yet the parser reads both correctly. */
export function isHarmless(error: YAMLError, yaml: string): boolean {
  return error.code === 'BAD_SCALAR_START' && /^(%\$|@)/.test(yaml.slice(error.pos[0], error.pos[0] + 2));
}
