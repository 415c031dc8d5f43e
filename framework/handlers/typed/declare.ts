import { BatonError } from '../../errors/baton-error.js';
import type { Declarations } from '../declarations.js';
import { bindingOf } from './binding.js';
import { recordsOf } from './records.js';

/** Adds what a class's decorators say to what its static fields say. The two may not disagree. */
export function withDecorators(declarations: Declarations): Declarations {
  const { owner, patterns, allowed, returns, binders } = declarations;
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
    if (method.parameters.length > 0) binders.set(name, (routes) => bindingOf(method, routes));
  }
  return declarations;
}
