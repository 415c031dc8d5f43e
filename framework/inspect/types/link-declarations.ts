import { types } from 'node:util';
import { RequestHandler, type HandlerClass } from '../../handlers/request-handler.js';
import { hasOwnConverter } from '../../pattern/converters.js';
import type { Variable } from '../../pattern/tokens.js';
import type { TypesOfConverter } from './converter-types.js';
import type { Reached } from './flow.js';
import { linkParamsOf, type LinkParam } from './links.js';
import { classCodeOf } from './mentions.js';
import { linkTypeOf } from './named-rules.js';
import { block, keyOf, objectType, quote, unionOf } from './syntax.js';

/**
 * The last overload of `link`. It takes what the plain ones cannot, such as a query or a name in a variable, and
 * explains a slip. Checking every call with it alone would double the compiler's time.
 */
const GENERAL_OVERLOAD = [
  'link<M, K extends Generated.AnyKey<M>, N extends string | null | undefined, const P>(',
  '  this: Generated.LinkOwner<M, K>,',
  '  action?: Generated.LinkAction<M, K, N, P> | null,',
  '  params?: Generated.LinkParams<M, K, N, P>,',
  '  options?: LinkOptions,',
  '): Generated.LinkResult<M, K, N, P>;',
];

/** Such a class keeps the signature that it gave the method. */
export const overridesLink = (handler: HandlerClass): boolean =>
  Reflect.get(handler.prototype as object, 'link', {}) !== Reflect.get(RequestHandler.prototype, 'link') ||
  /(?:[{};]\s*|^\s*|this\.)link\s*=[^=>]|\(this, ?["']link["'],/m.test(classCodeOf(handler));

/** The members that describe links, and the overloads of `link`, for some related classes. */
export function declareLinks(
  family: Reached[],
  isExact: boolean,
  typesOf: TypesOfConverter,
): { members: string[]; overloads: string[] } {
  if (family.some(({ linker }) => linker === 'router')) return { members: [], overloads: [] };
  const byAction = new Map<string, Map<string, LinkParam>>();
  for (const handler of family) {
    for (const action of handler.actions.actions.values()) {
      const params = byAction.get(action.name) ?? new Map<string, LinkParam>();
      for (const [name, { variables, takesNull, isNeeded }] of linkParamsOf(handler, action, isExact)) {
        const earlier = params.get(name);
        params.set(name, {
          variables: [...(earlier?.variables ?? []), ...variables],
          takesNull: takesNull || earlier?.takesNull === true,
          isNeeded: isNeeded && family.length === 1,
        });
      }
      byAction.set(action.name, params);
    }
  }

  const inputOf = (variable: Variable): string[] => {
    if (variable.converter && hasOwnConverter(variable)) return [typesOf(variable.converter).input];
    return [...linkTypeOf(variable).split(' | '), ...(isExact || variable.converter ? [] : ['boolean'])];
  };
  const write = ([name, { variables, takesNull, isNeeded }]: [string, LinkParam]): string => {
    const inputs = variables.length > 0 ? variables.flatMap(inputOf) : ['unknown'];
    return `${keyOf(name)}${isNeeded ? '' : '?'}: ${unionOf([...inputs, ...(takesNull ? ['null'] : [])])}`;
  };
  const isAsync = ({ converter }: Variable): boolean =>
    types.isAsyncFunction(Reflect.get(converter ?? {}, 'format'));

  const [links, promises]: [string[], string[]] = [[], []];
  const overloads = [
    'link(action?: null, params?: Readonly<Record<string, unknown>>, options?: LinkOptions): string;',
  ];
  for (const [action, byName] of byAction) {
    const params = [...byName];
    const type = objectType(params.map(write));
    links.push(`${keyOf(action)}: ${type};`);
    const awaited = params
      .filter(([, { variables }]) => variables.some(isAsync))
      .map(([name]) => quote(name));
    if (awaited.length > 0) promises.push(`${keyOf(action)}: ${unionOf(awaited)};`);
    // `{}` would take any params unchecked.
    const plain = params.length === 0 || awaited.length > 0 ? 'undefined' : type;
    const isNeedy = params.some(([, { isNeeded }]) => isNeeded);
    if (!isNeedy)
      overloads.push(`link(action: ${quote(action)}, params?: ${plain}, options?: LinkOptions): string;`);
  }
  return {
    members: [...block('links', links), ...(promises.length > 0 ? block('promises', promises) : [])],
    overloads: [...overloads, ...GENERAL_OVERLOAD],
  };
}
