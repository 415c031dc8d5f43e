import { isMap } from '../../routing/rule-options.js';
import { scalars } from '../schema/scalars.js';
import { MAX_ISSUES, type Field, type Issue, type ObjectModel, type Model } from '../schema/model.js';
import { numberedRows } from './from-text.js';
import type { Made } from './validation.js';

/** A member that the client sent, and never one that every object inherits. */
export const memberOf = (value: unknown, name: string): unknown =>
  isMap(value) && Object.hasOwn(value, name) ? value[name] : undefined;

/** A form sends an empty box as empty text, which is no number, flag or date. */
export const isBlank = (value: unknown, model: Model): boolean =>
  value === '' && model.kind !== 'string' && model.kind !== 'any';

/**
 * Makes a declared value from what a client sent. It goes by the model's fields and never by the value's keys,
 * so nothing undeclared is ever assigned.
 */
export class ModelReader {
  readonly issues: Issue[] = [];
  /** The instances that were made, each before those that it holds. */
  readonly made: Made[] = [];
  /** Where the value in hand is. It is copied only for an issue or an instance. */
  readonly #path: PropertyKey[] = [];

  constructor(private readonly isText: boolean) {}

  read(model: Model, value: unknown): unknown {
    if (this.issues.length >= MAX_ISSUES) return undefined;
    switch (model.kind) {
      case 'any':
        return value;
      case 'list': {
        const items = this.isText && !Array.isArray(value) ? (numberedRows(value) ?? [value]) : value;
        if (!Array.isArray(items)) return this.#refuse('must be a list');
        return items.map((item, index) => {
          this.#path.push(index);
          const read = this.read(model.item, item);
          this.#path.pop();
          return read;
        });
      }
      case 'object':
        return this.#object(model, value);
      case 'union': {
        const tag = memberOf(value, model.tag);
        const option = typeof tag === 'string' ? model.options.get(tag) : undefined;
        if (!option) return this.#refuse(`must be one of ${[...model.options.keys()].join(', ')}`, model.tag);
        const made = this.#object(option, value) as object;
        return model.keepsTag ? Object.assign(made, { [model.tag]: tag }) : made;
      }
      case 'string':
      case 'number':
      case 'boolean':
      case 'date':
      case 'file':
      case 'bigint': {
        const { read, message } = scalars[model.kind];
        return read(this.#single(value), this.isText) ?? this.#refuse(message);
      }
    }
  }

  #object(model: ObjectModel, source: unknown): unknown {
    if (!isMap(source)) return this.#refuse('must be an object');
    const instance = new model.class() as Record<string, unknown>;
    this.made.push({ instance, class: model.class, fields: model.fields, path: this.#path.slice() });
    for (const field of model.fields) {
      this.#path.push(field.name);
      const value = this.#field(field, source);
      this.#path.pop();
      if (value !== undefined) instance[field.property] = value;
    }
    // A declared field starts as undefined, and `Object.assign(record, change)` would erase the record's value with it.
    for (const key in instance) if (instance[key] === undefined) Reflect.deleteProperty(instance, key);
    return instance;
  }

  #field(field: Field, source: object): unknown {
    const { model, transform, ifAbsent } = field;
    const before = this.issues.length;
    const depth = this.#path.length;
    let value = memberOf(source, field.name);
    if (value === null && field.isNullable) return null;
    try {
      if (value !== undefined && transform?.comesFirst) value = transform.apply(value, source);
      if (value === undefined || (this.isText && isBlank(value, model)))
        return ifAbsent === null ? undefined : this.#refuse(ifAbsent);
      if (value === null && field.isNullable) return null;
      value = this.read(model, value);
      const isDue = transform?.comesFirst === false && this.issues.length === before;
      return isDue ? transform.apply(value, source) : value;
    } catch (error) {
      // As `value.trim()` fails on a number, and `JSON.parse(value)` on any other text.
      if (transform === null || !(error instanceof TypeError || error instanceof SyntaxError)) throw error;
      this.#path.length = depth;
      return this.#refuse('is not valid');
    }
  }

  /** Of a repeated name the last counts, as in `getVar`. */
  #single(value: unknown): unknown {
    return this.isText && Array.isArray(value) ? value.at(-1) : value;
  }

  #refuse(message: string, ...below: string[]): unknown {
    this.issues.push({ path: [...this.#path, ...below], message });
    return undefined;
  }
}
