import { encodeSegment } from '../../pattern/encode.js';
import type { Token, Variable } from '../../pattern/tokens.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import { expressionOf } from '../endpoints/examples.js';
import { tokensOf, variablesIn } from '../../routing/segment.js';

export type Schema = Record<string, unknown>;

/** A place in a path for a value. */
export interface Slot {
  /** The name of its variable, which a deeper one may have too. */
  name: string;
  /** The other names by which patterns capture the same segment. */
  aliases: readonly string[];
  schema: Schema;
  description?: string;
}

/** A path with fixed text and slots alone, since OpenAPI has no optional parts. */
export type Template = (string | Slot)[];

const KINDS: Record<string, Schema> = {
  int: { type: 'integer' },
  slug: { type: 'string', pattern: '^[a-z0-9]+(-[a-z0-9]+)*$' },
  uuid: { type: 'string', format: 'uuid' },
  date: { type: 'string', format: 'date' },
};

export function schemaOf(variable: Variable): Schema {
  const { kind } = variable;
  if (kind !== null && Object.hasOwn(KINDS, kind)) return { ...KINDS[kind] };
  const { source = '', flags = 'i' } = expressionOf(variable) ?? {};
  // JSON Schema has no flags, and reads a pattern as Unicode.
  const isPortable = !flags.includes('i') && isUnicodeSafe(source);
  return {
    type: 'string',
    ...(isPortable && { pattern: source.startsWith('^(?:') ? source : `^(?:${source})$` }),
  };
}

function isUnicodeSafe(source: string): boolean {
  try {
    return new RegExp(source, 'u').unicode;
  } catch {
    return false;
  }
}

/** Each way to spell an endpoint's path. */
export function templatesOf({ segments, required, isOpen }: Endpoint): Template[] {
  let templates: Template[] = [[]];
  const all = required === 0 ? [...templates] : [];
  for (const [at, [step, ...others]] of segments.entries()) {
    const aliases = step.type === 'variable' ? others.flatMap(variablesIn).map(({ name }) => name) : [];
    const isPiece = step.type === 'variable' && step.pieces > 1;
    const spellings = isPiece
      ? [[{ name: step.variable.name, aliases, schema: { type: 'string' } }]]
      : spellingsOf(tokensOf(step), aliases);
    templates = templates.flatMap((template) => spellings.map((spelling) => [...template, '/', ...spelling]));
    if (at + 1 >= required) all.push(...templates);
  }
  const rest = {
    name: 'rest',
    aliases: [],
    schema: { type: 'string' },
    description: 'Any number of segments may stand here.',
  };
  return [...all, ...(isOpen ? templates.map((template) => [...template, '/', rest]) : [])];
}

function spellingsOf(tokens: readonly Token[], aliases: readonly string[]): Template[] {
  return tokens.reduce<Template[]>(
    (spellings, token) => {
      const endings: Template[] =
        token.type === 'optional'
          ? [[], ...spellingsOf(token.tokens, aliases)]
          : token.type === 'variable'
            ? [[{ name: token.name, aliases, schema: schemaOf(token) }]]
            : [[token.type === 'text' ? encodeSegment(token.text) : '']];
      return spellings.flatMap((spelling) => endings.map((ending) => [...spelling, ...ending]));
    },
    [[]],
  );
}

export const slotsOf = (template: Template): Slot[] => template.filter((piece) => typeof piece !== 'string');

/** Hands out names: `name` itself, or else the first of `name2`, `name3`… that is free. */
export function distinctNames(): (name: string) => string {
  /** Each name that is taken, with the last number that was put after it. */
  const taken = new Map<string, number>();
  return (name) => {
    let [free, count] = [name, taken.get(name) ?? 1];
    while (taken.has(free)) free = `${name}${++count}`;
    taken.set(free, 1).set(name, count);
    return free;
  };
}
