import { mapAll, attempt } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import type { Contract, OperationOptions } from '../../handlers/actions/contract.js';
import { titleOf } from '../../http/http-error.js';
import { isBodiless } from '../../http/response.js';
import { isMap } from '../../routing/rule-options.js';
import { modelOf, NotDefinedError } from '../schema/class-model.js';
import { isStandardSchema } from '../schema/standard-schema.js';
import { below, mismatch, type Filter } from './filter.js';
import { modelFilter } from './model-filter.js';
import { responderOf } from './respond.js';
import { schemaFilter } from './schema-filter.js';
import type { ResponseType } from './types.js';

export interface ContractOptions<Type extends ResponseType = ResponseType> extends OperationOptions {
  /** The type of the JSON that is sent. Members that it does not declare are left out, at any depth. */
  response?: Type;
  /** The status of a success, unless the action sets another. */
  status?: number;
  /** The errors that the action throws, for OpenAPI: `[404]`, or `{ 404: 'There is no such team.' }`. */
  errors?: readonly number[] | Readonly<Record<number, string>>;
}

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isNames = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isWithin = (status: unknown, first: number, last: number): boolean =>
  Number.isInteger(status) && (status as number) >= first && (status as number) <= last;

const errorsIn = (errors: unknown): [status: unknown, meaning: unknown][] =>
  Array.isArray(errors)
    ? errors.map((status: number) => [status, titleOf(status)])
    : Object.entries(errors as object).map(([status, meaning]) => [Number(status), meaning]);

const FORMS: Record<keyof ContractOptions, [wanted: string, test: (value: unknown) => boolean]> = {
  response: ['a class, a Standard Schema or a list such as [Comment]', (value) => value !== null],
  status: ['a number from 200 to 399', (value) => isWithin(value, 200, 399)],
  errors: [
    "statuses from 400 to 599, as in [404] or { 404: 'No such team.' }",
    (value) =>
      (Array.isArray(value) || isMap(value)) &&
      errorsIn(value).every(([status, meaning]) => isWithin(status, 400, 599) && isText(meaning)),
  ],
  summary: ['text', isText],
  description: ['text', isText],
  tags: ['a list of names', isNames],
  operationId: ['text', isText],
  deprecated: ['true or false', (value) => typeof value === 'boolean'],
  security: ['a list of names', isNames],
};

export const CONTRACT_OPTIONS = Object.keys(FORMS);

/** A nested handler's table is compiled on its first request. Checking as the class loads stops the start instead. */
export function checkContract(options: Record<string, unknown>): ContractOptions {
  for (const [option, value] of Object.entries(options)) {
    const [wanted, test] = FORMS[option as keyof ContractOptions];
    if (!test(value)) throw new BatonError(`"${option}" takes ${wanted}, not ${describe(value)}.`);
  }
  try {
    contractOf(options, '');
  } catch (error) {
    if (!(error instanceof NotDefinedError)) throw error;
  }
  return options;
}

/** Whether the options say that the action answers, and so never returns a handler. */
export const answers = ({ response, status }: ContractOptions): boolean => (response ?? status) !== undefined;

export function contractOf(options: ContractOptions, where: string): Contract {
  const { response, status = null, errors = [], ...operation } = options;
  if (response !== undefined && status !== null && (isBodiless(status) || status >= 300))
    throw new BatonError(`the status ${status} sends no data, so it cannot have a "response".`);
  const filter = response === undefined ? null : filterOf(response);
  return {
    respond: answers(options) ? responderOf(filter, status, where) : (returned) => returned,
    status: status ?? (filter && 200),
    schema: (share) => filter?.schema(share) ?? null,
    errors: new Map(errorsIn(errors) as [number, string][]),
    operation,
  };
}

const compiled = new WeakMap<object, Filter>();

function filterOf(type: ResponseType): Filter {
  const filter =
    compiled.get(type) ??
    (isStandardSchema(type)
      ? schemaFilter(type)
      : Array.isArray(type) && type.length === 1 && isStandardSchema([type].flat(Infinity as 1)[0])
        ? listFilter(filterOf(type[0] as ResponseType))
        : modelFilter(modelOf(type, 'output')));
  compiled.set(type, filter);
  return filter;
}

function listFilter(item: Filter): Filter {
  const each = (value: unknown, index: number): unknown =>
    attempt(
      () => item.apply(value),
      (error) => {
        throw below(index, error);
      },
    );
  return {
    apply(value) {
      if (!Array.isArray(value) && !(value instanceof Set)) throw mismatch('must be a list', value);
      return mapAll([...(value as Iterable<unknown>)], each);
    },
    schema: (share) => ({ type: 'array', items: item.schema(share) }),
  };
}
