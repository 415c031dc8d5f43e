// The rules of Apache's mod_rewrite that redirect.
import { describe } from '../../../errors/baton-error.js';
import { invalid } from '../../errors.js';
import { FULL_URL } from '../../paths.js';
import type { RowFlag } from '../../store.js';
import type { Directive } from '../directive.js';
import { escapeText } from '../patterns/expression.js';
import type { Report } from '../report.js';
import {
  both,
  type Condition,
  either,
  hostConditions,
  queryConditions,
  under,
  unsupportedCondition,
} from './conditions.js';
import { asDecoded, Exceptions, refuseQueryIn } from './server.js';
import { readStatus } from './status.js';

const LONG_NAMES = new Map(
  Object.entries({
    redirect: 'r',
    gone: 'g',
    last: 'l',
    nocase: 'nc',
    noescape: 'ne',
    qsappend: 'qsa',
    qsdiscard: 'qsd',
    ornext: 'or',
    chain: 'c',
    skip: 's',
    proxy: 'p',
    forbidden: 'f',
  }),
);

/** `[R=301,L]` as a map from each short name to its value. */
function readFlags(text = ''): Map<string, string> {
  const flags = text
    .toLowerCase()
    .replace(/[[\]\s]/g, '')
    .split(',')
    .map((flag) => flag.split('='));
  return new Map(flags.map(([name = '', value = '']) => [LONG_NAMES.get(name) ?? name, value]));
}

/** Reads the `Rewrite…` directives of one server or folder, in order. */
export class RewriteRules {
  readonly #report: Report;
  readonly #exceptions = new Exceptions();
  /** Whether patterns see the path without its first slash. Null if the file does not tell. */
  #isInFolder: boolean | null;
  #base: string | null = null;
  #isOff = false;
  #conditions: string[][] = [];
  /** How many of the next rules depend on an earlier one, which chains them or may skip them. */
  #dependent = 0;

  constructor(report: Report, isInFolder: boolean | null) {
    this.#report = report;
    this.#isInFolder = isInFolder;
  }

  read(name: string, words: string[], line: number): Directive[] {
    const [first = ''] = words;
    if (name === 'rewriterule') return this.#readRule(words, line);
    if (name === 'rewritecond') this.#conditions.push(words);
    if (name === 'rewriteengine') this.#isOff = first.toLowerCase() === 'off';
    if (name === 'rewritebase') [this.#base, this.#isInFolder] = [first.replace(/\/*$/, '/'), true];
    return [];
  }

  #readRule([pattern = '', written = '', ...rest]: string[], line: number): Directive[] {
    const report = this.#report;
    const flags = readFlags(rest.join(''));
    const conditions = this.#conditions.splice(0);
    const isDependent = this.#dependent > 0;
    this.#dependent = Math.max(this.#dependent - 1, Number(flags.has('c')), Number(flags.get('s')) || 0);
    if (written === '') throw invalid('bad-syntax', 'RewriteRule takes a pattern, a target and flags.');
    const status = flags.has('g')
      ? 'gone'
      : (flags.get('r') ?? (FULL_URL.test(written) && !flags.has('p') ? '' : null));
    const redirect = status === null || /^[245](?!10)/.test(status) ? null : readStatus(status || 'temp');
    const ignoresCase = flags.has('nc');

    if (this.#isOff || redirect === null || (written === '-' && redirect !== 410)) {
      report.warn(this.#isOff ? 'disabled' : 'other-module', line);
      const takesUrl =
        written !== '-' || status !== null || ['l', 'end', 'f'].some((flag) => flags.has(flag));
      // The old site's files are not here, and nor were they there for a URL that had moved.
      const always = conditions.every(([, test]) => /^!-[dfls]$/.test(test ?? ''));
      if (!this.#isOff && takesUrl && always && !isDependent && !flags.has('c'))
        this.#exceptions.add(line, this.#wholePath(pattern), ignoresCase);
      return [];
    }
    if (isDependent || flags.has('c') || pattern.startsWith('!'))
      throw invalid(
        'unsupported',
        'this rule is negated, chained or skipped by another. Write a rule with "when".',
      );
    const when = readConditions(conditions);
    if (this.#isInFolder && /^\^\\?\/(?![?*])/.test(pattern))
      throw invalid(
        'bad-path',
        `${describe(pattern)} never matched in a folder, where a path has no first slash. Leave that out.`,
      );
    refuseQueryIn(pattern);
    if ((this.#base ?? '/') !== '/') report.warn('rewrite-base', line);

    const target = redirect === 410 ? '' : this.#readTarget(written, flags.has('ne'));
    const dropsQuery = flags.has('qsd') || (target.includes('?') && !flags.has('qsa'));
    const passing: RowFlag[] = dropsQuery
      ? ['drop-query']
      : when.some(({ query }) => query)
        ? ['keep-query']
        : [];
    const source = asDecoded(this.#wholePath(pattern), line, report);
    const directive: Directive = {
      line,
      source,
      syntax: 'regex',
      target: target.replace(/\?$/, ''),
      redirect,
      isOrdered: true,
      ignoresCase,
      flags: passing,
    };
    this.#exceptions.check(directive);
    return under(when, directive, report);
  }

  /** The expression for the whole path, with its first slash. */
  #wholePath(pattern: string): string {
    const source = pattern.replace(/\\ /g, ' ').replace(/^(\.\??|\$)$/, (all) => (all === '.' ? '.+' : '.*'));
    const isAnchored = /^(\^|\(?\.[*+])/.test(source);
    if (this.#isInFolder === false || /^\^?\\?\/(?![?*])/.test(source)) return source;
    if (!isAnchored) return /^\w/.test(source) ? `/${source}` : source;
    return `^${escapeText(this.#base ?? '/')}${source.replace(/^\^(\\?\/[?*])?/, '')}`;
  }

  #readTarget(written: string, isVerbatim: boolean): string {
    const local = written.replace(/^%\{REQUEST_SCHEME\}:\/\/%\{(HTTP_HOST|SERVER_NAME)\}/, '');
    const target = local.replace(/\\.|%\{REQUEST_URI\}|[%$]\{[^}]*\}|%\d|\$(?!\d)|[%#]/g, (found) => {
      if (found === '%{REQUEST_URI}') return '${uri}';
      if (found.length > 1 && !found.startsWith('\\'))
        throw invalid(
          'unsupported',
          `the target uses Apache's variable ${found}. Write its value${/\d/.test(found) ? ', or write an escape as \\%20' : ''}.`,
        );
      // Without the flag NE, Apache escapes even these.
      return found.slice(-1).replace(isVerbatim ? /\$/ : /[$%#]/, encodeURIComponent);
    });
    if (/^(\/|\$\{uri\}|[a-z]+:)/i.test(target) || (this.#isInFolder === false && target.startsWith('$')))
      return target;
    if (this.#base !== null) return this.#base + target;
    throw invalid(
      'bad-target',
      `the target ${describe(written)} is relative, and there is no RewriteBase. Start it with "/".`,
    );
  }
}

/** Any one of which must hold. The flag OR binds a condition to the next. */
function readConditions(lines: string[][]): Condition[] {
  let all: Condition[] = [{}];
  let choices: Condition[] = [];
  for (const [at, [variable = '', written = '', flags]] of lines.entries()) {
    const expression = written.startsWith('=')
      ? `^${escapeText(written.slice(1).replace(/^""$/, ''))}$`
      : written;
    const read = /^%\{(HTTP_HOST|SERVER_NAME|HTTP:Host)\}$/i.test(variable)
      ? hostConditions
      : variable === '%{QUERY_STRING}'
        ? queryConditions
        : null;
    const found = /^[!<>-]/.test(written) ? null : read?.(expression);
    if (!found) throw unsupportedCondition(`RewriteCond ${variable} ${written}`);
    choices.push(...found);
    if (readFlags(flags).has('or') && at < lines.length - 1) continue;
    [all, choices] = [both(all, either(choices)), []];
  }
  return all;
}
