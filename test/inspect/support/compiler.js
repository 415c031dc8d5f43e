import { readdirSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { root } from '../../cli/project.js';

const OPTIONS = {
  strict: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  experimentalDecorators: true,
  allowJs: true,
  noEmit: true,
  types: ['node'],
  typeRoots: [path.join(root, 'node_modules/@types')],
};

/** The compiler as an editor runs it, on a project's `app/`. */
export function openEditor(folder) {
  const app = path.join(folder, 'app');
  const files = readdirSync(app).map((name) => path.join(app, name));
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => OPTIONS,
    getScriptFileNames: () => files,
    getScriptVersion: () => '1',
    getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(ts.sys.readFile(file) ?? ''),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  return {
    /** Each error, with the text of its line. */
    errors: () =>
      files
        .flatMap((file) => [
          ...service.getSyntacticDiagnostics(file),
          ...service.getSemanticDiagnostics(file),
        ])
        .map(({ file, start, messageText }) => ({
          line: file.text.split('\n')[file.getLineAndCharacterOfPosition(start).line].trim(),
          message: ts.flattenDiagnosticMessageText(messageText, '\n'),
        })),

    /** What it offers just after the first place where a file has `text`. */
    completions(name, text) {
      const file = path.join(app, name);
      const at = ts.sys.readFile(file).indexOf(text) + text.length;
      return (service.getCompletionsAtPosition(file, at, {})?.entries ?? []).map((each) => each.name).sort();
    },
  };
}
