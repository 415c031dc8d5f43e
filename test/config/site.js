import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import test from 'ava';
import { BatonError, loadConfig } from 'koa-baton';

/** A temporary folder that holds `files` until the test ends. A lone text is `config/routes.yml`. */
export function site(t, files) {
  const root = realpathSync(mkdtempSync(path.join(tmpdir(), 'baton-config-')));
  t.teardown(() => rmSync(root, { recursive: true }));
  const isLone = typeof files === 'string' || Buffer.isBuffer(files);
  for (const [file, content] of Object.entries(isLone ? { 'config/routes.yml': files } : files)) {
    mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    writeFileSync(path.join(root, file), content);
  }
  return root;
}

/** Loads `files`, from the folder `config` unless `folders` says otherwise. */
export function load(t, files, { folders = ['config'], ...options } = {}) {
  const root = site(t, files);
  return loadConfig(
    folders.map((folder) => path.join(root, folder)),
    { env: {}, ...options },
  );
}

/** A body whose first rule is on line 3. */
export const body = (...lines) => `Director:\n  rules:\n${lines.map((line) => `    ${line}\n`).join('')}`;

/** A header that starts on line 2, and a body. */
export const fragment = (header, ...lines) => `---\n${header}\n---\n${body(...lines)}`;

export const gives = test.macro(async (t, files, rules, options) => {
  const config = await load(t, files, options);
  t.deepEqual(config.rules, rules);
  t.deepEqual(config.warnings, []);
});

export const warns = test.macro(async (t, files, warning, rules) => {
  const config = await load(t, files);
  t.is(config.warnings.length, 1, config.warnings.join('\n'));
  t.regex(config.warnings[0], warning);
  t.deepEqual(config.rules, rules);
});

export const refuses = test.macro(async (t, files, message, options) => {
  await t.throwsAsync(load(t, files, options), { instanceOf: BatonError, message });
});
