// Writes the public API to api/, one file for each entry point. With --check it compares instead.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

const { exports: entries } = JSON.parse(readFileSync('package.json', 'utf8'));
const entryFiles = Object.entries(entries).flatMap(([name, { types }]) =>
  types ? [[name === '.' ? 'index' : name.slice(2), path.resolve(types)]] : [],
);
const program = ts.createProgram(
  entryFiles.map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext, types: ['node'] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolved = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);
const isOurs = (statement) =>
  statement.parent &&
  ts.isSourceFile(statement.parent) &&
  path.resolve(statement.parent.fileName).startsWith(path.resolve('dist'));

/** The statements that declare a symbol and, in turn, every type that they mention. Each is listed once overall. */
const listed = new Set();
function declarationsOf(symbol) {
  return (resolved(symbol).declarations ?? []).map(statementOf).flatMap((statement) => {
    if (!isOurs(statement) || listed.has(statement)) return [];
    listed.add(statement);
    const mentioned = [];
    const visit = (node) => {
      const other = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      if (other) mentioned.push(...declarationsOf(other));
      ts.forEachChild(node, visit);
    };
    visit(statement);
    const text = printer.printNode(ts.EmitHint.Unspecified, statement, statement.parent);
    return [text.replace(/^(export )?(declare )?/, '').replace(/^ +#private;\n/m, ''), ...mentioned];
  });
}

for (const [name, file] of entryFiles) {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  const values = Object.keys(await import(name === 'index' ? 'koa-baton' : `koa-baton/${name}`));
  const names = symbols
    .map((symbol) => `export ${values.includes(symbol.name) ? '' : 'type '}${symbol.name}`)
    .sort();
  const text = `${[names.join('\n'), ...symbols.flatMap(declarationsOf).sort()].join('\n\n')}\n`;
  const snapshot = `api/${name}.txt`;
  if (!process.argv.includes('--check')) {
    mkdirSync('api', { recursive: true });
    writeFileSync(snapshot, text);
    continue;
  }
  const before = existsSync(snapshot) ? readFileSync(snapshot, 'utf8') : '';
  if (before === text) continue;
  const missingFrom = (lines, other) => lines.split('\n').filter((line) => !other.split('\n').includes(line));
  console.error(
    [
      `${snapshot} differs:`,
      ...missingFrom(before, text).map((line) => `- ${line}`),
      ...missingFrom(text, before).map((line) => `+ ${line}`),
    ].join('\n'),
  );
  process.exitCode = 1;
}

const orphans = existsSync('api')
  ? readdirSync('api').filter((file) => !entryFiles.some(([name]) => file === `${name}.txt`))
  : [];
if (orphans.length > 0) {
  console.error(`package.json no longer exports the entry point of ${orphans.join(', ')}.`);
  process.exitCode = 1;
}
if (process.exitCode)
  console.error('Programs written against a release must keep working. If they do, run: npm run api');
