import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { isHandlerClass } from '../../handlers/actions/returns.js';
import type { HandlerClass } from '../../handlers/request-handler.js';
import { literally, readText } from '../locate.js';

/** Where an interface can be merged into a class. */
export interface ExportedClass {
  file: string;
  /** The name of the export, which may be `default`. */
  exportName: string;
  /** The names of its type parameters, which the interface must repeat. */
  typeParameters: string[];
  /** Whether its file has `RequestFor<TheClass`, and so was written for these types. */
  usesRequestFor: boolean;
}

/** The app's own modules. */
export interface Project {
  /** The text of each. */
  sources: string[];
  /** Each handler class that one of them exports. Null where no interface can be merged into it. */
  classes: Map<HandlerClass, ExportedClass | null>;
}

/** `files` are loaded already, so importing them runs nothing. */
export async function readProject(files: Iterable<string>): Promise<Project> {
  const project: Project = { sources: [], classes: new Map() };
  for (const file of [...new Set(files)].sort()) {
    const text = readText(file).trimStart();
    project.sources.push(text);
    if (!/\b(class|export)\b/.test(text)) continue;
    for (const [exportName, value] of Object.entries(await exportsOf(file))) {
      if (isHandlerClass(value) && !project.classes.get(value))
        project.classes.set(value, findDeclaration(value, exportName, file, text));
    }
  }
  return project;
}

async function exportsOf(file: string): Promise<object> {
  const required = createRequire(file).cache[file];
  return Object((required?.exports as unknown) ?? (await import(pathToFileURL(file).href))) as object;
}

/** Only a class declaration that a module exports merges with an interface. A class expression does not. */
function findDeclaration(
  handler: HandlerClass,
  exportName: string,
  file: string,
  text: string,
): ExportedClass | null {
  const name = literally(handler.name.replace(/^_(?=[A-Z])/, ''));
  const pattern = new RegExp(
    `(/\\*\\*(?:(?!\\*/)[^])*\\*/\\s*)?(?=export|default|abstract|class)(?<=(?:^|[;})/]|@[\\w$]+)[ \\t]*)(?<!//.*)(export\\s+)?(?:(?:default|abstract)\\s+)*class\\s+${name}(?![\\w$])\\s*`,
    'gm',
  );
  // A factory in the same file may have a class of the same name.
  const declarations = [...text.matchAll(pattern)];
  const isListed = new RegExp(
    `\\bexport\\s+default\\s+${name}\\s*(;|$)|\\bexport\\s*\\{[^}]*(?<![\\w$])${name}(?![\\w$])`,
    'm',
  ).test(text);
  const declaration = declarations.find((each) => each[2]) ?? (isListed ? declarations[0] : undefined);
  if (
    declaration === undefined ||
    new RegExp(`^(export\\s+)?(const|let|var)\\s+${literally(exportName)}(?![\\w$])`, 'm').test(text)
  )
    return null;
  const isJavaScript = /\.[cm]?jsx?$/.test(file);
  return {
    file,
    exportName,
    typeParameters: isJavaScript
      ? readTemplateTags(declaration[1] ?? '')
      : readTypeParameters(text.slice(declaration.index + declaration[0].length)),
    usesRequestFor: new RegExp(`\\bRequestFor<\\s*${name}(?![\\w$])`).test(text),
  };
}

const readTemplateTags = (comment: string): string[] =>
  [...comment.matchAll(/@template\s+(?:\{.*\}\s*)?\[?([\w$]+(?:\s*,\s*[\w$]+)*)/g)].flatMap(
    ([, names = '']) => names.split(/\s*,\s*/),
  );

/** The names in a text that starts with `<A, const B extends Map<A, A> = …>`. */
function readTypeParameters(text: string): string[] {
  if (!text.startsWith('<')) return [];
  const names: string[] = [];
  let depth = 0;
  let isNameNext = true;
  for (const [token] of text.matchAll(/\/\*[^]*?\*\/|\/\/.*|(['"`]).*?\1|=>|[\p{L}\d_$]+|\S/gu)) {
    if ('<([{'.includes(token)) depth++;
    else if ('>)]}'.includes(token) && --depth === 0) break;
    else if (token === ',') isNameNext = depth === 1;
    else if (isNameNext && !/^(\/|(const|in|out)$)/.test(token)) {
      names.push(token);
      isNameNext = false;
    }
  }
  return names;
}
