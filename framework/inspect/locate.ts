import { readFileSync } from 'node:fs';
import { Session, type Runtime } from 'node:inspector';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const HOLDER = 'baton.locate';
const OWN_FOLDER = fileURLToPath(new URL('..', import.meta.url));

/** A text as a regular expression that matches just that. */
export const literally = (text: string): string => text.replace(/[^\w\s]/g, '\\$&');
const lineAt = (text: string, at: number): number => text.slice(0, at).split('\n').length;

/** Finds `file:line` for what is written in code. V8 knows a class's file, and the line is looked up in its text. */
export class Locator {
  readonly #session = new Session();
  /** The project's own modules, by V8's ID. */
  readonly #files = new Map<string, string>();
  readonly #ruleLines = new Map<string, ReadonlyMap<string, number>>();

  constructor(private readonly appFile: string) {
    this.#session.connect();
    this.#session.on('Debugger.scriptParsed', ({ params: { scriptId, url } }) => {
      const file = url.startsWith('file:') ? fileURLToPath(url) : url;
      const isOwn = path.isAbsolute(file) && !file.startsWith(OWN_FOLDER) && !file.includes('node_modules');
      if (isOwn) this.#files.set(scriptId, file);
    });
    // Enabling tells of all scripts at once, before it returns.
    this.#session.post('Debugger.enable');
    this.#session.post('Debugger.disable');
  }

  /** The project's own modules that have been loaded. */
  get files(): Iterable<string> {
    return this.#files.values();
  }

  /** The app's own file, for a fault that has no better place. */
  get app(): string {
    return path.relative('.', this.appFile);
  }

  /** The last place in the project's own code on the way to an error, or else the app's file. */
  thrown({ stack = '' }: Error): string {
    const own = new Set(this.#files.values());
    // A compiler's helpers, such as `__decorate`, stand on a line that the source does not have.
    for (const [, url = '', line] of stack.matchAll(/^ +at (?!__)(?:.*? \()?(.+):(\d+):\d+\)?$/gm)) {
      const file = url.startsWith('file:') ? fileURLToPath(url) : url;
      if (own.has(file)) return `${path.relative('.', file)}:${line}`;
    }
    return this.app;
  }

  /** Where a class first mentions `text`, or else where it starts. Null for a class of Baton's or of a package. */
  inClass(owner: object, text?: string): string | null {
    return this.#find(
      owner,
      text === undefined ? null : new RegExp(`(?<![\\w$])${literally(text)}(?![\\w$])`),
    );
  }

  /** Where a method is defined, in a class or in one of its parents. */
  method(owner: { prototype: unknown }, name: string): string | null {
    let prototype = owner.prototype as object | null;
    while (prototype !== null && !Object.hasOwn(prototype, name))
      prototype = Object.getPrototypeOf(prototype) as object | null;
    const definition = new RegExp(`(?<=^[ \\t]*(?:[a-z]+ )*)${literally(name)}\\s*[(=<]`, 'm');
    return this.#find(prototype?.constructor ?? owner, definition);
  }

  /** Where a rule that came from no YAML file is written, or else the app's file. */
  rule(pattern: string): string {
    for (const file of new Set([this.appFile, ...this.#files.values()])) {
      const lines = this.#ruleLines.get(file) ?? ruleLinesIn(readText(file));
      this.#ruleLines.set(file, lines);
      const line = lines.get(pattern);
      if (line !== undefined) return `${path.relative('.', file)}:${line}`;
    }
    return this.app;
  }

  #find(owner: object, wanted: RegExp | null): string | null {
    const location = this.#locationOf(owner);
    const file = this.#files.get(location?.scriptId ?? '');
    if (location === undefined || file === undefined) return null;
    const text = readText(file);
    const name = literally((owner as { name: string }).name);
    const starts = [...text.matchAll(new RegExp(`\\bclass ${name}\\b|\\b${name} = class\\b`, 'g'))];
    // V8's line is that of the compiled code, so it only chooses between classes of one name.
    const start = starts.findLast(({ index }) => lineAt(text, index) <= location.lineNumber + 1) ?? starts[0];
    if (start === undefined) return path.relative('.', file);
    const [body = ''] = text.slice(start.index).split(/^(?:export |default |abstract )*(?<=\n.*)class /m);
    return `${path.relative('.', file)}:${lineAt(text, start.index + Math.max(0, wanted ? body.search(wanted) : 0))}`;
  }

  /** A session in the same thread answers before `post` returns. */
  #locationOf(code: object): { scriptId: string; lineNumber: number } | undefined {
    let properties: Runtime.InternalPropertyDescriptor[] | undefined;
    Reflect.set(globalThis, Symbol.for(HOLDER), code);
    this.#session.post(
      'Runtime.evaluate',
      { expression: `globalThis[Symbol.for('${HOLDER}')]` },
      (_, { result }) => {
        this.#session.post(
          'Runtime.getProperties',
          { objectId: result.objectId ?? '', ownProperties: true },
          (_, found) => {
            properties = found.internalProperties;
          },
        );
      },
    );
    Reflect.deleteProperty(globalThis, Symbol.for(HOLDER));
    return properties?.find(({ name }) => name === '[[FunctionLocation]]')?.value?.value as never;
  }
}

/** A quoted text before a colon or a comma, or a bare word before a colon. */
const KEY = /(?=(['"`])((?:(?!\1).)*)\1\s*[:,])|\b(\w+)(?=\s*:)/g;

/** The line on which each possible pattern first stands, from the word "rules" on. */
function ruleLinesIn(text: string): Map<string, number> {
  const lines = new Map<string, number>();
  const from = text.search(/\brules\b/i);
  if (from < 0) return lines;
  const first = lineAt(text, from);
  for (const [at, line] of text.slice(from).split('\n').entries()) {
    for (const [, , quoted, key = quoted ?? ''] of line.matchAll(KEY))
      if (!lines.has(key)) lines.set(key, first + at);
  }
  return lines;
}

export function readText(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    // A script may be named after a file that never was.
    return '';
  }
}
