const QUOTED_OR_COMMENT = /\/\*[^]*?\*\/|\/\/.*|(["'`])(?:\\[^]|(?!\1)[^\\])*\1/g;

/**
 * For each parameter of a method, whether it has a default value. No compiler emits that, and `length` counts
 * only up to the first, so the rest is read from the method's source.
 */
export function defaultsOf(method: { length: number }): boolean[] {
  const source = Function.prototype.toString
    .call(method)
    .replace(QUOTED_OR_COMMENT, (_all, quote) => (quote ? '0' : ''));
  const parameters = [''];
  let depth = 0;
  for (const character of source.slice(source.indexOf('(') + 1)) {
    if ('([{'.includes(character)) depth++;
    else if (')]}'.includes(character) && depth-- === 0) break;
    if (depth === 0 && character === ',') parameters.push('');
    else if (depth === 0) parameters.push(`${parameters.pop() ?? ''}${character}`);
  }
  const written = parameters
    .map((text) => text.trim())
    .filter((text) => text !== '' && !text.startsWith('...'));
  return written.map((text, index) => index >= method.length && text.includes('='));
}
