import { join } from 'node:path';
import test from 'ava';
import { loadConfig } from 'koa-baton';
import { newStore, temporaryFolder } from './database.js';
import { answers, siteOver } from './site.js';

export const byLine = (problems = []) => Object.fromEntries(problems.map(({ line, code }) => [line, code]));
export const byCode = (warnings = []) => Object.fromEntries(warnings.map(({ code, lines }) => [code, lines]));

/** Imports a list with its rules. `expected` has what URLs answer, the `bad` lines, and the `warnings`. */
export const means = test.macro(
  async (t, lines, { bad = {}, warnings = {}, ...urls }, options = {}, router = {}) => {
    const [store, folder] = [await newStore(t), temporaryFolder(t)];
    const file = join(folder, 'rules.yml');
    const result = await store.importCSV(Buffer.from(lines.join('\n')), {
      rules: file,
      skipInvalid: true,
      ...options,
    });
    t.deepEqual({ bad: byLine(result.skipped), warnings: byCode(result.warnings) }, { bad, warnings });
    const rules = result.rules ? Object.fromEntries((await loadConfig(folder)).rules) : {};
    await answers(t, siteOver(store, { rules, router }), urls);
  },
);
