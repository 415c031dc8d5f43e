import type TypeScript from 'typescript';
import type { Converter } from '../../pattern/converters.js';
import { keyOf, objectType, quote, specifierOf, unionOf } from './syntax.js';

/** The types of one converter, as a declaration file writes them. */
export interface ConverterTypes {
  /** What `parse` gives. */
  value: string;
  /** What `format` takes. */
  input: string;
}

export type TypesOfConverter = (converter: Converter) => ConverterTypes;

export interface Compiler {
  ts: typeof TypeScript;
  options: TypeScript.CompilerOptions;
}

/** Asks the compiler for the types of the `converters` that the app gives its Director, for a file in `folder`. */
export function readConverterTypes(
  { ts, options }: Compiler,
  app: string,
  folder: string,
): Map<string, ConverterTypes> {
  const program = ts.createProgram([app], {
    ...options,
    allowJs: true,
    noEmit: true,
    strictNullChecks: true,
  });
  const checker = program.getTypeChecker();
  const memberOf = (type: TypeScript.Type, name: string): TypeScript.Type | undefined => {
    const member = checker.getNonNullableType(type).getProperty(name);
    return member && checker.getTypeOfSymbol(member);
  };

  // An annotation such as `DirectorOptions` hides the types, so each value that is named `converters` is asked too.
  const given: TypeScript.Type[] = [];
  const named: TypeScript.Type[] = [];
  const visit = (node: TypeScript.Node): void => {
    const [argument] =
      ts.isNewExpression(node) && /\bDirector$/.test(node.expression.getText()) ? (node.arguments ?? []) : [];
    const converters = argument && memberOf(checker.getTypeAtLocation(argument), 'converters');
    if (converters) given.push(converters);
    if (
      (ts.isPropertyAssignment(node) || ts.isVariableDeclaration(node)) &&
      node.initializer &&
      node.name.getText() === 'converters'
    )
      named.push(checker.getTypeAtLocation(node.initializer));
    ts.forEachChild(node, visit);
  };
  for (const file of program.getSourceFiles().toReversed()) if (!file.isDeclarationFile) visit(file);

  const write = typeWriter(ts, checker, folder);
  const found = new Map<string, ConverterTypes>();
  for (const converter of [...given, ...named].flatMap((type) =>
    checker.getNonNullableType(type).getProperties(),
  )) {
    const [parse, format] = ['parse', 'format'].map(
      (name) => memberOf(checker.getTypeOfSymbol(converter), name)?.getCallSignatures()[0],
    );
    const result = parse && checker.getAwaitedType(parse.getReturnType());
    const [input] = format?.parameters ?? [];
    if (result === undefined || found.has(converter.name)) continue;
    found.set(converter.name, {
      value: result.flags & ts.TypeFlags.Unknown ? 'unknown' : write(checker.getNonNullableType(result)),
      input: input ? write(checker.getTypeOfSymbol(input)) : 'unknown',
    });
  }
  return found;
}

/** How deep a type that has no exported name is spelled out. */
const MAX_DEPTH = 6;

/** The compiler's own printer names types that a file does not export, which another file cannot see. */
function typeWriter(
  ts: typeof TypeScript,
  checker: TypeScript.TypeChecker,
  folder: string,
): (type: TypeScript.Type) => string {
  const nameOf = (symbol: TypeScript.Symbol | undefined): string | null => {
    const declaration = symbol?.declarations?.[0];
    const named =
      ts.SymbolFlags.Class | ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias | ts.SymbolFlags.Enum;
    if (symbol === undefined || declaration === undefined || !(symbol.flags & named)) return null;
    if (checker.resolveName(symbol.name, undefined, ts.SymbolFlags.Type, false) === symbol)
      return `globalThis.${symbol.name}`;
    const file = declaration.getSourceFile();
    const module = checker.getSymbolAtLocation(file);
    const exported = (module ? checker.getExportsOfModule(module) : []).find(
      (each) => (each.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each) === symbol,
    );
    return exported ? `import(${specifierOf(file.fileName, folder)}).${exported.name}` : null;
  };

  const write = (type: TypeScript.Type, above: readonly TypeScript.Type[]): string => {
    if (above.includes(type) || above.length > MAX_DEPTH || type.flags & ts.TypeFlags.Instantiable)
      return 'unknown';
    const inner = (each: TypeScript.Type): string => write(each, [...above, type]);
    const applied = (name: string, list: readonly TypeScript.Type[] = []): string =>
      list.length === 0 ? name : `${name}<${list.map(inner).join(', ')}>`;
    const alias = nameOf(type.aliasSymbol);
    if (alias !== null) return applied(alias, type.aliasTypeArguments);

    const reference = type as TypeScript.TypeReference;
    const isReference = type.flags & ts.TypeFlags.Object && reference.objectFlags & ts.ObjectFlags.Reference;
    const typeArguments = isReference
      ? checker.getTypeArguments(reference).slice(0, reference.target.typeParameters?.length ?? 0)
      : [];
    const name = nameOf(type.getSymbol());
    if (name !== null) return applied(name, typeArguments);
    if (checker.isTupleType(type)) return `[${typeArguments.map(inner).join(', ')}]`;
    if (type.flags & ts.TypeFlags.Boolean) return 'boolean';
    if (type.isUnion()) return unionOf(type.types.map(inner));
    if (type.isIntersection()) return type.types.map(inner).join(' & ');
    if (type.isStringLiteral()) return quote(type.value);
    if (type.isNumberLiteral()) return String(type.value);
    if (!(type.flags & ts.TypeFlags.Object)) return checker.typeToString(type);

    const declare = (symbol: TypeScript.Symbol, isOptional: boolean): string =>
      `${keyOf(symbol.name)}${isOptional ? '?' : ''}: ${inner(checker.getTypeOfSymbol(symbol))}`;
    const calls = type.getCallSignatures().map((signature) => {
      const parameters = signature.parameters.map((each) => {
        const node = each.valueDeclaration as TypeScript.ParameterDeclaration;
        return node.dotDotDotToken
          ? `...${declare(each, false)}`
          : declare(each, checker.isOptionalParameter(node));
      });
      return `(${parameters.join(', ')}): ${inner(signature.getReturnType())}`;
    });
    const indexes = checker
      .getIndexInfosOfType(type)
      .map((each) => `[key: ${inner(each.keyType)}]: ${inner(each.type)}`);
    // These are the names of private members and symbols.
    const members = type.getProperties().filter((each) => !/^(#|__[@#])/.test(each.name));
    return objectType([
      ...calls,
      ...indexes,
      ...members.map((each) => declare(each, (each.flags & ts.SymbolFlags.Optional) !== 0)),
    ]);
  };
  return (type) => write(type, []);
}
