import { basename } from 'node:path';
import { invalid } from '../../errors.js';
import type { ListFormat } from '../../store.js';
import { startsTable } from '../table/records.js';

export const FORMATS: readonly ListFormat[] = [
  'csv',
  'tsv',
  'netlify',
  'netlify-toml',
  'vercel',
  'apache',
  'nginx',
];

/** How many lines with content are looked at. */
export const SAMPLE_LINES = 60;

const NAMES: [RegExp, ListFormat][] = [
  [/^_redirects$/, 'netlify'],
  [/\.toml$/i, 'netlify-toml'],
  [/\.json$/i, 'vercel'],
  [/(^|\.)htaccess(\.|$)/i, 'apache'],
];

/** What a line of each format looks like, and a line of no other. */
const LINES: [RegExp, ListFormat][] = [
  [/^redirect(match|permanent|temp)?\s+((\d{3}|permanent|temp|seeother|gone)\s+)?["'/^(\\]/i, 'apache'],
  [
    /^(Rewrite(Engine|Cond|Rule|Base)\s|<(IfModule|Files|VirtualHost)|ErrorDocument \d|Options [+-])/i,
    'apache',
  ],
  [/^map\s+\S*\$|^(["']?[/~]\S*(?<![,;])|"[/~][^"]*"|default)\s+[^\s,;][^,;\t]*;\s*(#.*)?$/, 'nginx'],
  [
    /^(rewrite\s+\S+\s+\S.*;|return\s+\d{3}\b.*;|(server|http|events)\s*(\{|$)|location\s+[=~^/@].*|if\s*\(\s*[$!-]|(server_name|listen)\s.*;)/,
    'nginx',
  ],
  [/^\[(\[redirects\]|\[(headers|plugins)\]|build[\w.]*)\]/, 'netlify-toml'],
  [/^(\{|\[)\s*($|[{"])/, 'vercel'],
];
/** Files that hold redirects, and that Baton does not read. */
const OTHERS: [RegExp, string][] = [
  [/^<(\?xml|configuration|rewrite|rules?)\b/, "XML, such as IIS's web.config"],
  [/^redir\s+[/@h]/, 'a Caddyfile'],
  [/^(module\.exports\b|export default\b|(const|import) .*[=;'"])/, 'JavaScript, such as next.config.js'],
  [/^<\?php/, 'PHP'],
  [/^(redirects:$|- (from|source): )/, 'YAML'],
];
const NETLIFY = /^(\/|https?:\/\/|[a-z\d-]+(\.[a-z\d-]+)+\/)\S*\s+(\S+=\S+\s+)*(\/|https?:\/\/|410\b)/i;

export const hasContent = (line: string): boolean => /^\s*[^\s#]/.test(line);

/** Tells a list's format from its file's name, or else from the first of its lines that shows it. */
export function detectFormat(file: string | null, lines: readonly string[]): ListFormat {
  const named = NAMES.find(([name]) => name.test(basename(file ?? '')));
  if (named) return named[1];
  for (const line of lines.map((each) => each.trim())) {
    if (/^#\s*[a-z][\w -]*\t[a-z][\w -]*$/i.test(line) && lines.find(hasContent)?.includes('\t'))
      return 'tsv';
    if (!hasContent(line)) continue;
    const format = LINES.find(([shape]) => shape.test(line))?.[1];
    if (format) return format;
    if (startsTable(line)) return 'csv';
    if (NETLIFY.test(line)) return 'netlify';
    const other = OTHERS.find(([shape]) => shape.test(line))?.[1];
    if (other)
      throw invalid(
        'bad-file',
        `the file is ${other}, which Baton does not read. List its redirects in a table.`,
      );
  }
  return 'csv';
}
