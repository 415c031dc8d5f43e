import { BatonError, describe } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import { formatValue } from '../pattern/converters.js';
import { encodeUrl } from '../pattern/encode.js';
import { matchShape, type Match } from '../pattern/match.js';
import { Path, queryOf } from '../pattern/path.js';
import { variablesOf } from '../pattern/tokens.js';

export interface Redirect {
  /** A path below the mount point or an absolute URL, in which `$Name` and `$*` are filled in. */
  to: string;
  status: number;
  keepQuery: boolean;
}

/** What follows a pattern's own segments in a URL: nothing, a slash, or more segments. */
export const ENDINGS = ['no-slash', 'slash', 'below'] as const;
export type Ending = (typeof ENDINGS)[number];

type RedirectMatch = Match<{ ending: Ending | null }>;

const endsInSlash = ({ url }: Path): boolean => /^[^?#]*\/([?#]|$)/.test(url);

export function endingOf({ path, shape, start }: Match): Ending {
  if (path.segments.length > start + shape.steps.length) return 'below';
  return path.segments.length === 0 || endsInSlash(path) ? 'slash' : 'no-slash';
}

const PLACEHOLDER = /\\\$|\$(?:\{(\w+)\}|(\w+)|[*@])!?/g;
/** What makes a target lead off the site: a host, with or without a scheme, or a scheme that has no hosts. */
const ORIGIN = /^(?:[a-z][a-z\d+.-]*:)?\/\/[^/?#]*|^(?:mailto|tel|sms):/i;

export function readRedirect(to: string, status: unknown = 302, keepQuery: unknown = true): Redirect {
  if (typeof status !== 'number' || ![301, 302, 303, 307, 308].includes(status)) {
    throw new BatonError(`a redirect's status is 301, 302, 303, 307 or 308, not ${describe(status)}.`);
  }
  if (/^(https?:)?\/\/(?![\w[-])|^([a-z][a-z\d+.-]*:)?\/\/[^/?#]*\$/i.test(to.trim())) {
    throw new BatonError(
      `the redirect to "${to}" must spell its host out, so that no URL can choose another site.`,
    );
  }
  if (/^(javascript|data|vbscript):/i.test(to.trim()))
    throw new BatonError(`refused to redirect to ${describe(to)}.`);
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

/** The `Location` for a match: the target as it is written. A value is always data: it adds no query or host. */
export function locationOf({ to, keepQuery }: Redirect, match: RedirectMatch, basePath: string): string {
  const origin = ORIGIN.exec(to)?.[0] ?? '';
  const [, path = '', query = '', fragment = ''] =
    /^([^?#]*)\??([^#]*)(.*)$/s.exec(to.slice(origin.length)) ?? [];

  // A segment goes only if its variables left it empty.
  const target = path
    .split('/')
    .flatMap((segment, at, all) => {
      const filled = fill(segment, match, at === all.length - 1 ? 'last segment' : 'segment');
      return filled === '' && segment !== '' ? [] : [filled];
    })
    .join('/');
  // Two slashes at the start would make a host of what follows them.
  const below = target.replace(/^\/+/, '');
  const address = origin ? origin + target : `${basePath}${below || path.endsWith('/') ? '/' : ''}${below}`;
  const queries = [fill(query, match, 'query'), keepQuery ? queryOf(match.path.url) : '']
    .filter(Boolean)
    .join('&');
  return encodeUrl(`${address || '/'}${queries && '?'}${queries}${fill(fragment, match, 'query')}`);
}

type Place = 'segment' | 'last segment' | 'query';

const encode = (text: string): string => encodeURIComponent(text.toWellFormed());

function fill(template: string, match: RedirectMatch, place: Place): string {
  const { path, shape, start } = match;
  return template.replace(
    PLACEHOLDER,
    (written, braced: string | undefined, plain: string | undefined, at: number) => {
      if (written === '\\$') return '$';
      const name = braced ?? plain;
      const next = template.charAt(at + written.length);
      const endsPath = place === 'last segment' && next === '';
      if (name === undefined) {
        const from = start + shape.steps.length;
        // As in a server's configuration, the rest is then all that follows, wherever it is placed.
        const isWhole = match.route.ending === 'below';
        if (place === 'query')
          return path.segments.slice(from).map(encode).join('/') + (isWhole && endsInSlash(path) ? '/' : '');
        return endsPath || isWhole ? sentFrom(path, from) : sentFrom(path, from).replace(/\/+$/, '');
      }
      const text = capturedText(match, name);
      if (text === null) return encode(formatValue(match.defaults?.[name] ?? ''));
      // A dot after the variable starts the target's own ending.
      const value = next === '.' ? text : text + extensionOf(match, name, endsPath);
      const sent = place === 'query' ? undefined : path.raw[path.segments.indexOf(value, start)];
      return sent ?? encode(value);
    },
  );
}

const capturedText = ({ texts, shape }: Match, name: string): string | null =>
  texts[shape.names.indexOf(name)] ?? null;

/** The path as it was sent, from one of its segments on, with any doubled or trailing slash. */
function sentFrom({ url, raw }: Path, from: number): string {
  const sent = /^(?:https?:\/\/[^/?#]*)?([^?#]*)/i.exec(url)?.[1] ?? '';
  return from < raw.length ? sent.slice([...sent.matchAll(/[^/]+/g)][from]?.index) : '';
}

/**
 * The known ending that matching took off a variable, with its dot. Where the variable's constraint refuses it, as
 * `<int>` does `7.json`, it is a format, which belongs only at the end of a path.
 */
function extensionOf(match: Match, name: string, endsPath: boolean): string {
  const { path, shape, start, tookStem } = match;
  const step = tookStem ? shape.steps[path.segments.length - 1 - start] : undefined;
  if (step === undefined || step.type === 'literal') return '';
  const variables = step.type === 'variable' ? [step.variable] : variablesOf(step.tokens);
  const last = variables.findLast((variable) => capturedText(match, variable.name) !== null);
  if (last?.name !== name) return '';
  const isPartOfValue = matchShape(null, shape, new Path(path.url, []), start) !== null;
  return isPartOfValue || endsPath ? `.${path.extension ?? ''}` : '';
}
