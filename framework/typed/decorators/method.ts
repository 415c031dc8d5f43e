import { BatonError } from '../../errors/baton-error.js';
import { checkOptionNames } from '../../errors/options.js';
import { declarers } from '../../handlers/actions/declarations.js';
import { declare, methodRecords } from './declare.js';
import type { MethodRecord } from './records.js';
import { defaultsOf } from './default-values.js';

export interface DecoratedMethod {
  record: MethodRecord;
  /** The parameters' types, where the compiler emitted them. */
  types: readonly unknown[] | undefined;
  /** Such as `Items.show`. */
  title: string;
}

/** The method that an `experimentalDecorators` decorator was put on. */
export function methodAt(
  prototype: object,
  key: string | symbol | undefined,
  label: string,
): DecoratedMethod {
  const isStatic = typeof prototype === 'function';
  const title = `${(isStatic ? prototype : prototype.constructor).name}${key === undefined ? '' : `.${String(key)}`}`;
  const method: unknown = typeof key === 'string' && Object.getOwnPropertyDescriptor(prototype, key)?.value;
  if (isStatic || typeof key !== 'string' || typeof method !== 'function') throw misplaced(title, label);

  const records = methodRecords.get(prototype) ?? new Map<string, MethodRecord>();
  const record = records.get(key) ?? { actions: [], parameters: [], defaults: defaultsOf(method) };
  methodRecords.set(prototype, records.set(key, record));
  declarers.set(prototype, declare);
  const types = Reflect.getOwnMetadata('design:paramtypes', prototype, key) as unknown[] | undefined;
  return { record, title, types };
}

export const misplaced = (title: string, label: string): BatonError =>
  new BatonError(`${title}: ${label} belongs to a method that is neither static nor private.`);

/** A misspelt or undefined `guard` would leave an action open, so neither is let through. */
export function definedOptions(options: unknown, known: readonly string[]): Record<string, unknown> {
  checkOptionNames('it', options, known);
  const [blank] = Object.entries(options).find(([, value]) => value === undefined) ?? [];
  if (blank !== undefined) throw new BatonError(`the option "${blank}" is undefined.`);
  return options as Record<string, unknown>;
}
