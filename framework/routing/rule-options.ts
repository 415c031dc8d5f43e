import { BatonError, describe } from '../errors/baton-error.js';
import { slips } from '../errors/suggest.js';
import type { Values } from '../pattern/match.js';

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isFlag = (value: unknown): boolean => typeof value === 'boolean';
const isAnything = (): boolean => true;
export const isMap = (value: unknown): value is Values =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const CHECKS = {
  Controller: [isAnything, ''],
  action: [isText, 'the name of an action'],
  name: [isText, 'text'],
  methods: [isAnything, ''],
  host: [isText, 'a host pattern'],
  scheme: [(value) => typeof value === 'string' && /^https?$/i.test(value), '"http" or "https"'],
  priority: [Number.isFinite, 'a number'],
  when: [isAnything, ''],
  middleware: [isAnything, ''],
  children: [(value) => typeof value === 'object', 'rules'],
  variables: [isMap, 'a map'],
  resource: [(value) => isFlag(value) || isMap(value), 'true, or a map of resource options'],
  redirect: [isText, 'a path or URL'],
  status: [Number.isInteger, 'a number'],
  keepQuery: [isFlag, 'true or false'],
  fallback: [isFlag, 'true or false'],
  lowerCase: [isFlag, 'true or false'],
  defaults: [isMap, 'a map'],
} satisfies Record<string, [(value: unknown) => boolean, string]>;

/** A target of any form, with its options checked and its defaults set apart. */
export interface RuleOptions {
  Controller?: unknown;
  action?: string;
  name?: string;
  methods?: unknown;
  host?: string;
  scheme?: string;
  priority?: number;
  when?: unknown;
  middleware?: unknown;
  children?: object;
  variables?: Values;
  resource?: boolean | Values;
  redirect?: string;
  status?: number;
  keepQuery?: boolean;
  fallback?: boolean;
  lowerCase?: boolean;
  defaults?: Values;
}

export function readOptions(target: unknown, pattern: string): RuleOptions {
  if (typeof target === 'string' || typeof target === 'function') return withRedirect({ Controller: target });
  if (!isMap(target) || ![Object.prototype, null].includes(Object.getPrototypeOf(target) as object | null)) {
    const hint = target === undefined ? ' Is a class used before it is imported?' : '';
    throw new BatonError(
      `a target is a class, a name, '->/path', a map or null, not ${describe(target)}.${hint}`,
    );
  }
  const options: Values = {};
  const defaults: [string, unknown][] = [];
  for (const [key, value] of Object.entries(target)) {
    if (!Object.hasOwn(CHECKS, key)) {
      refuseSlip(key, pattern);
      defaults.push([key, value]);
    } else if (value !== undefined && value !== null) {
      const [passes, wanted] = CHECKS[key as keyof typeof CHECKS];
      // People quote numbers in YAML, and leave names such as 404 unquoted.
      const read =
        wanted === 'a number' && typeof value === 'string' && /^-?\d+$/.test(value) ? Number(value) : value;
      options[key] = key === 'name' && typeof value === 'number' ? String(value) : read;
      if (!passes(options[key])) throw new BatonError(`"${key}" must be ${wanted}, not ${describe(value)}.`);
    }
  }
  if (defaults.length > 0)
    options.defaults = { ...Object.fromEntries(defaults), ...(options.defaults as Values) };
  return withRedirect(options);
}

function withRedirect(options: RuleOptions): RuleOptions {
  const { Controller } = options;
  if (typeof Controller !== 'string' || !Controller.startsWith('->')) return options;
  return { ...options, Controller: undefined, redirect: Controller.slice(2) };
}

/** `method: POST` taken for a default would leave the rule open to every verb, so a near miss is an error. */
function refuseSlip(key: string, pattern: string): void {
  if (key === '__proto__') throw new BatonError('a param cannot be named __proto__.');
  if (key === 'include')
    throw new BatonError('"include" is for YAML. In code, pass the loaded rules as "children".');
  if (pattern.includes(`$${key}`)) return;
  const candidates = /^[a-z]/.test(key)
    ? Object.keys(CHECKS)
    : ['Controller', 'methods', 'middleware', 'children'];
  const meant = candidates.find((option) => option.length > 5 && slips(key, option) <= 1);
  if (meant !== undefined) {
    throw new BatonError(
      `"${key}" is not a rule option. Did you mean "${meant}"? If it is a param, put it under "defaults".`,
    );
  }
}

/** Replaces `{{name}}` in all the text of a pattern or a target. Children get their turn later. */
export function substitute<T>(written: T, variables: Readonly<Values>): T {
  if (typeof written === 'string') {
    return written.replace(/\{\{\s*(\w+)\s*\}\}/g, (placeholder, name: string) => {
      const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
      if (typeof value === 'string' || typeof value === 'number') return String(value);
      throw new BatonError(`${placeholder} has no value. Give it one under "variables" in a parent rule.`);
    }) as T;
  }
  if (Array.isArray(written)) return written.map((item: unknown) => substitute(item, variables)) as T;
  if (!isMap(written) || Object.getPrototypeOf(written) !== Object.prototype) return written;
  const entries = Object.entries(written);
  return Object.fromEntries(
    entries.map(([key, value]) => [key, key === 'children' ? value : substitute(value, variables)]),
  ) as T;
}
