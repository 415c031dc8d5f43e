import { isDeepStrictEqual } from 'node:util';
import { BatonError, locating } from '../../errors/baton-error.js';
import type { Declarations } from '../../handlers/actions/declarations.js';
import { bindingOf } from '../binding/arguments.js';
import { answers, contractOf, type ContractOptions } from '../response/contract.js';
import type { ActionRecord, MethodRecord } from './records.js';

/** By prototype and name. */
export const methodRecords = new WeakMap<object, Map<string, MethodRecord>>();

/** A standard decorator is not told the class, so its record goes by the method. */
export const standardRecords = new WeakMap<object, ActionRecord[]>();

/** The decorated methods that a prototype defines itself. */
function recordsOf(prototype: object): Map<string, MethodRecord> {
  const records = new Map(methodRecords.get(prototype));
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    const actions = typeof value === 'function' ? standardRecords.get(value as object) : undefined;
    if (actions) records.set(name, { actions, parameters: [], defaults: [] });
  }
  return records;
}

/** Adds what a class's decorators say to what its static fields say. The two may not disagree. */
export function declare({ owner, patterns, allowed, returns, binders, contracts }: Declarations): void {
  for (const [name, method] of recordsOf(owner.prototype as object)) {
    const refuse = (cause: string): never => {
      throw new BatonError(`${owner.name}.${name}: ${cause}`);
    };
    for (const { pattern, guard, returns: result } of method.actions) {
      if (pattern !== null) {
        const [, rival] = patterns.find(([written]) => written === pattern) ?? [];
        if (rival === undefined) patterns.push([pattern, name]);
        else if (rival !== name) refuse(`'${pattern}' already leads to ${JSON.stringify(rival)}.`);
      }
      if (
        guard !== undefined &&
        allowed.some(([other, given]) => other === name && given !== null && given !== guard)
      )
        refuse('it has two guards. A guard protects an action by every route, so give it one.');
      allowed.push([name, guard ?? null]);
      if (result !== undefined) returns.set(name, result);
    }
    if (method.actions.some(({ contract }) => Object.keys(contract).length > 0)) {
      locating(`${owner.name}.${name}`, () => {
        const options = contractOptionsOf(owner.prototype as object, name);
        contracts.set(name, contractOf(options, `${owner.name}.${name}`));
        if (!answers(options)) return;
        if ((returns.get(name) ?? 'response') !== 'response')
          throw new BatonError('it has a response or a status, so it cannot return a handler.');
        returns.set(name, 'response');
      });
    }
    if (method.parameters.length > 0) binders.set(name, (routes) => bindingOf(method, routes));
  }
}

/** An override keeps each option that it does not give, so a new summary cannot lose the parent's filter. */
function contractOptionsOf(prototype: object | null, name: string): ContractOptions {
  if (prototype === null) return {};
  const own: Record<string, unknown> = {};
  for (const { contract } of recordsOf(prototype).get(name)?.actions ?? []) {
    for (const [option, value] of Object.entries(contract)) {
      if (option in own && !isDeepStrictEqual(own[option], value))
        throw new BatonError(`it has two values for "${option}". Give it one, or make it two actions.`);
      own[option] = value;
    }
  }
  return { ...contractOptionsOf(Object.getPrototypeOf(prototype) as object | null, name), ...own };
}
