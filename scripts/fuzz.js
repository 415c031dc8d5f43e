// Long runs of the property tests. FUZZ_SEED repeats a run, and FUZZ_RUNS sets its length.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';

const env = { FUZZ_SEED: String(randomInt(2 ** 31)), FUZZ_RUNS: '20000', ...process.env };
const files = readdirSync('test', { recursive: true })
  .map((file) => `test/${file}`)
  .filter((file) => file.endsWith('.test.js') && readFileSync(file, 'utf8').includes("'fast-check'"));

console.log(`FUZZ_SEED=${env.FUZZ_SEED} FUZZ_RUNS=${env.FUZZ_RUNS}`);
const { status } = spawnSync(
  process.execPath,
  ['node_modules/ava/entrypoints/cli.mjs', '--timeout=60m', ...files],
  { env, stdio: 'inherit' },
);
process.exitCode = status ?? 1;
