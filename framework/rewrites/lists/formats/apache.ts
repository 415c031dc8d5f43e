// Apache's `.htaccess` or configuration: its sections, and the directives of mod_alias.
import { describe } from '../../../errors/baton-error.js';
import { invalid } from '../../errors.js';
import { splitAtQuery } from '../../paths.js';
import type { Directive, LineReader, Reading } from '../directive.js';
import type { Report } from '../report.js';
import { RewriteRules } from './mod-rewrite.js';
import { asDecoded, directivesOf, type Server } from './server.js';
import { readStatus } from './status.js';

const WORD = /"((?:\\.|[^"\\])*)"(?!\S)|'((?:\\.|[^'\\])*)'(?!\S)|(?:\\ |\S)+/g;
const STATUS = /^(\d+|permanent|temp|seeother|gone)$/i;
/** Sections that say when their directives apply. */
const CONDITION =
  /^<(if|elseif|else|ifdefine|files(match)?|location(match)?|directory(match)?|limit(except)?)[\s>]/i;
/** A section for a server that lacks one of the two modules. */
const FALLBACK = /^<ifmodule\s+"?!(mod_)?(rewrite|alias)/i;

const DEFAULT_STATUS = new Map([
  ['redirect', 'temp'],
  ['redirectmatch', 'temp'],
  ['redirecttemp', 'temp'],
  ['redirectpermanent', 'permanent'],
]);

export function apacheReader({ report, fileName }: Reading): LineReader {
  const newServer = (isInFolder: boolean | null): Server & { rules: RewriteRules; aliases: Directive[] } => ({
    names: [],
    directives: [],
    aliases: [],
    rules: new RewriteRules(report, isInFolder),
  });
  const outside = newServer(/htaccess/i.test(fileName) ? true : null);
  const servers = [outside];
  let server = outside;
  const sections: string[] = [];
  let held: { text: string; line: number } | null = null;

  const read = (text: string, line: number): Directive[] => {
    const [written = '', ...words] = wordsOf(text);
    const name = written.toLowerCase();
    if (name.startsWith('</')) sections.pop();
    else if (name.startsWith('<')) sections.push(text);
    if (name === '<virtualhost') servers.push((server = newServer(false)));
    if (name === '</virtualhost>') server = outside;
    if (/^server(name|alias)$/.test(name) && server !== outside) server.names.push(...words);

    const isRewrite = /^rewrite(rule|cond|engine|base)$/.test(name);
    const directives = isRewrite
      ? server.rules.read(name, words, line)
      : readAlias(written, words, line, report);
    if (directives.length === 0) return [];
    if (sections.some((section) => CONDITION.test(section)))
      throw invalid(
        'unsupported',
        'this redirect is inside a section that sets a condition. Write a rule with "when".',
      );
    if (sections.some((section) => FALLBACK.test(section))) report.warn('disabled', line);
    else (isRewrite ? server.directives : server.aliases).push(...directives);
    return [];
  };

  return (piece, pieceLine) => {
    const [text, line] = [((held?.text ?? '') + (piece ?? '')).trim(), held?.line ?? pieceLine];
    held = piece !== null && text.endsWith('\\') ? { text: text.slice(0, -1), line } : null;
    if (!held) report.trying(line, () => read(text, line));
    if (piece !== null) return [];
    // mod_rewrite is asked before mod_alias, wherever its lines stand.
    return directivesOf(
      servers.map(({ names, directives, aliases }) => ({ names, directives: [...directives, ...aliases] })),
    );
  };
}

function wordsOf(text: string): string[] {
  const all = [...text.matchAll(WORD)].map(
    ([word, double, single]) => (double ?? single)?.replace(/\\(["'])/g, '$1') ?? word,
  );
  const comment = all.findIndex((word) => word.startsWith('#'));
  return comment < 0 ? all : all.slice(0, comment);
}

function readAlias(written: string, words: string[], line: number, report: Report): Directive[] {
  const name = written.toLowerCase();
  const usual = DEFAULT_STATUS.get(name);
  if (usual === undefined) {
    // Anything else that is not a directive of some module could be a redirect that would be lost.
    if (/^(?!redir|rewriter)(<.*|[a-z]\w*|)$/.test(name)) return [];
    throw invalid(
      'bad-syntax',
      `${describe(written)} is not Redirect, RedirectMatch, RedirectPermanent, RedirectTemp or RewriteRule.`,
    );
  }

  const redirect = readStatus(STATUS.test(words[0] ?? '') ? (words.shift() ?? '') : usual);
  const [source, target = '', extra] = words;
  if (source === undefined || (target === '' && redirect !== 410) || extra !== undefined)
    throw invalid(
      'bad-syntax',
      `${written} takes a status, a source and a target. Put quotes around one that has a space.`,
    );
  const directive = {
    line,
    redirect,
    isOrdered: true,
    isForHosts: true,
    flags: target.includes('?') ? ['drop-query' as const] : [],
  };
  if (name !== 'redirectmatch') {
    const [path, query] = splitAtQuery(source);
    return [{ ...directive, syntax: 'prefix', source: asDecoded(path, line, report) + query, target }];
  }
  // RedirectMatch escapes the path of its target once more.
  const [path, query] = splitAtQuery(target);
  const escaped = (path.replaceAll('%', '%25') + query).replace(/\\.|\$(?!\d)/g, (found) =>
    found.slice(-1).replace('$', '%24'),
  );
  return [{ ...directive, syntax: 'regex', source: asDecoded(source, line, report), target: escaped }];
}
