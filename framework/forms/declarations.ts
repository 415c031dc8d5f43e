import { checkOptionKinds, type OptionKinds } from '../errors/options.js';

// A class says what it is in static members. Each statement is about the code of the class that makes it, so a
// subclass inherits it only while it leaves that code alone, as a Python class inherits `__hash__` until it defines `__eq__`.

/** Whether the object's class declares `name`, or inherits that declaration and replaces none of `members`. */
export function declares(object: object, name: PropertyKey, members: readonly string[]): boolean {
  for (let type = object.constructor; name in type; type = Object.getPrototypeOf(type) as typeof type) {
    if (Object.hasOwn(type, name)) return Boolean(Reflect.get(type, name));
    const holders = [object, type, type.prototype as object];
    if (holders.some((holder) => members.some((member) => Object.hasOwn(holder, member)))) return false;
  }
  return false;
}

/**
 * Checks options against the class's `optionKinds`. A class that has not listed its own may take any others,
 * apart from a plain misspelling of an inherited one, such as `requried`.
 */
export function checkClassOptions(where: string, options: unknown, type: { optionKinds: OptionKinds }): void {
  const known = Object.keys(type.optionKinds);
  const unlisted = Object.hasOwn(type, 'optionKinds') ? [] : Object.keys(Object(options) as object);
  const own = unlisted.filter((name) => !known.some((each) => isMisspelling(name, each)));
  checkOptionKinds(where, options, type.optionKinds, own);
}

/** Two letters swapped, or one left out inside. Short words are exempt: `from` is no slip for `form`, nor `sale` for `scale`. */
function isMisspelling(name: string, word: string): boolean {
  return word
    .slice(1, -1)
    .split('')
    .some((letter, index) => {
      const [start, rest] = [word.slice(0, index + 1), word.slice(index + 2)];
      const swapped = start + rest.charAt(0) + letter + rest.slice(1);
      return (word.length >= 5 && name === swapped) || (word.length >= 7 && name === start + rest);
    });
}
