// The directives of Apache's mod_alias, as `.htaccess` has them among others.
import { describe } from '../../../errors/baton-error.js';
import { invalid } from '../../errors.js';
import { FULL_URL } from '../../paths.js';
import type { Directive, LineReader, Reading } from '../directive.js';
import { readStatus } from './status.js';

const WORD = /"((?:\\.|[^"\\])*)"(?!\S)|'((?:\\.|[^'\\])*)'(?!\S)|\S+/g;
const STATUS = /^(\d+|permanent|temp|seeother|gone)$/i;
/** Sections that say when their directives apply. */
const CONDITION =
  /^<(\/?)(if|elseif|else|files(match)?|location(match)?|directory(match)?|limit(except)?)[\s>]/i;

const DEFAULT_STATUS = new Map([
  ['redirect', 'temp'],
  ['redirectmatch', 'temp'],
  ['redirecttemp', 'temp'],
  ['redirectpermanent', 'permanent'],
]);

export function apacheReader(reading: Reading): LineReader {
  let held: { text: string; line: number } | null = null;
  let conditions = 0;
  return (piece, pieceLine) => {
    const [text, line] = [((held?.text ?? '') + (piece ?? '')).trim(), held?.line ?? pieceLine];
    held = piece !== null && text.endsWith('\\') ? { text: text.slice(0, -1), line } : null;
    if (held) return [];
    const section = CONDITION.exec(text);
    if (section) conditions += section[1] ? -1 : 1;
    const directives = reading.report.trying(line, () => readDirective(text, line, reading));
    if (conditions <= 0 || directives.length === 0) return directives;
    throw invalid(
      'unsupported',
      'this redirect is inside a section that sets a condition. Write a rule with "when".',
    );
  };
}

function readDirective(text: string, line: number, { report }: Reading): Directive[] {
  const all = [...text.matchAll(WORD)].map(
    ([word, double, single]) => (double ?? single)?.replace(/\\(["'])/g, '$1') ?? word,
  );
  const comment = all.findIndex((word) => word.startsWith('#'));
  const [written = '', ...words] = comment < 0 ? all : all.slice(0, comment);
  const name = written.toLowerCase();

  if (name === 'rewriterule') {
    if (FULL_URL.test(words[1] ?? '') || /[[,]\s*(r|redirect|g|gone)\s*[=,\]]/i.test(words.slice(2).join('')))
      throw invalid(
        'unsupported',
        'RewriteRule belongs to mod_rewrite. Write it as Redirect or RedirectMatch, whose source starts with a slash: RedirectMatch 301 ^/old$ /new.',
      );
    report.warn('other-module', line);
  }
  const usual = DEFAULT_STATUS.get(name);
  if (usual === undefined) {
    // Anything else that is not a directive of some module could be a redirect that would be lost.
    if (/^(?!redir)(<.*|[a-z]\w*|)$/.test(name)) return [];
    throw invalid(
      'bad-syntax',
      `${describe(written)} is not Redirect, RedirectMatch, RedirectPermanent or RedirectTemp.`,
    );
  }

  const redirect = readStatus(STATUS.test(words[0] ?? '') ? (words.shift() ?? '') : usual);
  const [source, target = '', extra] = words;
  if (source === undefined || (target === '' && redirect !== 410) || extra !== undefined) {
    throw invalid(
      'bad-syntax',
      `${written} takes a status, a source and a target. Put quotes around one that has a space.`,
    );
  }
  return [
    {
      line,
      source,
      syntax: name === 'redirectmatch' ? 'regex' : 'prefix',
      target,
      redirect,
      isOrdered: true,
    },
  ];
}
