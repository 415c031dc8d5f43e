import type { Match } from './match.js';
import type { Path } from './path.js';
import { variablesOf } from './tokens.js';

/** The matched path, encoded, with `text` in a variable's place. Null if that changes nothing or cannot be done. */
export function replaceText(match: Match, path: Path, name: string, text: string): string | null {
  const { shape } = match;
  const old = match.texts[shape.names.indexOf(name)];
  if (!old || old === text) return null;
  if (shape.whole) {
    const changed = shape.whole.withValue(match, name, text);
    // A dialect's match may be of the start of the path, with the rest left to a nested handler.
    return changed && [changed.replace(/\/$/, ''), ...path.raw.slice(match.end)].join('/');
  }
  const step = shape.steps.findIndex((each) =>
    each.type === 'variable'
      ? each.variable.name === name
      : each.type === 'parts' && variablesOf(each.tokens).some((variable) => variable.name === name),
  );
  if (step < 0) return null;

  const [before, after, first] = [old.split('/'), text.split('/'), match.start + step];
  const segments = path.raw.map((raw, index) => {
    const [was, now] = [before[index - first], after[index - first]];
    if (was === undefined || now === undefined) return raw;
    return encodeURIComponent(decodeURIComponent(raw).replace(was, () => now));
  });
  return `/${segments.join('/')}`;
}
