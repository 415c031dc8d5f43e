import { Composer, Lexer, LineCounter, Parser, type CST, type Document, type YAMLError } from 'yaml';
import { explain } from './explain.js';
import { mistake, type Warn, type YamlNode } from './nodes.js';
import { isHarmless, repairCommas, repairSpaces } from './repairs.js';
import { MAX_DEPTH, Resolver, TOO_DEEP } from './resolve.js';

/** Aliases may add this many values to a file, and one more for each of its characters. */
const ALIAS_ALLOWANCE = 100_000;

interface Parsed {
  yaml: string;
  documents: Document.Parsed[];
  error: YAMLError | undefined;
  sourceAt: (offset: number) => string;
}

/** The documents in some decoded YAML. `file` is its name in every `source`, error and warning. */
export function parseYaml(text: string, file: string, warn: Warn): YamlNode[] {
  const strict = parse(repairSpaces(text), file);
  const { yaml, documents, error, sourceAt } = strict.error ? parse(repairCommas(strict.yaml), file) : strict;
  if (error) {
    const { offset, message } = explain(error, yaml);
    throw mistake({ source: sourceAt(offset) }, message);
  }

  const resolver = new Resolver(sourceAt, ALIAS_ALLOWANCE + yaml.length);
  return documents.map(({ contents, range, warnings }) => {
    for (const { code, pos } of warnings) {
      if (code !== 'TAG_RESOLVE_FAILED') continue;
      warn(
        { source: sourceAt(pos[0]) },
        `the tag ${yaml.slice(...pos)} is ignored. If it is text, put it in quotes.`,
      );
    }
    return resolver.document(contents, range[0]);
  });
}

function parse(yaml: string, file: string): Parsed {
  const lines = new LineCounter();
  lines.addNewLine(0);
  const sourceAt = (offset: number) =>
    `${file}:${lines.linePos(Math.max(0, Math.min(offset, yaml.length - 1))).line}`;

  // The parser is fed by hand to stop deep nesting before anything recurses over it.
  function* tokens(): Generator<CST.Token> {
    const parser = new Parser(lines.addNewLine);
    for (const lexeme of new Lexer().lex(yaml)) {
      for (const token of parser.next(lexeme)) {
        yield token;
        // Only the first error is reported, and a file of rubbish would make one for each character.
        if (token.type === 'error') return;
      }
      if (parser.stack.length > 2 * MAX_DEPTH) throw mistake({ source: sourceAt(parser.offset) }, TOO_DEEP);
    }
    yield* parser.end();
  }

  // The library's check for repeated keys is quadratic: `withoutRepeats` does that job.
  const composer = new Composer({ schema: 'core', merge: false, resolveKnownTags: false, uniqueKeys: false });
  const documents = [...composer.compose(tokens(), true, yaml.length)];
  const errors = documents.flatMap((document) => document.errors).filter((error) => !isHarmless(error, yaml));
  return { yaml, documents, error: errors.sort((a, b) => a.pos[0] - b.pos[0])[0], sourceAt };
}
