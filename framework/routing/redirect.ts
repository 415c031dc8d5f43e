import { BatonError, describe } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import { textOf } from '../pattern/converters.js';
import { encodeUrl } from '../pattern/encode.js';
import type { Match } from '../pattern/match.js';
import { queryOf } from '../pattern/path.js';

export interface Redirect {
  /** A path below the mount point or an absolute URL, in which `$Name` and `$*` are filled in. */
  to: string;
  status: number;
  keepQuery: boolean;
}

const PLACEHOLDER = /\\\$|\$(?:\{(\w+)\}|(\w+)|[*@])!?/g;
const ORIGIN = /^https?:\/\/[^/?#]+/i;

export function readRedirect(to: string, status: unknown = 302, keepQuery: unknown = true): Redirect {
  if (typeof status !== 'number' || ![301, 302, 303, 307, 308].includes(status)) {
    throw new BatonError(`a redirect's status is 301, 302, 303, 307 or 308, not ${describe(status)}.`);
  }
  if (/^https?:\/\/(?![\w[-])|^https?:\/\/[^/?#]*\$/i.test(to.trim())) {
    throw new BatonError(
      `the redirect to "${to}" must spell its host out, so that no URL can choose another site.`,
    );
  }
  return { to: to.trim(), status, keepQuery: keepQuery !== false };
}

/** Refuses a target that uses a param which its rule does not have. */
export function checkRedirect({ to }: Redirect, known: readonly string[]): void {
  for (const [, braced, name = braced] of to.matchAll(PLACEHOLDER)) {
    if (name !== undefined && !known.includes(name)) {
      throw new BatonError(
        `the redirect uses $${name}, which the rule does not capture.${didYouMean(name, known)}`,
      );
    }
  }
}

/** The `Location` for a match. A value is always data: it adds no segment, query or host. */
export function locationOf({ to, keepQuery }: Redirect, match: Match, basePath: string): string {
  const encode = (text: string): string => encodeURIComponent(text.toWellFormed());
  const fill = (template: string): string =>
    template.replace(PLACEHOLDER, (written, braced?: string, plain?: string) => {
      const name = braced ?? plain;
      if (written === '\\$') return '$';
      if (name === undefined) return match.path.segments.slice(restStart(match)).map(encode).join('/');
      return encode(match.texts[match.shape.names.indexOf(name)] ?? textOf(match.defaults?.[name] ?? ''));
    });

  const origin = ORIGIN.exec(to)?.[0] ?? '';
  const [, path = '', query = '', fragment = ''] =
    /^([^?#]*)\??([^#]*)(.*)$/s.exec(to.slice(origin.length)) ?? [];
  const segments = fill(path).split('/').filter(Boolean);
  const target = ['', ...segments, ...(path.endsWith('/') ? [''] : [])].join('/');
  const queries = [fill(query), keepQuery ? queryOf(match.path.url) : ''].filter(Boolean).join('&');
  return encodeUrl(`${(origin || basePath) + target || '/'}${queries && '?'}${queries}${fill(fragment)}`);
}

const restStart = (match: Match): number => match.start + match.shape.steps.length;
