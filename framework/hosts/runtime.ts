/** False on Bun and Deno. They have Node's modules too, but what makes those faster on Node does not hold there. */
export const IS_NODE = !('bun' in process.versions || 'deno' in process.versions);
