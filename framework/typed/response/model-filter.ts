import { isThenable } from '../../async/maybe-promise.js';
import { BatonError } from '../../errors/baton-error.js';
import { isCollection, plainCollection } from '../../http/json.js';
import { isMap } from '../../routing/rule-options.js';
import { schemaOf, type Field, type Model, type ObjectModel } from '../schema/model.js';
import { scalars } from '../schema/scalars.js';
import { below, mapList, mismatch, Mismatch, type Filter } from './filter.js';
import { isoText } from './iso-text.js';

type Copy = (value: unknown) => unknown;

/** Goes by the model's fields and never by the value's keys. It checks types, and runs no rules. */
export function modelFilter(model: Model): Filter {
  return { apply: copierOf(model, new Map()), schema: (share) => schemaOf(model, share) };
}

function copierOf(model: Model, known: Map<ObjectModel, Copy>): Copy {
  switch (model.kind) {
    case 'any':
      return (value) => value;
    case 'string':
      return (value) => (typeof value === 'string' ? value : refuse('must be a string', value));
    case 'number':
      return (value) => (Number.isFinite(value) ? value : refuse('must be a number', value));
    case 'boolean':
      return (value) => (typeof value === 'boolean' ? value : refuse('must be true or false', value));
    case 'date':
      return (value) =>
        isoText(
          (scalars.date.read(value, false) as Date | undefined) ?? refuse('must be a valid date', value),
        );
    case 'bigint':
      return (value) =>
        (scalars.bigint.read(value, false) as bigint | undefined)?.toString() ??
        refuse('must be a whole number', value);
    case 'file':
      throw new BatonError('JSON has no File. To send one, return it from an action that has no "response".');
    case 'list': {
      const item = copierOf(model.item, known);
      return (value) => mapList(value, item);
    }
    case 'object':
      return known.get(model) ?? objectCopier(model, known);
    case 'union': {
      const { tag } = model;
      const options = Array.from(model.options, ([name, each]) => ({
        name,
        ...each,
        copy: copierOf(each, known),
      }));
      return (value) => {
        if (!isMap(value)) throw mismatch('must be an object', value);
        const option =
          options.find(({ name }) => name === value[tag]) ??
          options.find((each) => each.class === value.constructor);
        if (option) return { ...(option.copy(value) as object), [tag]: option.name };
        throw new Mismatch(`must be one of ${[...model.options.keys()].join(', ')}`, [tag]);
      };
    }
  }
}

function refuse(wanted: string, value: unknown): never {
  throw mismatch(wanted, value);
}

function objectCopier(model: ObjectModel, known: Map<ObjectModel, Copy>): Copy {
  const members: { field: Field; copy: Copy }[] = [];
  const copier: Copy = (given) => {
    const source = isCollection(given) ? plainCollection(given) : given;
    // Where every member is optional, a promise that nobody awaited would be sent as `{}`.
    if (isThenable(source)) throw new Mismatch('is a promise. Await it');
    if (!isMap(source)) throw mismatch('must be an object', source);
    const made: Record<string, unknown> = {};
    for (const { field, copy } of members) {
      let value = source[field.property];
      if (field.transform && (value !== undefined || field.ifAbsent !== null))
        value = field.transform.apply(value, source);
      try {
        if (value !== undefined) made[field.name] = value === null && field.isNullable ? null : copy(value);
        else if (field.ifAbsent !== null) throw new Mismatch('is missing');
      } catch (error) {
        throw below(field.property, error);
      }
    }
    return made;
  };
  known.set(model, copier);
  for (const field of model.fields) {
    const copy = copierOf(field.model, known);
    members.push({
      field,
      copy: field.mayBeList ? orList(copy, `${model.class.name}.${field.property}`) : copy,
    });
  }
  return copier;
}

/** Sends a list as a build with type metadata would. Only the description in OpenAPI is then wrong. */
function orList(copy: Copy, where: string): Copy {
  let hasWarned = false;
  return (value) => {
    if (!Array.isArray(value)) return copy(value);
    if (!hasWarned)
      process.emitWarning(`${where} holds a list, but is described as one item. Add @IsArray().`);
    hasWarned = true;
    return mapList(value, copy);
  };
}
