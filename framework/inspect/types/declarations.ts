import { types } from 'node:util';
import type { Setup } from '../../director/setup.js';
import type { HandlerClass } from '../../handlers/request-handler.js';
import { hasOwnConverter, type Converter } from '../../pattern/converters.js';
import type { Variable } from '../../pattern/tokens.js';
import type { Locator } from '../locate.js';
import type { ConverterTypes } from './converter-types.js';
import { isSubclass, ParamFlow, type Reached } from './flow.js';
import { linkParamsOf, type LinkParam } from './links.js';
import { declareNamedRules, linkTypeOf } from './named-rules.js';
import { readProject, type ExportedClass } from './project.js';
import { ANY_NAME, either, NUMBERED, type Param, type Scope } from './scope.js';
import { indented, keyOf, objectType, quote, specifierOf, unionOf } from './syntax.js';

/** How every version of the file begins. */
export const BANNER = '// Written by `baton types`.';

export interface Declarations {
  text: string;
  /** A sentence for each class or converter that could not be typed in full. */
  notes: string[];
}

type TypesOfConverter = (converter: Converter) => ConverterTypes;

/** The types of the app's named rules and handlers, for a file in `folder`. `readConverters` is slow, and may not be needed. */
export async function declarationsFor(
  setup: Setup,
  locator: Locator,
  folder: string,
  readConverters: () => ReadonlyMap<string, ConverterTypes> | null,
): Promise<Declarations> {
  const project = await readProject(locator.files);
  const { reached, strays } = new ParamFlow(setup, project);
  const notes = new Set<string>();
  const note = (handler: HandlerClass, text: string): void => {
    const place = locator.inClass(handler);
    if (place !== null) notes.add(`${place}: ${handler.name || 'a class with no name'} ${text}`);
  };
  const isTyped = (handler: HandlerClass): boolean => Boolean(project.classes.get(handler));

  let known: ReturnType<typeof readConverters> | undefined;
  const typesOfConverter: TypesOfConverter = (converter) => {
    const [name] =
      Object.entries(setup.options.converters ?? {}).find(([, each]) => each === converter) ?? [];
    if (name !== undefined && known === undefined) known = readConverters();
    const found = known?.get(name ?? '') ?? { value: 'unknown', input: 'unknown' };
    const remedy = known
      ? 'Give it the type Converter<YourType>.'
      : 'Install TypeScript 5 or 6, which can tell.';
    if (name !== undefined && found.value === 'unknown')
      notes.add(`${locator.app}: the type that the converter "${name}" gives is unknown. ${remedy}`);
    return found;
  };

  const modules = new Map<string, string[]>();
  for (const [handler, exported] of project.classes) {
    // A method may run on an instance of any subclass.
    const family = [...reached].filter(([each]) => each === handler || isSubclass(each, handler));
    if (exported === null || family.length === 0) continue;
    const linking = family.filter(([each]) => each === handler || !reached.has(handler) || !isTyped(each));
    const members = [
      ...declareParams(
        family.map(([, each]) => each),
        typesOfConverter,
      ),
      ...declareLinks(
        linking.map(([, each]) => each),
        exported.usesRequestFor,
        typesOfConverter,
      ),
    ];
    modules.set(exported.file, [
      ...(modules.get(exported.file) ?? []),
      ...declareClass(handler, exported, members),
    ]);
  }

  for (const handler of reached.keys()) {
    if (isTyped(handler)) continue;
    note(
      handler,
      project.classes.has(handler)
        ? 'is not typed. Declare it as "export class", and not as an expression or with module.exports.'
        : 'is not typed, because it is not exported.',
    );
  }
  for (const handler of strays)
    note(handler, 'may get any params, because no rule leads to it and no action names it in "returns".');

  const lines = [
    `${BANNER} Run it again when a rule, a pattern or an action changes.`,
    '/* eslint-disable */',
    // An interface would make the compiler check the overrides of a class in plain JavaScript.
    '// @ts-nocheck',
    "import 'koa-baton';",
    ...declareModule("'koa-baton'", declareNamedRules(setup)),
    ...[...modules].flatMap(([file, body]) => declareModule(specifierOf(file, folder), body)),
  ];
  return { text: `${lines.join('\n')}\n`, notes: [...notes] };
}

const declareModule = (specifier: string, body: string[]): string[] => [
  '',
  `declare module ${specifier} {`,
  ...indented(body),
  '}',
];

const block = (name: string, members: string[]): string[] => [`${name}: {`, ...indented(members), '};'];

/** The members are those of `GeneratedTypes`. */
function declareClass(
  handler: HandlerClass,
  { exportName, typeParameters }: ExportedClass,
  members: string[],
): string[] {
  const isDefault = exportName === 'default';
  const name =
    (isDefault ? handler.name : exportName) +
    (typeParameters.length > 0 ? `<${typeParameters.join(', ')}>` : '');
  return [
    `${isDefault ? 'export default ' : ''}interface ${name} {`,
    ...indented(["'~baton'?: object | {", ...indented([`members: keyof ${name};`, ...members]), '};']),
    '}',
  ];
}

function declareParams(family: Reached[], typesOf: TypesOfConverter): string[] {
  const byAction = new Map<string, Scope>();
  for (const [action, scope] of family.flatMap(({ scopes }) => [...scopes]))
    byAction.set(action, either(byAction.get(action), scope));
  // An action that no URL reaches yet may still be written against its own name.
  const idle = family.flatMap(({ actions }) =>
    [...actions.actions.keys()].filter((name) => actions.hasMethod(name)),
  );
  for (const action of idle) if (!byAction.has(action)) byAction.set(action, new Map());

  const typeOf = ({ types: all }: Param): string =>
    unionOf([...all].map((each) => (typeof each === 'string' ? each : typesOf(each).value)).sort());
  const write = (scope: Scope): string => {
    const members = [...scope]
      .filter(([name]) => name !== ANY_NAME)
      .map(([name, each]) =>
        name === NUMBERED
          ? '[place: `$${number}`]: string | undefined'
          : `${keyOf(name)}${each.isSure ? '' : '?'}: ${typeOf(each)}`,
      );
    const others = scope.get(ANY_NAME);
    return objectType(members) + (others ? ` & Partial<Record<string, ${typeOf(others)}>>` : '');
  };
  return block(
    'params',
    [...byAction].map(([action, scope]) => `${keyOf(action)}: ${write(scope)};`),
  );
}

function declareLinks(family: Reached[], isExact: boolean, typesOf: TypesOfConverter): string[] {
  const exact = isExact ? ['isExact: true;'] : [];
  if (family.some(({ linker }) => linker === 'router')) return exact;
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
  const promises = [...byAction].flatMap(([action, params]) => {
    const names = [...params]
      .filter(([, { variables }]) => variables.some(isAsync))
      .map(([name]) => quote(name));
    return names.length > 0 ? [`${keyOf(action)}: ${unionOf(names)}`] : [];
  });
  return [
    ...block(
      'links',
      [...byAction].map(([action, params]) => `${keyOf(action)}: ${objectType([...params].map(write))};`),
    ),
    ...(promises.length > 0 ? [`promises: ${objectType(promises)};`] : []),
    ...exact,
  ];
}
