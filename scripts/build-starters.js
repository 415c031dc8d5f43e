// Writes each project of starters/ to dist/starters/, in TypeScript and in JavaScript, for `baton new` to copy.
// The JavaScript of `x.ts` is that file without its types. Where that is not enough, as with decorators or JSDoc,
// the starter has an `x.js` beside it.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import prettier from 'prettier';
import ts from 'typescript';

const root = path.join(import.meta.dirname, '..');
/** The compiler drops empty lines but keeps comments, so each empty line passes through it as this comment. */
const EMPTY_LINE = '// (empty line)';

async function stripTypes(file) {
  const source = readFileSync(file, 'utf8').replace(/^\n/gm, `${EMPTY_LINE}\n`);
  const { outputText } = ts.transpileModule(source, {
    compilerOptions: { target: 'esnext', verbatimModuleSyntax: true, useDefineForClassFields: true },
  });
  const style = await prettier.resolveConfig(file);
  // Acorn knows no decorators, so a file that needs an `x.js` and has none fails here.
  return prettier.format(outputText.replaceAll(EMPTY_LINE, ''), { ...style, parser: 'acorn' });
}

function write(project, file, text) {
  const target = path.join(root, 'dist/starters', project, file);
  mkdirSync(path.dirname(target), { recursive: true });
  writeFileSync(target, text);
}

rmSync(path.join(root, 'dist/starters'), { recursive: true, force: true });
for (const starter of readdirSync(path.join(root, 'starters'))) {
  const folder = path.join(root, 'starters', starter);
  for (const file of readdirSync(folder, { recursive: true })) {
    const source = path.join(folder, file);
    if (!statSync(source).isFile()) continue;
    const text = readFileSync(source, 'utf8');
    const isTypeScript = /(?<!\.d)\.ts$/.test(file);
    if (!file.endsWith('.js') && !file.startsWith('jsconfig')) write(`${starter}-ts`, file, text);
    if (!isTypeScript && !file.startsWith('tsconfig')) write(`${starter}-js`, file, text);
    if (isTypeScript && !existsSync(source.replace(/ts$/, 'js')))
      write(`${starter}-js`, file.replace(/ts$/, 'js'), await stripTypes(source));
  }
}
