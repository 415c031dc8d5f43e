// Fails if modules of a folder import each other in a circle. `import type` and `import()` do not count.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { rolldown } from 'rolldown';

const folder = process.argv[2] ?? 'framework';
const bundle = await rolldown({
  input: readdirSync(folder, { recursive: true })
    .filter((file) => /(?<!\.d)\.ts$/.test(file))
    .map((file) => path.resolve(folder, file)),
  external: [/^[@\w][\w-]/, /\.cjs$/, /client-scripts\.js$/],
  checks: { circularDependency: true },
  onLog(_level, { code, message }) {
    if (code !== 'CIRCULAR_DEPENDENCY') return;
    console.error(message);
    process.exitCode = 1;
  },
});
await bundle.generate();
if (process.exitCode)
  console.error('Imports must run one way. Move what both sides need to a file of its own.');
