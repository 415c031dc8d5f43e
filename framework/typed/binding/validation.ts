import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import { andThen, isThenable, mapAll, type MaybePromise } from '../../async/maybe-promise.js';
import {
  isCondition,
  isNesting,
  messageOf,
  rulesOf,
  validatorsOf,
  type ValidationRule,
} from '../schema/class-validator.js';
import { MAX_ISSUES, type Class, type Field, type Issue } from '../schema/model.js';

/** An instance to validate, and where it is in what was sent. */
export interface Made {
  instance: object;
  class: Class;
  /** Null for one that a `@Transform` made. */
  fields: readonly Field[] | null;
  path: Issue['path'];
}

/** The rules of one property, sorted by what they do. */
interface PropertyRules {
  property: string;
  /** Kept, since reading a function's name measured slower than most rules. */
  targetName: string;
  conditions: ((object: object, value: unknown) => unknown)[];
  tests: { rule: ValidationRule; validator: () => ValidatorConstraintInterface }[];
  nesting: ValidationRule | undefined;
}

const compiled = new WeakMap<Class, PropertyRules[]>();

function propertyRulesOf(type: Class): PropertyRules[] {
  const known = compiled.get(type);
  if (known) return known;
  const rules = rulesOf(type);
  const all = Array.from(new Set(rules.map(({ propertyName }) => propertyName)), (property) => {
    const own = rules.filter(({ propertyName }) => propertyName === property);
    return {
      property,
      targetName: type.name,
      conditions: own.filter(isCondition).map(({ constraints }) => constraints?.[0] as () => unknown),
      tests: own.flatMap((rule) => validatorsOf(rule).map((validator) => ({ rule, validator }))),
      nesting: own.find(isNesting),
    };
  });
  compiled.set(type, all);
  return all;
}

/**
 * Runs class-validator's rules on each instance, also on one that is held without `@ValidateNested()`. The package's
 * own `validate` searches the rules of all classes on every call, and always gives a promise.
 */
export class Validation {
  /** A value that could not be read was not set, and all its rules would fail. */
  readonly #unreadable: readonly Issue[];
  readonly #pending: Promise<void>[] = [];
  /** What `@ValidateNested()` holds under a condition that is false. */
  #exempt: Set<unknown> | null = null;
  #known: Set<unknown> | null = null;

  constructor(
    private readonly made: Made[],
    private readonly issues: Issue[],
  ) {
    this.#unreadable = issues.slice();
  }

  run(): MaybePromise<unknown> {
    try {
      for (const holder of this.made) {
        if (this.issues.length >= MAX_ISSUES) break;
        for (const rules of propertyRulesOf(holder.class)) this.#property(holder, rules);
      }
    } catch (error) {
      // An unheard rejection would end the process.
      void Promise.allSettled(this.#pending);
      throw error;
    }
    return this.#pending.length > 0 ? Promise.all(this.#pending) : null;
  }

  #property(holder: Made, { property, targetName, conditions, tests, nesting }: PropertyRules): void {
    const { instance: object } = holder;
    const value = (object as Record<string, unknown>)[property];
    let applies = this.#exempt?.has(object) !== true;
    for (const condition of conditions) applies &&= Boolean(condition(object, value));
    if (!applies) {
      if (nesting && typeof value === 'object')
        for (const held of [value].flat()) (this.#exempt ??= new Set()).add(held);
      return;
    }
    for (const { rule, validator: get } of tests) {
      if (rule.validateIf && !rule.validateIf(object, value)) continue;
      const validator = get();
      const about = { targetName, property, object, value, constraints: rule.constraints as [] };
      const verdict = rule.each ? verdictOnEach(validator, about) : validator.validate(value, about);
      if (verdict !== true)
        this.#note(verdict, holder, property, messageOf.bind(null, rule, validator, about));
    }
    if (nesting && value !== undefined) this.#nested(holder, nesting, value);
  }

  #note(verdict: unknown, holder: Made, property: string, message: () => string): void {
    if (isThenable(verdict))
      this.#pending.push(
        Promise.resolve(verdict).then((passed) => this.#note(passed, holder, property, message)),
      );
    else if (!verdict) this.#refuse(holder, property, message);
  }

  #nested(holder: Made, rule: ValidationRule, value: unknown): void {
    const { propertyName: property } = rule;
    if (typeof value !== 'object' || value === null) {
      const about = {
        targetName: holder.class.name,
        property,
        object: holder.instance,
        value,
        constraints: [],
      };
      this.#refuse(holder, property, () => messageOf(rule, null, about));
      return;
    }
    if (holder.fields && !holder.fields.find((field) => field.property === property)?.transform) return;
    const known = (this.#known ??= new Set(this.made.map(({ instance }) => instance)));
    for (const [index, held] of (itemsOf(value) ?? [value]).entries()) {
      const type =
        typeof held === 'object' && (Object.getPrototypeOf(held ?? {}) as object | null)?.constructor;
      if (!type || known.has(held)) continue;
      known.add(held);
      const path = [...pathOf(holder, property), ...(held === value ? [] : [index])];
      this.made.push({ instance: held as object, class: type as Class, fields: null, path });
    }
  }

  #refuse(holder: Made, property: string, message: () => string): void {
    const path = pathOf(holder, property);
    const isUnset = this.#unreadable.some((issue) => path.every((key, index) => issue.path[index] === key));
    if (!isUnset) this.issues.push({ path, message: message() });
  }
}

const pathOf = ({ path, fields }: Made, property: string): Issue['path'] => [
  ...path,
  fields?.find((field) => field.property === property)?.name ?? property,
];

function itemsOf(value: unknown): unknown[] | null {
  if (Array.isArray(value)) return value as unknown[];
  return value instanceof Set || value instanceof Map ? [...(value.values() as Iterable<unknown>)] : null;
}

function verdictOnEach(
  validator: ValidatorConstraintInterface,
  about: ValidationArguments,
): MaybePromise<boolean> {
  const verdicts = mapAll(itemsOf(about.value) ?? [about.value], (item) => validator.validate(item, about));
  return andThen(verdicts, (all) => all.every(Boolean));
}
