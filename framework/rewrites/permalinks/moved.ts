import { BatonError, describe } from '../../errors/baton-error.js';
import type { HTTPRequest } from '../../http/request.js';
import type { HTTPResponse } from '../../http/response.js';
import { variablesOf } from '../../pattern/tokens.js';
import { redirectTo } from '../location.js';

/** A 301 to the request's own URL with the current slug in `param`'s place. Null if it is there already. */
export async function redirectIfMoved(
  request: HTTPRequest,
  param: string,
  currentSlug: (value: unknown) => Promise<string>,
): Promise<HTTPResponse | null> {
  let match = request.newest;
  while (match !== null && !match.shape.names.includes(param)) match = match.previous;
  if (match === null)
    throw new BatonError(`redirectIfMoved(): no pattern has a variable named ${describe(param)}.`);
  const text = match.texts[match.shape.names.indexOf(param)];
  // A 301 would drop the body of a POST, and after a forward it would show an internal path.
  if (!text || !['GET', 'HEAD'].includes(request.method) || request.hops !== null) return null;

  const slug = await currentSlug(match.get(param));
  const { whole } = match.shape;
  if (whole && slug !== text) {
    const moved = whole.withValue(match, param, slug);
    const below = request.path.raw.slice(match.end).map((segment) => `/${segment}`);
    return moved === null ? null : redirectTo(moved.replace(/\/$/, '') + below.join(''), 301, request);
  }
  const step = match.shape.steps.findIndex((each) =>
    each.type === 'variable'
      ? each.variable.name === param
      : each.type === 'parts' && variablesOf(each.tokens).some(({ name }) => name === param),
  );
  if (slug === text || step < 0) return null;

  const [before, after] = [text.split('/'), slug.split('/')];
  const first = match.start + step;
  const segments = request.path.raw.map((raw, index) => {
    const [old, current] = [before[index - first], after[index - first]];
    if (old === undefined || current === undefined) return raw;
    return encodeURIComponent(decodeURIComponent(raw).replace(old, () => current));
  });
  return redirectTo(`/${segments.join('/')}`, 301, request);
}
