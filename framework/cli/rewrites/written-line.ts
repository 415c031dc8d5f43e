// A line of a list as the program that it was written for reads it. This shares nothing with the import's reading.
import { startsWithHost } from '../../rewrites/lists/address.js';
import type { Directive } from '../../rewrites/lists/directive.js';
import {
  escapeText,
  exampleOf,
  respell,
  textsOf,
  toRegExp,
} from '../../rewrites/lists/patterns/expression.js';
import { hostKey, splitAtHost, splitAtQuery } from '../../rewrites/paths.js';
import { pairsIn } from '../../rewrites/source.js';

/** A line's source, as the program that it was written for reads it. */
interface Source {
  /** Paths that it takes. The made-up ones come last. */
  paths: string[];
  /** How many of them are in the line as they stand. */
  written: number;
  /** A path at or above all that it takes. */
  base: string;
  isPattern: boolean;
  /** Where it sends a path, or null if it does not take it. */
  targetFor(path: string): string | null;
}

export type Line = Source & { directive: Directive; hosts: readonly string[]; pairs: string[]; at: number };

const MADE_UP = 'any-page';

export const trimmed = (path: string): string => path.replace(/\/+$/, '');

export function readLine(directive: Directive, at: number): Line {
  const { syntax, source } = directive;
  const full = splitAtHost(syntax !== 'regex' && startsWithHost(source) ? `https://${source}` : source);
  const local = full?.rest.replace(/^([^?]*)\?$/, '$1') ?? source;
  const hosts = full ? [full.host] : (directive.hosts ?? []).map(hostKey);
  const isName = /^[^=]*$/.test(local) && (syntax === 'names' || syntax === 'prefix' || /\?\/?$/.test(local));
  const [path, query] =
    syntax === 'regex' ? splitExpression(local) : isName ? [local, ''] : splitAtQuery(local);
  const pairs = [...pairsIn(query), ...pairsIn(`?${directive.query ?? ''}`)];
  const read =
    syntax === 'regex'
      ? readExpression(path, directive)
      : readPath(path.replace(/^\/*/, '/'), query, directive);
  return { ...read, directive, hosts, pairs, at };
}

/** WordPress's expressions see the query too. */
function splitExpression(source: string): [string, string] {
  const [path = '', query] = source.split('\\?');
  return query === undefined ? [source, ''] : [`${path}$`, `?${exampleOf(respell(query))}`];
}

function readExpression(source: string, { target }: Directive): Source {
  const expression = toRegExp(source);
  const spelt = respell(source);
  const listed = textsOf(spelt.replace(/^\^|\$$/g, '').replace(/\/\?/g, '(/)?'));
  const isListed = listed !== null && !/(?<!\\)[.^$]/.test(spelt.replace(/^\^|\$$/g, ''));
  const examples = isListed
    ? listed
    : [exampleOf(spelt), ...(spelt.includes('.*') ? [exampleOf(spelt, true)] : [])];
  const targetFor = (path: string): string | null => {
    const found = expression.exec(path) ?? (/^\^\w/.test(spelt) ? expression.exec(path.slice(1)) : null);
    return (
      found &&
      target.replace(/\$(\d)|\$\{(\w+)\}|\$([a-z_]\w*)/gi, (all, ...names: (string | undefined)[]) => {
        const name = names[0] ?? names[1] ?? names[2] ?? '';
        if (/^\d/.test(name)) return found[Number(name)] ?? '';
        return found.groups && name in found.groups
          ? (found.groups[name] ?? '')
          : name === 'uri'
            ? path
            : all;
      })
    );
  };
  const paths = [...new Set(examples.map((text) => text.replace(/^\/?/, '/')))].filter(
    (path) => !path.includes('//') && targetFor(path) !== null,
  );
  const base = /^\^((?:\/[\w-]+)*)(?=\/(?![?*])|\$$)/.exec(spelt)?.[1] ?? '';
  return { paths, written: isListed ? paths.length : 0, base, isPattern: true, targetFor };
}

function readPath(path: string, query: string, { syntax, target, flags }: Directive): Source {
  if (syntax === 'prefix' && query === '') {
    const base = trimmed(path);
    const takes = (asked: string): boolean => asked === path || asked.startsWith(`${base}/`);
    // Baton never lets the rest of a path become part of a host.
    const start = path.endsWith('/') ? target.replace(/^\w+:\/\/[^/?#]*$/, '$&/') : target;
    return {
      paths: [path, `${base}/${MADE_UP}`],
      written: 1,
      base,
      isPattern: true,
      targetFor: (asked) => (takes(asked) ? start + asked.slice(path.length) : null),
    };
  }
  const hasRest = /^(wildcards|exported-prefix)$/.test(syntax) && /\/\*\/?$/.test(path);
  if (hasRest || (syntax === 'wildcards' && /\/:[a-z_]/i.test(path)))
    return readWildcards(path, hasRest, target, flags);
  const own = flags?.includes('slash') ? `${trimmed(path)}/` : path;
  const to =
    syntax === 'names' ? target.replace(/^\/[^#=]*(?=#|$)/, (name) => name.replaceAll('?', '%3F')) : target;
  return {
    paths: [own],
    written: 1,
    base: trimmed(path),
    isPattern: false,
    targetFor: (asked) => (asked === own ? to : null),
  };
}

function readWildcards(path: string, hasRest: boolean, target: string, flags: Directive['flags']): Source {
  const fixed = trimmed(hasRest ? path.replace(/\*\/?$/, '') : path);
  const names = [...fixed.matchAll(/(?<=\/):[a-z_]\w*/gi)].map(([name]) => name);
  const expression = new RegExp(
    `^${escapeText(fixed).replace(/(?<=\/):[a-z_]\w*/gi, '([^/]+)')}${hasRest ? '(?:/(.*))?' : '/?'}$`,
  );
  const own = names.reduce((text, name, at) => text.replace(name, `any${at + 1}`), fixed);
  const ownPaths =
    (hasRest && names.length > 0) || flags?.includes('below')
      ? []
      : [flags?.includes('slash') ? `${own}/` : own || '/'];
  const targetFor = (asked: string): string | null => {
    const values = expression.exec(asked)?.slice(1);
    const marked = hasRest ? target.replace(/(?<=\/)\*$|\$1(?!\d)/, ':splat') : target;
    return values
      ? marked.replace(/:splat|:[a-z_]\w*/gi, (name) =>
          name === ':splat' ? (values[names.length] ?? '') : (values[names.indexOf(name)] ?? name),
        )
      : null;
  };
  return {
    paths: [...ownPaths, ...(hasRest ? [`${own}/${MADE_UP}`] : [])],
    written: 0,
    base: fixed.replace(/\/:[a-z_].*/i, ''),
    isPattern: true,
    targetFor,
  };
}
