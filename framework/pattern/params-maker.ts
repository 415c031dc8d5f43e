/** Makes the params of a match from the value in each slot. An empty slot gives null. */
export type ParamsMaker = (values: readonly unknown[]) => Record<string, unknown>;

/** By their lists of names, so that all the patterns with `$ID` share one. */
const compiled = new Map<string, ParamsMaker>();

/** `request.match()` can be given new patterns without end. */
const MOST = 1000;

/**
 * Setting a member by a computed name is slow, and took an eighth of a lookup. So this compiles an object literal,
 * where the runtime allows that. Nothing of a request is in its text, and the names are quoted.
 */
export function paramsMakerFor(names: readonly string[]): ParamsMaker {
  const members = names.map((name, slot) => `${JSON.stringify(name)}: values[${slot}] ?? null`).join();
  const known = compiled.get(members);
  if (known !== undefined) return known;
  if (compiled.size >= MOST) return oneByOne(names);
  let maker: ParamsMaker;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see above
    maker = new Function('values', `return { ${members} };`) as ParamsMaker;
  } catch {
    maker = oneByOne(names);
  }
  compiled.set(members, maker);
  return maker;
}

const oneByOne =
  (names: readonly string[]): ParamsMaker =>
  (values) =>
    Object.fromEntries(names.map((name, slot) => [name, values[slot] ?? null]));
