import { describe } from '../errors/baton-error.js';
import { ESCAPED_BACKSLASH } from './yaml/explain.js';
import { entriesOf, isNull, mergeData, mistake, shown, toDataMap, withoutRepeats } from './yaml/nodes.js';
import type { DataMap, Located, Warn, YamlEntry, YamlNode, YamlScalar } from './yaml/nodes.js';

/** A pattern and its target. Null is a rule that is switched off. */
export type ConfigRule = [pattern: string, target: string | ConfigTarget | ConfigTarget[] | null] & {
  /** Where the target was written, such as `config/routes.yml:7`. It is not enumerable. */
  readonly source: string;
};

/** A target that was written as a map: `Controller`, defaults and rule options. */
export interface ConfigTarget {
  [key: string]: unknown;
  children?: ConfigRule[];
}

/** @internal Rules by pattern, while they are being merged. */
export type Rules = Map<string, Located & { target: WrittenTarget }>;

/** A list is several rules with one pattern, such as one for each host. */
type WrittenTarget = string | MapTarget | MapTarget[] | null;

interface MapTarget {
  options: DataMap;
  /** Null discards the children of earlier fragments, and undefined leaves them alone. */
  children: Rules | null | undefined;
}

/** @internal */
export interface RuleReader {
  readonly warn: Warn;
  /** How many rules these are nested in. */
  readonly depth: number;
  /** The rules that an `include` entry stands for. */
  readonly include: (entry: YamlEntry, depth: number) => Rules;
}

const MAX_NESTING = 64;
/** What the escapes in `"App\News"` or `"App\Page"` turn into. */
const ESCAPED = /(?!\n$)[\p{Cc}\u2028\u2029]/u;
const CURLY_QUOTES = /^[‘’“”„].*[‘’“”]$/;

/** @internal The rules under a `rules` or `children` key. */
export function readRules(block: YamlEntry, reader: RuleReader): Rules {
  if (reader.depth > MAX_NESTING)
    throw mistake(block, `rules are nested more than ${MAX_NESTING} deep. Flatten them.`);
  const rules: Rules = new Map();
  for (const rule of withoutRepeats(entriesOf(block, "'teams': TeamController"), reader.warn)) {
    refuseWrongQuotes(rule.key, rule);
    if (rule.key === 'Controller')
      reader.warn(
        rule,
        'this is a rule for the URL /Controller. If it is a target, indent it under its pattern.',
      );
    rules.set(rule.key, { target: readTarget(rule, reader), source: rule.source });
  }
  return rules;
}

function readTarget(rule: YamlEntry, reader: RuleReader): WrittenTarget {
  const { value } = rule;
  if (value.kind === 'map') return readMapTarget(value.entries, reader);
  if (value.kind === 'list' && value.items.length > 0 && value.items.every((item) => item.kind === 'map')) {
    return value.items.map((item) => readMapTarget(item.entries, reader));
  }
  if (value.kind === 'scalar') {
    if (value.value === null || value.value === false || value.value === '') return null;
    if (!value.quoted && /^(null|~|false),$/i.test(value.text)) return null;
    if (typeof value.value === 'string') return targetText(value);
  }
  throw mistake(
    rule,
    `the target of ${describe(rule.key)} is ${shown(value)}. ` +
      "Write a handler's name, '->/a/redirect', a map with Controller, or null to switch the rule off.",
  );
}

function readMapTarget(written: readonly YamlEntry[], reader: RuleReader): MapTarget {
  const depth = reader.depth + 1;
  const options: YamlEntry[] = [];
  let included: Rules | undefined;
  let own: Rules | null | undefined;
  for (const entry of withoutRepeats(written, reader.warn)) {
    const { key, value } = entry;
    if (key === 'include') included = reader.include(entry, depth);
    else if (key === 'children') own = isNull(value) ? null : readRules(entry, { ...reader, depth });
    else if (key === 'Controller' && isText(value))
      options.push({ ...entry, value: { ...value, value: targetText(value) } });
    else options.push(entry);
  }
  if (included && own) mergeRules(included, own);
  return { options: toDataMap(options, reader.warn), children: included ?? own };
}

function isText(node: YamlNode): node is YamlScalar {
  return node.kind === 'scalar' && typeof node.value === 'string';
}

/** After an unquoted target, a trailing comma is valid YAML that nobody means. */
function targetText(scalar: YamlScalar): string {
  refuseWrongQuotes(scalar.text, scalar);
  return scalar.quoted ? scalar.text : scalar.text.replace(/(?<=.),$/, '');
}

function refuseWrongQuotes(text: string, at: Located): void {
  if (ESCAPED.test(text))
    throw mistake(at, `${describe(text)} holds a control character: ${ESCAPED_BACKSLASH}`);
  if (CURLY_QUOTES.test(text))
    throw mistake(at, `${describe(text)} is in curly quotes. Use straight ones: '.`);
}

/** @internal Merges `later` into `rules`, using it up. A repeated pattern keeps its first place. */
export function mergeRules(rules: Rules, later: Rules): void {
  for (const [pattern, rule] of later) {
    const earlier = rules.get(pattern)?.target;
    const { target, source } = rule;
    if (!isMapTarget(earlier) || !isMapTarget(target)) {
      rules.set(pattern, rule);
      continue;
    }
    mergeData(earlier.options, target.options);
    if (earlier.children && target.children) mergeRules(earlier.children, target.children);
    else if (target.children !== undefined) earlier.children = target.children;
    rules.set(pattern, { target: earlier, source });
  }
}

/** @internal The merged rules as the Director takes them. */
export function toEntries(rules: Rules): ConfigRule[] {
  return Array.from(rules, ([pattern, { target, source }]) => {
    const entry = [
      pattern,
      Array.isArray(target) ? target.map(toTarget) : isMapTarget(target) ? toTarget(target) : target,
    ];
    return Object.defineProperty(entry, 'source', { value: source }) as ConfigRule;
  });
}

function toTarget({ options, children }: MapTarget): ConfigTarget {
  return children ? { ...options, children: toEntries(children) } : options;
}

function isMapTarget(target: WrittenTarget | undefined): target is MapTarget {
  return typeof target === 'object' && target !== null && !Array.isArray(target);
}
