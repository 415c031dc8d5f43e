/** fast-check settings. `npm run fuzz` raises the runs and picks another seed. */
export const seeded = (runs) => ({
  numRuns: Number(process.env.FUZZ_RUNS ?? runs),
  seed: Number(process.env.FUZZ_SEED ?? 20261218),
});
