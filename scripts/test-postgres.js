// Runs test/postgres against BATON_POSTGRES_URL, or else against a throwaway cluster. Arguments go to AVA.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { startCluster } from './postgres-cluster.js';

const url = process.env.BATON_POSTGRES_URL || (await startCluster());

// One clear failure now, in place of one for each test.
const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 10_000 });
await client.connect().catch((error) => {
  console.error(`Cannot connect to PostgreSQL: ${error.message || error.code}. Check BATON_POSTGRES_URL.`);
  process.exit(1);
});
console.log((await client.query('select version()')).rows[0].version);
await client.end();

const ava = fileURLToPath(new URL('cli.mjs', import.meta.resolve('ava')));
const tests = spawn(process.execPath, [ava, ...process.argv.slice(2)], {
  stdio: 'inherit',
  env: { ...process.env, SUITE: 'postgres', BATON_POSTGRES_URL: url },
});
process.on('exit', () => tests.kill());
const [code] = await once(tests, 'exit');
process.exit(code ?? 1);
