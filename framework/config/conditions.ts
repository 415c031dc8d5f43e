import path from 'node:path';
import { describe } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import { isEnvironment, unknownEnvironment, type Environment } from './environment.js';
import { findInPackages } from './files.js';
import type { Fragment } from './fragments.js';
import { entriesOf, isNull, itemsOf, mistake, shown, type YamlEntry, type YamlNode } from './yaml/nodes.js';

export const CONDITIONS = ['environment', 'envvarset', 'envorconstant', 'moduleexists'];

/** What conditions are tested against. */
export interface Circumstances {
  readonly environment: Environment;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** The folders that hold the config folders. */
  readonly modules: readonly string[];
}

/** Whether every `Only` condition of the fragment holds, and no `Except` condition does. */
export function applies(fragment: Fragment, circumstances: Circumstances): boolean {
  const [only, except] = [conditionsIn(fragment.only), conditionsIn(fragment.except)];
  // A fragment that says nothing about routing may have conditions that only its own reader knows.
  const isForeign = fragment.rules.length + fragment.routers.length === 0;
  if (isForeign && [...only, ...except].some(({ key }) => !CONDITIONS.includes(key.toLowerCase())))
    return true;

  // All are tested, so that a mistake shows in every environment.
  const test = (condition: YamlEntry) => outcomes(condition, fragment.file, circumstances);
  const [required, excluding] = [only.flatMap(test), except.flatMap(test)];
  return !required.includes(false) && !excluding.includes(true);
}

function conditionsIn(blocks: readonly YamlEntry[]): YamlEntry[] {
  return blocks.flatMap((block) =>
    itemsOf(block.value).flatMap((value) => entriesOf({ ...block, value }, '"environment: dev"')),
  );
}

/** One outcome for each variable or module named. A list of environments is one, as only one can hold. */
function outcomes(
  condition: YamlEntry,
  file: string,
  { environment, env, modules }: Circumstances,
): boolean[] {
  const items = itemsOf(condition.value);
  const text = (node: YamlNode): string => {
    if (node.kind === 'scalar' && !isNull(node) && node.text !== '') return node.text;
    throw mistake(node, `${condition.key} needs a name or a list of names, but has ${shown(node)}.`);
  };
  const variable = (name: string) => (Object.hasOwn(env, name) ? env[name] : undefined);

  switch (condition.key.toLowerCase()) {
    case 'environment':
      return [items.flatMap((item) => environmentsIn(text(item), item)).includes(environment)];
    case 'envvarset':
    case 'envorconstant':
      return items.flatMap((item) =>
        item.kind === 'map'
          ? item.entries.map((entry) => hasValue(variable(entry.key), entry))
          : namesIn(text(item)).map((name) => variable(name) !== undefined),
      );
    case 'moduleexists':
      return items.flatMap((item) => namesIn(text(item))).map((name) => moduleExists(name, modules, file));
    default:
      throw mistake(
        condition,
        `there is no condition ${describe(condition.key)}.` +
          (didYouMean(condition.key, CONDITIONS) || ` Use one of ${CONDITIONS.join(', ')}.`),
      );
  }
}

function namesIn(text: string): string[] {
  return text
    .replace(/,$/, '')
    .split(',')
    .map((name) => name.trim());
}

function environmentsIn(text: string, at: YamlNode): Environment[] {
  return namesIn(text.toLowerCase()).map((name) => {
    if (isEnvironment(name)) return name;
    throw mistake(at, unknownEnvironment(name));
  });
}

function hasValue(actual: string | undefined, { key, value }: YamlEntry): boolean {
  if (value.kind !== 'scalar')
    throw mistake(value, `${describe(key)} can be compared with text, not ${shown(value)}.`);
  return isNull(value) ? actual !== undefined : actual === value.text;
}

function moduleExists(name: string, modules: readonly string[], file: string): boolean {
  const ending = path.sep + path.normalize(name);
  return (
    modules.some((folder) => folder.endsWith(ending)) || findInPackages(`${name}/package.json`, file) !== null
  );
}
