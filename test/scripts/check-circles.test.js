import { writeFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { root, run, scratch } from '../cli/project.js';

/** Checks a folder in which `a.ts` imports `b.ts`, and `b.ts` has this line. */
function check(t, line) {
  const folder = scratch(t);
  writeFileSync(
    path.join(folder, 'tsconfig.json'),
    '{ "compilerOptions": { "verbatimModuleSyntax": true } }',
  );
  writeFileSync(path.join(folder, 'a.ts'), "import { b } from './b.js';\nexport class A { b = b; }\n");
  writeFileSync(path.join(folder, 'b.ts'), `${line}\nexport const b = 1;\n`);
  return run(folder, process.execPath, [path.join(root, 'scripts/check-circles.js'), '.']);
}

for (const line of [
  "import { A } from './a.js';",
  "import { type A } from './a.js';",
  "export { A } from './a.js';",
])
  test(`lint refuses a circle that is closed by: ${line}`, async (t) => {
    const { code, err } = await check(t, line);
    t.regex(err, /a\.ts -> b\.ts -> a\.ts/);
    t.is(code, 1);
  });

for (const line of ["import type { A } from './a.js';", "export const load = () => import('./a.js');"])
  test(`lint sees no circle in: ${line}`, async (t) => {
    t.like(await check(t, line), { code: 0, err: '' });
  });
