// Module hooks that compile with the project's own TypeScript. Node runs them in a thread of their own.
import { readFileSync } from 'node:fs';
import { createRequire, type InitializeHook, type LoadHook, type ResolveHook } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type TypeScript from 'typescript';
import type { Compiler } from '../../inspect/types/converter-types.js';
import { folderWith } from './find.js';

export interface HookSettings {
  /** The file of the compiler. */
  compiler: string;
  tsconfig: string | undefined;
}

let ts: typeof TypeScript;
let options: TypeScript.CompilerOptions;

const isSource = (url: string): boolean => /^file:.*(?<!\.d)\.[cm]?tsx?$/.test(url);

export function compilerAt({ compiler, tsconfig }: HookSettings): Compiler {
  const ts = createRequire(import.meta.url)(compiler) as typeof TypeScript;
  const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic: () => undefined };
  const parsed = tsconfig === undefined ? undefined : ts.getParsedCommandLineOfConfigFile(tsconfig, {}, host);
  return { ts, options: parsed?.options ?? {} };
}

export const initialize: InitializeHook<HookSettings> = (settings) => {
  const { ts: loaded, options: own } = compilerAt(settings);
  ts = loaded;
  const { ES2022 } = ts.ScriptTarget;
  options = {
    ...own,
    // Node runs neither decorators nor `using`, which later targets leave as they are.
    target:
      own.target !== undefined && own.target < ES2022 && own.target >= ts.ScriptTarget.ES2017
        ? own.target
        : ES2022,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    allowJs: true,
    sourceMap: false,
    inlineSourceMap: true,
    sourceRoot: undefined,
    outDir: undefined,
    rewriteRelativeImportExtensions: false,
  };
};

/** TypeScript finds `./team.js` as `team.ts`, and knows paths without an ending and the `paths` of tsconfig.json. */
export const resolve: ResolveHook = (specifier, context, next) => {
  const { parentURL = '' } = context;
  if (!isSource(parentURL)) return next(specifier, context);
  const found = ts.resolveModuleName(specifier, fileURLToPath(parentURL), options, ts.sys).resolvedModule;
  const isOwn =
    found && !found.isExternalLibraryImport && /(?<!\.d)\.[cm]?[jt]sx?$/.test(found.resolvedFileName);
  return next(isOwn ? pathToFileURL(found.resolvedFileName).href : specifier, context);
};

export const load: LoadHook = (url, context, next) => {
  if (!isSource(url)) return next(url, context);
  const fileName = fileURLToPath(url);
  const { outputText, diagnostics = [] } = ts.transpileModule(readFileSync(fileName, 'utf8'), {
    fileName: fileName.replace(/\.cts$/, '.ts'),
    compilerOptions: options,
    reportDiagnostics: true,
  });
  const [mistake] = diagnostics.filter(({ file }) => file !== undefined);
  if (mistake?.file) {
    const { line } = mistake.file.getLineAndCharacterOfPosition(mistake.start ?? 0);
    throw new SyntaxError(
      `${fileName}:${line + 1}: ${ts.flattenDiagnosticMessageText(mistake.messageText, '\n')}`,
    );
  }
  return { format: 'module', source: commonJsNames(fileName, outputText) + outputText, shortCircuit: true };
};

const COMMON_JS = {
  __dirname: 'import.meta.dirname',
  __filename: 'import.meta.filename',
  require: "process.getBuiltinModule('node:module').createRequire(import.meta.url)",
};

/** Every file runs as a module, so one that was written for CommonJS is given the names that it expects. */
function commonJsNames(file: string, code: string): string {
  const folder = folderWith('package.json', path.dirname(file));
  if (
    folder !== null &&
    /"type"\s*:\s*"module"/.test(readFileSync(path.join(folder, 'package.json'), 'utf8'))
  )
    return '';
  return Object.entries(COMMON_JS)
    .filter(([name]) => code.includes(name) && !new RegExp(`(const|let|var|function) ${name}\\b`).test(code))
    .map(([name, value]) => `const ${name} = ${value};`)
    .join('');
}
