import type { Setup } from '../../director/setup.js';
import type { HandlerClass } from '../../handlers/request-handler.js';
import type { Locator } from '../locate.js';
import type { ConverterTypes, TypesOfConverter } from './converter-types.js';
import { isSubclass, ParamFlow, type Reached } from './flow.js';
import { declareLinks, overridesLink } from './link-declarations.js';
import { declareNamedRules } from './named-rules.js';
import { readProject, type ExportedClass } from './project.js';
import { ANY_NAME, either, NUMBERED, openScope, type Param, type Scope } from './scope.js';
import { block, indented, keyOf, objectType, specifierOf, unionOf } from './syntax.js';

/** How every version of the file begins. */
export const BANNER = '// Written by `baton types`.';

export interface Declarations {
  text: string;
  /** A sentence for each class or converter that could not be typed in full. */
  notes: string[];
}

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
    const params = declareParams(
      family.map(([, each]) => each),
      typesOfConverter,
    );
    const links = declareLinks(
      linking.map(([, each]) => each),
      exported.usesRequestFor,
      typesOfConverter,
    );
    const members = [...params, ...links.members, ...(exported.usesRequestFor ? ['isExact: true;'] : [])];
    modules.set(exported.file, [
      ...(modules.get(exported.file) ?? []),
      ...declareClass(handler, exported, members, overridesLink(handler) ? [] : links.overloads),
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
    "import type { Generated, LinkOptions } from 'koa-baton';",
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

/** `handlers/generated-types.ts` says what the members mean. */
function declareClass(
  handler: HandlerClass,
  { exportName, typeParameters }: ExportedClass,
  members: string[],
  overloads: string[],
): string[] {
  const isDefault = exportName === 'default';
  const name =
    (isDefault ? handler.name : exportName) +
    (typeParameters.length > 0 ? `<${typeParameters.join(', ')}>` : '');
  return [
    `${isDefault ? 'export default ' : ''}interface ${name} {`,
    ...indented([
      "'~baton'?: object | {",
      ...indented([`members: keyof ${name};`, ...members]),
      '};',
      ...overloads,
    ]),
    '}',
  ];
}

function declareParams(family: Reached[], typesOf: TypesOfConverter): string[] {
  const byAction = new Map<string, Scope>();
  for (const [action, scope] of family.flatMap(({ scopes }) => [...scopes]))
    byAction.set(action, either(byAction.get(action), scope));
  // Nothing is known of an action that no URL of this app reaches.
  const idle = family.flatMap(({ actions }) =>
    [...actions.actions.keys()].filter((name) => actions.hasMethod(name)),
  );
  for (const action of idle) if (!byAction.has(action)) byAction.set(action, openScope('unknown'));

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
