// An nginx configuration, part of one, or only the entries of a map.
import { invalid } from '../../../errors.js';
import type { Directive, LineReader, Reading } from '../../directive.js';
import { escapeText, respell, textsOf, toRegExp } from '../../patterns/expression.js';
import type { Report } from '../../report.js';
import {
  both,
  type Condition,
  hostConditions,
  queryConditions,
  under,
  unsupportedCondition,
} from '../conditions.js';
import { wholeFileReader } from '../document.js';
import { asDecoded, directivesOf, Exceptions, refuseQueryIn } from '../server.js';
import { type Answer, answerOf, readMap, readTarget } from './redirect.js';
import { allIn, isKey, parseStatements, type Statement } from './statements.js';

interface Location {
  statement: Statement;
  /** `=`, `^~`, `~`, `~*`, or nothing for a plain prefix. */
  kind: string;
  path: string;
  /** The paths that it takes, as a regular expression. */
  source: string;
}

const named =
  (name: string) =>
  (statement: Statement): boolean =>
    statement.words[0] === name;
const isAnswer = ({ words }: Statement): boolean => /^(rewrite|return)$/.test(words[0] ?? '');

export const nginxReader = (reading: Reading): LineReader =>
  wholeFileReader((text) => readFile(parseStatements(text, reading.report), reading));

function readFile(top: Statement[], { report, redirect }: Reading): Directive[] {
  const all = allIn(top);
  const isConfiguration = all.some((each) => each.children !== null || isAnswer(each));
  const entries = top.filter(({ words }) => !isConfiguration || isKey(words[0]));
  const maps = all.filter((each) => named('map')(each) && each.words[1]?.includes('uri'));
  const used = new Set<Statement>();
  const blocks = all
    .filter((each) => named('server')(each) && each.children !== null)
    .map(({ children }) => children ?? []);
  const servers = [...blocks, isConfiguration ? top : []].map((statements) => ({
    names: statements.filter(named('server_name')).flatMap(({ words }) => words.slice(1)),
    directives: new ServerReader(report, maps, used).read(statements),
  }));
  const unused = [{ line: 1, words: [], children: entries }, ...maps.filter((map) => !used.has(map))];
  return [
    ...unused.flatMap((map) => readMap(map, { redirect, target: '', keepsQuery: true }, report)),
    ...directivesOf(servers),
  ];
}

/** Gives a server's redirects in the order in which nginx tries them. */
class ServerReader {
  readonly #exceptions = new Exceptions();

  constructor(
    private readonly report: Report,
    private readonly maps: Statement[],
    private readonly usedMaps: Set<Statement>,
  ) {}

  /** Its own statements come first. Then exact locations, prefixes with `^~`, regular expressions, and other prefixes. */
  read(statements: Statement[]): Directive[] {
    const locations = statements
      .filter(named('location'))
      .map(locationOf)
      .filter(({ path }) => !path.startsWith('@'));
    const prefixes = locations
      .filter(({ kind }) => kind === '' || kind === '^~')
      .sort((a, b) => b.path.length - a.path.length);
    const expressions = locations.filter(({ kind }) => kind.startsWith('~'));
    // A longer prefix wins over one with `^~` too, and so has to go before it.
    const early = prefixes.filter(({ path }) =>
      prefixes.some((other) => other.kind === '^~' && path.startsWith(other.path)),
    );
    const ordered = [
      ...locations.filter(({ kind }) => kind === '='),
      ...early,
      ...expressions,
      ...prefixes.filter((each) => !early.includes(each)),
    ];
    return [
      ...this.#readBlock(statements, null, []),
      ...ordered.flatMap((location) => {
        const { statement, kind, source } = location;
        const children = statement.children ?? [];
        const isUnclear = kind === '' && early.includes(location) && expressions.length > 0;
        this.#refuseAll(
          isUnclear ? children : children.filter(named('location')),
          'this redirect is in a location that lies inside another. Move it out, or give it "^~" or "=".',
        );
        const directives = isUnclear ? [] : this.#readBlock(children, location, []);
        const answersAll =
          children.some(named('return')) ||
          directives.some((each) => each.source === source && each.query === undefined && !each.hosts);
        if (!answersAll) this.#exceptions.add(statement.line, source, kind === '~*');
        return directives;
      }),
    ];
  }

  #refuseAll(statements: Statement[], why: string): void {
    for (const statement of allIn(statements)) {
      this.report.trying(statement.line, () => {
        if (answerOf(statement)) throw invalid('unsupported', why);
        return [];
      });
    }
  }

  /** `tests` are the words of each `if` around the statements. */
  #readBlock(statements: Statement[], location: Location | null, tests: string[][]): Directive[] {
    return statements.flatMap((statement) => {
      const { line, words, children } = statement;
      if (words[0] === 'if') return this.#readBlock(children ?? [], location, [...tests, words.slice(1)]);
      if (words[0] === 'include' && /redirect|rewrite/i.test(words[1] ?? ''))
        this.report.warn('included', line);
      return isAnswer(statement)
        ? this.report.trying(line, () => this.#readAnswer(statement, location, tests))
        : [];
    });
  }

  #readAnswer(statement: Statement, location: Location | null, tests: string[][]): Directive[] {
    const { report } = this;
    const { line, words } = statement;
    const answer = answerOf(statement);
    const expression = words[0] === 'rewrite' ? (words[1] ?? '') : null;
    if (answer === null) {
      if (words[0] === 'rewrite') report.warn('other-module', line);
      if (tests.length === 0 && (!location || expression === null || liesIn(expression, location)))
        this.#exceptions.add(line, expression ?? location?.source ?? '^');
      return [];
    }

    const map = this.maps.find(({ words: [, , name = ''] }) => answer.target.split(/(\$\w+)/).includes(name));
    const isMapTest = (test: string[]): boolean => test.join('').replace(/[()]|!=/g, '') === map?.words[2];
    const when = tests
      .filter((test) => !isMapTest(test))
      .map(readTest)
      .reduce(both, [{}]);
    if (map && (location === null || location.source === '^/')) {
      this.usedMaps.add(map);
      return readMap(map, answer, report).flatMap((directive) => under(when, directive, report));
    }

    const { source, target: written } = within(location, expression, answer);
    refuseQueryIn(source);
    const { target, flags } = readTarget({ ...answer, target: written }, source);
    if (flags.length === 0 && when.some(({ query }) => query)) flags.push('keep-query');
    const { redirect } = answer;
    const directive: Directive = {
      line,
      source: asDecoded(source, line, report),
      syntax: 'regex',
      target,
      redirect,
      isOrdered: true,
      ignoresCase: location?.kind === '~*',
      flags,
    };
    this.#exceptions.check(directive);
    return under(when, directive, report);
  }
}

function locationOf(statement: Statement): Location {
  const [, kind = '', path = ''] = /^(=|\^~|~\*?|) ?(.*)$/s.exec(statement.words.slice(1).join(' ')) ?? [];
  return {
    statement,
    kind,
    path,
    source: kind.startsWith('~') ? path : `^${escapeText(path)}${kind === '=' ? '$' : ''}`,
  };
}

/** Whether a location takes all that an expression matches. */
function liesIn(expression: string, { kind, path, source }: Location): boolean {
  const spelt = respell(expression);
  const texts = /^\^.*\$$/s.test(spelt) ? textsOf(spelt.slice(1, -1).replace(/\/\?$/, '(/)?')) : null;
  if (texts) return texts.every((text) => toRegExp(source).test(text));
  return (
    /^(\^~)?$/.test(kind) &&
    (path === '/' || (spelt.startsWith(source) && !/^[?*{]/.test(spelt.slice(source.length))))
  );
}

/** One expression, and its target, for the paths that both a location and a rewrite in it take. */
function within(
  location: Location | null,
  expression: string | null,
  { target }: Answer,
): { source: string; target: string } {
  if (location === null || expression === null)
    return { source: expression ?? location?.source ?? '^', target };
  if (liesIn(expression, location)) return { source: expression, target };
  const groups = location.kind === '=' ? toRegExp(expression).exec(location.path) : null;
  if (groups)
    return {
      source: location.source,
      target: target.replace(/\$(\d)/g, (_, at: string) => groups[Number(at)] ?? ''),
    };
  const [, slash] = /^\^?(\/?)(?:\(\.\*\)|\.\*)?\$?$/.exec(expression) ?? [];
  const whole = target.replaceAll(`${slash ?? '\n'}$1`, '${uri}');
  if (slash !== undefined && !/\$\d/.test(whole)) return { source: location.source, target: whole };
  throw invalid(
    'unsupported',
    'this rewrite may match more than its location takes. Move it out of the location, and start it with the path.',
  );
}

/** `if ($host = example.com)`, `if ($args ~ ^id=3$)` or `if ($arg_id = 3)`. */
function readTest(words: string[]): Condition[] {
  const text = words.join(' ').replace(/^\( ?| ?\)$/g, '');
  const [, name = '', operator, value = ''] = /^\$(\w+) (=|~\*?) ?(.*)$/s.exec(text) ?? [];
  const expression = operator === '=' ? `^${escapeText(value)}$` : value;
  const pair = /^\^(.+)\$$/s.exec(expression)?.[1];
  const found = /^(http_)?host$/.test(name)
    ? hostConditions(expression)
    : /^(args|query_string)$/.test(name)
      ? queryConditions(expression)
      : name.startsWith('arg_') &&
        pair !== undefined &&
        queryConditions(`(^|&)${name.slice('arg_'.length)}=${pair}(&|$)`);
  if (found) return found;
  throw unsupportedCondition(`if (${text})`);
}
