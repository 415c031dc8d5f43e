import type { JSONSchema } from '../../handlers/actions/contract.js';
import type { ValidationRule } from './class-validator.js';

const text = (keywords: JSONSchema = {}): JSONSchema => ({ type: 'string', ...keywords });

function oneOf(values: unknown): JSONSchema {
  if (!Array.isArray(values)) return {};
  const [type, ...others] = new Set(values.map((value) => typeof value));
  return others.length === 0 ? { type, enum: values } : { enum: values };
}

/** class-validator's rules in JSON Schema. One that passes a single type also says what its property is. */
const KEYWORDS: Readonly<Record<string, (...constraints: unknown[]) => JSONSchema>> = {
  isString: () => text(),
  isEmail: () => text({ format: 'email' }),
  isUrl: () => text({ format: 'uri' }),
  isUuid: () => text({ format: 'uuid' }),
  isDateString: () => text(),
  isIso8601: () => text(),
  minLength: (minLength) => text({ minLength }),
  maxLength: (maxLength) => text({ maxLength }),
  isLength: (minLength, maxLength) => text({ minLength, maxLength }),
  // JSON Schema has no flags such as `i`.
  matches: (pattern) =>
    text(pattern instanceof RegExp && /^u?$/.test(pattern.flags) ? { pattern: pattern.source } : {}),
  isNumber: () => ({ type: 'number' }),
  isInt: () => ({ type: 'integer' }),
  min: (minimum) => ({ type: 'number', minimum }),
  max: (maximum) => ({ type: 'number', maximum }),
  isPositive: () => ({ type: 'number', exclusiveMinimum: 0 }),
  isNegative: () => ({ type: 'number', exclusiveMaximum: 0 }),
  isBoolean: () => ({ type: 'boolean' }),
  isIn: oneOf,
  isEnum: (_enum, values) => oneOf(values),
  isObject: () => ({ type: 'object' }),
  isArray: () => ({ type: 'array' }),
  arrayNotEmpty: () => ({ type: 'array', minItems: 1 }),
  arrayMinSize: (minItems) => ({ type: 'array', minItems }),
  arrayMaxSize: (maxItems) => ({ type: 'array', maxItems }),
};

export function keywordsOf(rules: readonly ValidationRule[]): JSONSchema {
  const all = rules.flatMap(({ name = '', constraints = [] }) =>
    Object.hasOwn(KEYWORDS, name) ? Object.entries(KEYWORDS[name]?.(...constraints) ?? {}) : [],
  );
  const keywords = Object.fromEntries(all.filter(([, value]) => value !== undefined));
  return rules.some(({ name }) => name === 'isInt') ? { ...keywords, type: 'integer' } : keywords;
}
