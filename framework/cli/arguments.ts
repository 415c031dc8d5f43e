import { parseArgs } from 'node:util';
import { nearest } from '../errors/suggest.js';
import { UsageError, type Call, type Command, type Option } from './command.js';

export const HELP_OPTION: Option = { short: 'h', help: 'Show this help' };

export function readCall(args: string[], command: Command): Call {
  const known: Record<string, Option> = { ...command.options, help: HELP_OPTION };
  const options = Object.fromEntries(
    Object.entries(known).map(([name, { value, short }]) => [
      name,
      { type: value ? ('string' as const) : ('boolean' as const), ...(short && { short }) },
    ]),
  );
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const given = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    const option = Object.hasOwn(known, name) ? known[name] : undefined;
    if (option === undefined) {
      const near = nearest(name, Object.keys(known));
      throw new UsageError(`there is no option ${rawName}.${near ? ` Did you mean --${near}?` : ''}`);
    }
    const lacksValue = value === undefined || (!inlineValue && value.startsWith('--'));
    if (option.value && lacksValue) throw new UsageError(`${rawName} needs a value: ${option.value}.`);
    if (!option.value && value !== undefined) throw new UsageError(`${rawName} takes no value.`);
    if (option.value && !option.multiple && given.has(name))
      throw new UsageError(`${rawName} is given twice.`);
    given.set(name, [...(given.get(name) ?? []), value ?? '']);
  }
  const [fewest, most] = command.words;
  if (!given.has('help') && positionals.length < fewest) throw new UsageError(`it needs ${command.usage}.`);
  if (positionals.length > most)
    throw new UsageError(`"${positionals[most] ?? ''}" is one argument too many.`);
  return {
    words: positionals,
    has: (option) => given.has(option),
    value: (option) => given.get(option)?.[0],
    values: (option) => given.get(option) ?? [],
  };
}

/** The one of some switches that was given, if any. */
export function oneOf<Name extends string>(call: Call, ...names: Name[]): Name | undefined {
  const given = names.filter((name) => call.has(name));
  if (given.length > 1)
    throw new UsageError(`give only one of ${given.map((name) => `--${name}`).join(' and ')}.`);
  return given[0];
}

export function wholeNumber(text: string, what: string, min: number, max = Number.MAX_SAFE_INTEGER): number {
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`;
  throw new UsageError(`${what} must be a whole number ${range}, not "${text}".`);
}
