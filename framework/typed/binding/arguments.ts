import { andThen, mapAll, type MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, locating } from '../../errors/baton-error.js';
import { HTTPError } from '../../http/http-error.js';
import { requiredVariables, type Shape } from '../../pattern/shape.js';
import type { Route } from '../../routing/route.js';
import type { Action, ActionInput } from '../../handlers/actions/action-table.js';
import type { ShareSchema } from '../../handlers/actions/contract.js';
import type { HandlerContext } from '../../handlers/context.js';
import type { MethodRecord, ParameterRecord } from '../decorators/records.js';
import { membersOf } from '../schema/alternatives.js';
import { isBuiltIn } from '../schema/class-model.js';
import { MAX_ISSUES, type Class } from '../schema/model.js';
import { isForm, lookupOf } from './sources.js';
import { isStandardSchema } from '../schema/standard-schema.js';
import { bodyFieldsOf, takesFiles, type BodyField } from './upload-fields.js';
import { isNullableObject, readerOf, type ReadResult, type ValueReader } from './value-reader.js';

interface Argument {
  read: (context: HandlerContext) => MaybePromise<ReadResult>;
  inputs: (share?: ShareSchema) => ActionInput[];
  bodyFields?: () => BodyField[];
}

const REQUEST: Argument = { read: ({ request }) => ({ value: request, issues: [] }), inputs: () => [] };
const DEFAULT: Argument = { read: () => ({ value: undefined, issues: [] }), inputs: () => [] };

const hasIssues = ({ issues }: ReadResult): boolean => issues.length > 0;
const valueOf = ({ value }: ReadResult): unknown => value;

/** How to make a decorated method's arguments. `routes` are those that name its action. */
export function bindingOf(
  { parameters, defaults }: MethodRecord,
  routes: readonly Route[],
): Pick<Action, 'bind' | 'around' | 'inputs'> {
  const all = Array.from({ length: Math.max(parameters.length, defaults.length) }, (_, index) => {
    const parameter = parameters[index];
    if (parameter === undefined) return defaults[index] ? DEFAULT : REQUEST;
    return locating(parameter.where, () => argumentOf(parameter, routes));
  });
  const valuesOf = (results: readonly ReadResult[]): unknown[] => {
    if (results.some(hasIssues)) throw badRequest(results, parameters);
    return results.map(valueOf);
  };
  return {
    bind: (context) =>
      andThen(
        mapAll(all, ({ read }) => read(context)),
        valuesOf,
      ),
    around: parameters.some((each) => each?.source === 'body') ? uploadReaderOf(all) : null,
    inputs: (share) => all.flatMap(({ inputs }) => inputs(share)),
  };
}

/** The types are described, and the code for uploads is loaded, only once a body is left unread. */
function uploadReaderOf(all: readonly Argument[]): Action['around'] {
  let known: BodyField[] | undefined;
  return (request, run) => {
    if (request.exchange.sentBytes !== null) return run();
    const fields = (known ??= all.flatMap(({ bodyFields }) => bodyFields?.() ?? []));
    if (!takesFiles(fields)) return run();
    return import('./uploads.js').then(({ withUploads }) => withUploads(request, fields, run));
  };
}

/** What to tell someone whose parameter has no type at run time. */
export function untyped({ source, name }: ParameterRecord): BatonError {
  const decorator = { path: 'Param', query: 'Query', body: 'Body' }[source];
  const example =
    name === null
      ? `@${decorator}(ClassOrSchema)`
      : `@${decorator}('${name}', Number), with String, [String] or whichever it is`;
  return new BatonError(
    `its type is not known at run time. Say it, as in ${example}. TypeScript emits no type for a union, an interface or a list's items, and none at all under tsx, esbuild or without emitDecoratorMetadata.`,
  );
}

/** Whether a parameter takes a class's instance from a converter, rather than having one made. */
export const takesConverted = ({ source, name, type }: ParameterRecord): boolean =>
  source === 'path' &&
  name !== null &&
  typeof type === 'function' &&
  !isBuiltIn(type) &&
  !isStandardSchema(type);

function argumentOf(parameter: ParameterRecord, routes: readonly Route[]): Argument {
  const { source, name, hasDefault } = parameter;
  const own = source === 'path' && name !== null ? variableIn(routes, name) : null;
  if (parameter.type === undefined && !own?.isConverted) throw untyped(parameter);
  const type = takesConverted(parameter) ? instanceOf(parameter) : readerOf(parameter.type ?? Object);
  const lookup = lookupOf(parameter, routes);
  const isOptional = parameter.isOptional || own?.isOptional === true;
  // As `request.param` and `Params` have it. A parameter that says it is optional expects undefined.
  const absent: ReadResult = { value: parameter.isOptional ? undefined : null, issues: [] };
  const isNullIfAbsent = own?.isOptional === true && !hasDefault && !isStandardSchema(parameter.type);

  return {
    read(context) {
      const sent = lookup(context);
      if (sent === undefined && isNullIfAbsent) return absent;
      if (source !== 'body') return type.read(sent, true, parameter.isOptional);
      return type.read(sent, isForm(context.request), parameter.isOptional);
    },
    bodyFields: () =>
      source === 'body' ? locating(parameter.where, () => bodyFieldsOf(name, type.schema())) : [],
    inputs(share) {
      const schema = type.schema(source === 'body' ? share : undefined);
      const mayBeNull = source !== 'body' && isNullableObject(schema);
      const members = name === null && source !== 'body' ? membersOf(schema) : [];
      if (members.length > 0)
        return members.map((member) => ({ ...member, in: source, required: member.required && !mayBeNull }));
      const input = {
        in: source,
        name,
        required: !isOptional && !mayBeNull && !type.allowsAbsence(),
        schema,
      };
      return [takesConverted(parameter) ? { ...input, instanceOf: (parameter.type as Class).name } : input];
    },
  };
}

/** What an action's own patterns say of a variable. Null if it is a parent's. */
function variableIn(
  routes: readonly Route[],
  name: string,
): { isOptional: boolean; isConverted: boolean } | null {
  const variables = routes.flatMap((route) => route.variables.filter((variable) => variable.name === name));
  if (variables.length === 0) return null;
  const requires = (shape: Shape): boolean => requiredVariables(shape).some((each) => each.name === name);
  return {
    isOptional: !routes.every(({ shapes }) => shapes.every(requires)),
    isConverted: variables.every(({ converter }) => converter !== null),
  };
}

function instanceOf({ type, where }: ParameterRecord): ValueReader {
  const any = readerOf(Object);
  return {
    ...any,
    read(sent, isText, isOptional) {
      if (typeof sent !== 'string') return any.read(sent, isText, isOptional);
      const { name } = type as { name: string };
      throw new BatonError(`${where}: the param is text, not a ${name}. Give its variable a converter.`);
    },
  };
}

function badRequest(results: readonly ReadResult[], parameters: MethodRecord['parameters']): HTTPError {
  const errors = results
    .flatMap(({ issues }, index) => {
      const { source, name } = parameters[index] ?? {};
      return issues.slice(0, MAX_ISSUES).map(({ path, message }) => {
        const field = [...(name ? [name] : []), ...path].map(String).join('.');
        return { in: source, field, message };
      });
    })
    .slice(0, MAX_ISSUES);
  const sentences = errors
    .slice(0, 5)
    .map(({ in: source, field, message }) => `${field || (source ?? '')}: ${message}`);
  return new HTTPError(400, `${sentences.join('; ')}${errors.length > 5 ? '; …' : ''}`, {
    details: { errors },
  });
}
