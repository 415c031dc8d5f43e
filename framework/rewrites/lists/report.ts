import { invalid, InvalidRewriteError, type LineProblem, type RewriteErrorCode } from '../errors.js';
import type { ImportWarning } from '../store.js';

const CAUSES: Record<RewriteErrorCode, string> = {
  'bad-file': 'The file cannot be read from here on',
  'bad-syntax': 'The line cannot be read',
  'bad-path': 'The source is not valid',
  'bad-target': 'The target is not valid',
  'bad-status': 'The status is not one that can be stored',
  'bad-value': 'Another value is not valid',
  fragment: 'The source has a fragment',
  loop: 'The row would loop',
  duplicate: 'The line contradicts an earlier one',
  'path-clash': 'The path is taken',
  'needs-rule': 'The pattern needs a rule',
  'needs-host': 'The line is for one host',
  unsupported: 'Neither a stored URL nor a rule can say this',
};

/** Each guess and loss that concerns lines, with the way out. */
const WARNINGS = {
  'blank-status':
    'A blank status became an internal rewrite, which does not redirect. For redirects, use --blank-status 301.',
  'guessed-status': 'A blank status became 301, because only a redirect can have that target.',
  disabled: 'Disabled rows were left out.',
  expired: 'Expired rows were left out.',
  'not-started': 'Rows whose start is still to come were left out. Import the list again then.',
  'will-not-expire': 'Stored URLs do not expire. Remove these rows at their end date.',
  'never-reached': 'Rows were left out because an earlier line takes their URLs, and the first line wins.',
  'order-ignored':
    'An earlier pattern also matches these sources, but the more specific line wins. If the pattern should win, remove them.',
  'slash-only': 'Redirects that only add or drop a slash were left out. Both spellings reach the other row.',
  'extra-path':
    'An entity has one current path. Its other live paths were stored as rewrites of no entity, and will not move with it.',
  'no-entity-type': 'IDs with no type were ignored, so their rows belong to no entity. Add an entity_type.',
  'literal-star':
    'A final "*" is text in this format, and not a prefix. For a prefix, put the line in a "from,to" file.',
  'literal-question-mark':
    'A "?" was read as part of the name of a page, so it matches %3F. A query has the form ?name=value.',
  'bare-query':
    'A "?" with no "=" after it was read as the start of a query. Write %3F if it is part of a name.',
  'partial-regex':
    'A pattern that is open at an end now matches from the start of the path. Only a rule can take a longer name, such as /blogger for ^/blog. Close it with "^" and "$".',
  'partial-query': 'A condition that could match part of a pair now matches only the whole pair.',
  'literal-percent':
    'The server decodes a path before it matches, so an escape in these sources matches a percent sign. Write the character itself.',
  'rewrite-base':
    'The file was taken to stand in the folder that RewriteBase names, so these sources start with it.',
  'case-sensitive':
    'Patterns that ignored letter case now match one case. For stored URLs, give rewriteRouter ignoreCase.',
  'rule-has-no-scope': 'Rules have no scope, so these apply to all. Give them a "host" in the file of rules.',
  included: 'Included files were not read. Import each by itself.',
  'other-module': 'Rewrites that do not redirect were ignored.',
} as const;

const SHOWN_LINES = 10;

/** A fault in a file, or the refusal of one of its rows, as an error that names the line. */
export function atLine(line: number, problem: string | InvalidRewriteError): InvalidRewriteError {
  const error = typeof problem === 'string' ? invalid('bad-file', problem) : problem;
  error.problems = [{ line, code: error.code, message: error.message }];
  error.message = `line ${line}: ${error.message}`;
  error.line = line;
  return error;
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** Every problem on a line of its own, under a heading for its cause. */
export function groupedByCause<Code extends string>(
  problems: readonly { line: number; code: Code; message: string }[],
  headings: Record<Code, string>,
): string {
  const groups = new Map<Code, string[]>();
  for (const { line, code, message } of problems) {
    if (!groups.has(code)) groups.set(code, []);
    groups.get(code)?.push(`  line ${line}: ${message}`);
  }
  return [...groups]
    .map(([code, lines]) => `${headings[code]} (${lines.length}):\n${lines.join('\n')}`)
    .join('\n');
}

export const listProblems = (problems: readonly LineProblem[]): string => groupedByCause(problems, CAUSES);

/** All that is to be said about a list: its bad lines, and each guess and loss. */
export class Report {
  readonly #problems = new Map<number, LineProblem>();
  readonly #lines = new Map<keyof typeof WARNINGS, Set<number>>();
  readonly #notes: ImportWarning[] = [];
  #firstError: InvalidRewriteError | null = null;

  /** Runs the reading of one line. If it refuses the line, that is noted and nothing comes of the line. */
  trying<T>(line: number, read: () => T[]): T[] {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InvalidRewriteError) || error.code === 'bad-file') throw error;
      this.refuse(line, error);
      return [];
    }
  }

  refuse(line: number, error: InvalidRewriteError): void {
    if (this.#problems.has(line)) return;
    this.#problems.set(line, { line, code: error.code, message: error.message });
    this.#firstError ??= error;
  }

  isRefused(line: number): boolean {
    return this.#problems.has(line);
  }

  warn(code: keyof typeof WARNINGS, line: number): void {
    this.#lines.set(code, (this.#lines.get(code) ?? new Set<number>()).add(line));
  }

  /** A warning about the whole file. */
  note(code: string, message: string): void {
    if (!this.#notes.some((note) => note.code === code)) this.#notes.push({ code, message, lines: [] });
  }

  get problems(): LineProblem[] {
    return [...this.#problems.values()].sort((a, b) => a.line - b.line);
  }

  get warnings(): ImportWarning[] {
    const ofLines = [...this.#lines].map(([code, all]) => {
      const lines = [...all].sort((a, b) => a - b);
      const shown = lines
        .slice(0, SHOWN_LINES)
        .map((line) => `line ${line}`)
        .join(', ');
      const more = lines.length > SHOWN_LINES ? ` and ${counted(lines.length - SHOWN_LINES, 'other')}` : '';
      return { code, message: `${shown}${more}: ${WARNINGS[code]}`, lines };
    });
    return [...this.#notes, ...ofLines];
  }

  /** One error for all bad lines, and for the fault that ended the reading if there was one. Null if all is well. */
  toError(fatal?: InvalidRewriteError): InvalidRewriteError | null {
    const [first, ...others] = [...this.problems, ...(fatal?.problems ?? [])];
    if (this.#firstError === null || first === undefined) return fatal ?? null;
    if (others.length === 0) return atLine(first.line, this.#firstError);
    const problems = [first, ...others];
    const error = invalid(
      first.code,
      `${counted(problems.length, 'line')} cannot be stored.\n${listProblems(problems)}`,
    );
    // Callers tell a clash by its class, as they would if it were the only fault.
    const isFirst = this.#problems.keys().next().value === first.line;
    return Object.assign(isFirst ? this.#firstError : error, {
      message: error.message,
      line: first.line,
      problems,
    });
  }
}
