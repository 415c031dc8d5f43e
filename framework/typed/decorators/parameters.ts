// Decorators are told types only if this has been loaded before their class.
import 'reflect-metadata';
import { BatonError, describe, locating } from '../../errors/baton-error.js';
import { isMap } from '../../routing/rule-options.js';
import { takesConverted, untyped } from '../binding/arguments.js';
import { definedOptions, methodAt } from './method.js';
import type { InputDecoratorFor, InputOf } from './parameter-types.js';
import type { ParameterRecord, InputSource } from './records.js';
import { emitted, NotDefinedError } from '../schema/class-model.js';
import { isStandardSchema } from '../schema/standard-schema.js';
import { readerOf, type InputType } from '../binding/value-reader.js';

export interface InputOptions {
  /** Gives undefined for a value that was left out, in place of a 400. A default value does the same. */
  optional?: boolean;
}

/** With a name it reads one value, and without one the whole source. The parameter's type must fit. */
export interface InputDecorator<IsPath = false> {
  <Name extends string, const Type extends InputType>(
    name: Name,
    type: Type,
    options?: InputOptions,
  ): InputDecoratorFor<InputOf<Type>, IsPath extends true ? Name : never>;
  <const First extends string | InputType>(
    nameOrType: First,
    options?: InputOptions,
  ): InputDecoratorFor<InputOf<First>, IsPath extends true ? Extract<First, string> : never>;
  (options?: InputOptions): ParameterDecorator;
}

/**
 * Gives a parameter a param of the path.
 *
 * @example
 * show(@Param('ID', Number) id: number) {}
 */
export const Param: InputDecorator<true> = inputDecorator('Param', 'path');

/**
 * Gives a parameter a value of the query, or all of it.
 *
 * @example
 * list(@Query('active', Boolean) active = true, @Query('tag', [String]) tags: string[] = []) {}
 */
export const Query: InputDecorator = inputDecorator('Query', 'query');

/**
 * Gives a parameter the JSON or form body, or a member of it.
 *
 * @example
 * create(@Body(NewItem) item: NewItem) {}
 */
export const Body: InputDecorator = inputDecorator('Body', 'body');

const made = new WeakSet<object>();

/** Whether a value is what `Param(…)`, `Query(…)` or `Body(…)` gives, and not a bare class or `Body` itself. */
export const isInputDecorator = (value: unknown): boolean => made.has(value as object);

function inputDecorator(decorator: string, source: InputSource): (...given: unknown[]) => never {
  return (...given) => {
    if (typeof given[2] === 'number') throw new BatonError(`write @${decorator}() with its parentheses.`);
    const name = typeof given[0] === 'string' ? (given.shift() as string) : null;
    const options = isMap(given.at(-1)) && !isStandardSchema(given.at(-1)) ? given.pop() : {};
    const label = `@${decorator}(${name === null ? '' : `'${name}'`})`;

    const decorate: ParameterDecorator = (prototype, key, index) => {
      if (typeof index !== 'number') throw new BatonError(`${label} goes on a parameter of an action.`);
      const { record, types, title } = methodAt(prototype, key, label);
      const where = `${title}, ${label}`;
      locating(where, () => {
        const { optional = false } = definedOptions(options, ['optional']);
        if (typeof optional !== 'boolean')
          throw new BatonError(`"optional" is true or false, not ${describe(optional)}.`);
        if (name === '') throw new BatonError('the name is empty.');
        if (given.length > 0 && given[0] === undefined)
          throw new BatonError('its type is undefined. Is it defined further down, or imported in a circle?');
        if (record.parameters[index]) throw new BatonError('a parameter takes its value from one place.');

        const hasDefault = record.defaults[index] === true;
        const type = given[0] ?? emitted(types?.[index]);
        const isOptional = optional || hasDefault;
        checkType((record.parameters[index] = { source, name, type, isOptional, hasDefault, where }));
      });
    };
    made.add(decorate);
    return decorate as never;
  };
}

/** A nested handler's table is compiled on its first request. Checking here stops the start instead. */
function checkType(parameter: ParameterRecord): void {
  const { source, name, type } = parameter;
  // A converter may yet say what a param is: `@Action` looks.
  if (takesConverted(parameter) || (type === undefined && source === 'path' && name !== null)) return;
  if (type === undefined) throw untyped(parameter);
  try {
    readerOf(type);
  } catch (error) {
    if (!(error instanceof NotDefinedError)) throw error;
  }
}
