import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { register } from 'tsx/esm/api';
import ts from 'typescript';

const root = path.resolve(import.meta.dirname, '../..');

// A project in which Baton is installed, for as long as the test file runs.
const folder = mkdtempSync(path.join(tmpdir(), 'baton-typed-'));
process.once('exit', () => rmSync(folder, { recursive: true }));
const project = path.join(folder, 'project');
mkdirSync(path.join(project, 'node_modules'), { recursive: true });
symlinkSync(path.join(root, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
symlinkSync(root, path.join(project, 'node_modules/koa-baton'), 'junction');

let count = 0;
function write(text, ending, name = `module-${++count}`) {
  const file = path.join(project, `${name}.${ending}`);
  writeFileSync(file, text);
  return file;
}

write('{ "type": "module" }', 'json', 'package');
register({
  tsconfig: write('{ "compilerOptions": { "experimentalDecorators": true } }', 'json', 'tsconfig'),
});

const base = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  skipLibCheck: true,
};
const legacy = { ...base, experimentalDecorators: true, emitDecoratorMetadata: true };
const load = (file) => import(pathToFileURL(file).href);

const transpiled = (options) => (source) => {
  const compilerOptions = { ...options, module: ts.ModuleKind.ESNext };
  return load(write(ts.transpileModule(source, { compilerOptions }).outputText, 'js'));
};

/** Each compiles TypeScript and imports the result. Only `tsc` emits type metadata. */
export const compilers = {
  tsc: transpiled(legacy),
  tsx: (source) => load(write(source, 'ts')),
  standard: transpiled(base),
};

/** What the type checker has to say of a module. */
export function complaintsOf(source, { standard = false } = {}) {
  const options = {
    ...(standard ? base : legacy),
    types: ['node'],
    typeRoots: [path.join(root, 'node_modules/@types')],
  };
  return ts
    .getPreEmitDiagnostics(ts.createProgram([write(source, 'ts')], options))
    .map(({ file, start, messageText }) => {
      const line = file?.text.split('\n')[file.getLineAndCharacterOfPosition(start).line];
      return `${line}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
    });
}

export const IMPORTS = `
import { Action, Body, Controller, Director, HTTPRequest, Param, Query, RequestHandler } from 'koa-baton';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import * as is from 'class-validator';
import { z } from 'zod';
`;

/** Puts decorators on a class's properties, as a compiler would. */
export function decorated(type, properties) {
  for (const [name, decorators] of Object.entries(properties))
    for (const decorator of decorators) decorator(type.prototype, name);
  return type;
}
