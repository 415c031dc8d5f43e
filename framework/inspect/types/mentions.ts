// What the app's code says and its declarations do not. Each find can only make a type wider.
import { declarationsOf } from '../../handlers/actions/declarations.js';
import type { HandlerClass } from '../../handlers/request-handler.js';

export const codeOf = (code: unknown): string =>
  typeof code === 'function' ? Function.prototype.toString.call(code) : '';

/** The text of a class and of its parents. */
export const classCodeOf = (handler: HandlerClass): string =>
  declarationsOf(handler)
    .slice(1)
    .map(({ owner }) => codeOf(owner))
    .join('\n');

/** The text of a method and of those that it calls. A field or a private method is found only in the class's text. */
export function methodCodeOf(handler: HandlerClass, name: string): string {
  const prototypes = declarationsOf(handler).map(({ owner }) => owner.prototype as object);
  const names = new Set([name]);
  let code = '';
  for (const each of names) {
    const definitions = prototypes.flatMap(
      (prototype) => Object.getOwnPropertyDescriptor(prototype, each) ?? [],
    );
    if (each.startsWith('#') || (each === name && definitions.length === 0)) return classCodeOf(handler);
    const own = definitions.map((found) => codeOf(found.value ?? Reflect.get(found, 'get'))).join('\n');
    for (const [, called = ''] of own.matchAll(/\bthis\.([\w$]+|#[\w$]+(?=\())/g))
      if (!Object.hasOwn(prototypes[0] ?? {}, called)) names.add(called);
    code += own;
  }
  return code;
}

/** The names in `new Name` and `Name.create()`, but for a handler that `nest` mounts only for its links. */
export const namesMadeIn = (code: string): string[] =>
  Array.from(
    code.matchAll(/(?<!\.nest\(\s*)(?:\bnew\s+(?:[\w$]+\.)*([\w$]+)|\b([\w$]+)\.create\()/g),
    (found) => found[1] ?? found[2] ?? '',
  );

/** The targets of `forward(Class, 'action')` and `handOver(request, Class)`, whose params are the caller's choice. */
export function* findHandOvers(source: string): Generator<{ name: string; action: string | null }> {
  for (const found of source.matchAll(/\bforward\(\s*['"]?([\w$]+)['"]?\s*(?:,\s*['"]([\w-]+)['"])?/g))
    yield { name: found[1] ?? '', action: found[2] ?? null };
  for (const found of source.matchAll(/\bhandOver\([^,]+,\s*['"]?([\w$]+)/g))
    yield { name: found[1] ?? '', action: null };
}
