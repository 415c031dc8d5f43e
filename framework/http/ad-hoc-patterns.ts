import { parsePattern } from '../pattern/parse.js';
import { shapesOf, type Shape } from '../pattern/shape.js';
import { variablesOf, type Variable } from '../pattern/tokens.js';

interface Compiled {
  methods: readonly string[] | null;
  variables: readonly Variable[];
  shapes: readonly Shape[];
}

/** An app may build patterns from data, so the memory of them is bounded. */
const MAX_KEPT = 500;
const kept = new Map<string, Compiled>();

/** A pattern that was passed to `request.match`, compiled once. */
export function compiled(source: string): Compiled {
  let pattern = kept.get(source);
  if (pattern) return pattern;
  const { methods, tokens } = parsePattern(source);
  const variables = variablesOf(tokens);
  pattern = {
    methods,
    variables,
    shapes: shapesOf(
      tokens,
      variables.map(({ name }) => name),
    ),
  };
  if (kept.size >= MAX_KEPT) kept.clear();
  kept.set(source, pattern);
  return pattern;
}
