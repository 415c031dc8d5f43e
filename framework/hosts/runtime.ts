export const IS_DENO = 'deno' in process.versions;

/** False on Bun and Deno. They have Node's modules too, but what makes those faster on Node does not hold there. */
export const IS_NODE = !('bun' in process.versions || IS_DENO);
