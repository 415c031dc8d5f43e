// Runs the code of the README and of docs/, so that it cannot rot. A block whose first line is a comment with a
// path is a file for the later blocks of its page, and one marked `fragment` is only parsed.
import { execFile } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';
import ts from 'typescript';

const root = path.resolve(import.meta.dirname, '../..');
const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(path.join(root, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name.replaceAll(path.sep, '/')}`),
];
const read = (page) => readFileSync(path.join(root, page), 'utf8');
/** The manual is also read inside the installed package, which has no other file of the repository. */
const isPacked = (file) => /^(README\.md$|LICENSE$|docs[/\\])/.test(file);

function blocksOf(page) {
  const text = read(page);
  return [...text.matchAll(/^```(\w+)( fragment)?\n([^]*?)^```$/gm)].map(
    ({ 1: language, 2: fragment, 3: code, index }) => ({
      language,
      code,
      isFragment: fragment !== undefined,
      isCode: language === 'js' || language === 'ts',
      file: /^(?:#|\/\/) ([\w./-]+\.\w+)\n/.exec(code)?.[1],
      where: `${page}:${text.slice(0, index).split('\n').length}`,
    }),
  );
}

/** An empty project in which Baton and the packages that the docs mention are installed. */
function emptyProject(t) {
  const folder = mkdtempSync(path.join(tmpdir(), 'baton-docs-'));
  t.teardown(() => rmSync(folder, { recursive: true }));
  symlinkSync(path.join(root, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  const project = path.join(folder, 'project');
  mkdirSync(path.join(project, 'node_modules'), { recursive: true });
  symlinkSync(root, path.join(project, 'node_modules/koa-baton'), 'junction');
  writeFileSync(path.join(project, 'package.json'), '{ "type": "module" }');
  return project;
}

const compilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  skipLibCheck: true,
  types: ['node'],
  typeRoots: [path.join(root, 'node_modules/@types')],
};

const messagesOf = (diagnostics) =>
  diagnostics.map(
    ({ file, messageText }) =>
      `${path.basename(file?.fileName ?? '')}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
  );

/** The comments after `console.log(…);`, which say what it prints. */
const promisedBy = (code) =>
  [...code.matchAll(/^\s*console\.log\(.*\); \/\/ (.*)$/gm)].map(([, output]) => output);
const squeezed = (text) => text.replace(/\s+/g, ' ').trim();

for (const page of pages) {
  const blocks = blocksOf(page);

  test(`the links of ${page} lead to pages and headings that exist`, (t) => {
    const links = [
      ...read(page)
        .replace(/^```[^]*?^```$/gm, '')
        .matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g),
    ];
    const broken = links.filter(([, file, anchor]) => {
      const target = file ? path.join(path.dirname(page), file) : page;
      if (!existsSync(path.join(root, target))) return true;
      if (isPacked(page) && !isPacked(target)) return true;
      const slug = (heading) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .trim()
          .replaceAll(' ', '-');
      return (
        anchor !== undefined &&
        !read(target)
          .match(/^#+ .*/gm)
          .map(slug)
          .includes(anchor)
      );
    });
    t.deepEqual(
      broken.map(([link]) => link),
      [],
    );
  });

  // A guide builds a project step by step, which guides.test.js follows.
  if (page.startsWith('docs/guides/') || !blocks.some(({ isCode }) => isCode)) continue;

  test.serial(`the code of ${page} compiles, runs and prints what it says`, async (t) => {
    const project = emptyProject(t);
    const fileOf = (block) =>
      path.join(project, block.file ?? `line-${block.where.split(':')[1]}.${block.language}`);
    const write = (block) => {
      mkdirSync(path.dirname(fileOf(block)), { recursive: true });
      writeFileSync(fileOf(block), block.code);
    };
    const whole = blocks.filter(({ isFragment, isCode, file }) => !isFragment && (isCode || file));
    const typed = whole.filter(({ language }) => language === 'ts');
    if (typed.length > 0) {
      typed.forEach(write);
      const program = ts.createProgram(typed.map(fileOf), compilerOptions);
      t.deepEqual(messagesOf(ts.getPreEmitDiagnostics(program)), []);
      program.emit();
    }
    for (const { code, where } of blocks.filter(({ isFragment, isCode }) => isFragment && isCode)) {
      // A fragment is statements, members of a class, or members of an object.
      const faults = [code, `class A {\n${code}}`, `({\n${code}})`].map(
        (text) => ts.transpileModule(text, { compilerOptions, reportDiagnostics: true }).diagnostics,
      );
      t.true(
        faults.some((list) => list.length === 0),
        `${where}: ${messagesOf(faults[0])}`,
      );
    }
    for (const block of whole) {
      write(block);
      if (!block.isCode) continue;
      const script = fileOf(block).replace(/\.ts$/, '.js');
      // A file is for later blocks to use, and may be a server that would never exit.
      const flags = block.file ? ['--check'] : [];
      const { stdout } = await promisify(execFile)(process.execPath, [...flags, script], {
        cwd: project,
        timeout: 60_000,
      });
      let rest = squeezed(stdout);
      for (const output of block.file ? [] : promisedBy(block.code).map(squeezed)) {
        const isNext = `${rest} `.startsWith(`${output} `);
        t.true(isNext, `${block.where} should print ${output}\nbut goes on: ${rest}`);
        rest = rest.slice(output.length + 1);
      }
      t.is(rest, '', `${block.where} prints more than its comments say`);
    }
  });
}
