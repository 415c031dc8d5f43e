import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of `framework/`. Each imports only from the rows above its own. */
const layers = [
  ['errors', 'async', 'trace'],
  ['lazy'],
  ['text'],
  ['pattern', 'sql'],
  ['http', 'routing', 'config'],
  ['handlers', 'hosts', 'dialects'],
  ['director', 'typed', 'forms'],
  ['rewrites', 'admin', 'inspect'],
  ['cli'],
];

const forbid = (files, regex, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

const layering = layers.flatMap((row, depth) =>
  row.map((folder) => {
    const banned = layers.slice(depth).flat();
    return forbid(
      [`framework/${folder}/**`],
      `^koa-baton|^(\\.\\./)+((${banned.filter((other) => other !== folder).join('|') || '-'})/|index\\.js$)`,
      `${folder}/ may import only from the rows above its own: see docs/architecture.md.`,
    );
  }),
);

export default defineConfig(
  globalIgnores(['**/dist', '**/build', '**/node_modules']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, linterOptions: { reportUnusedDisableDirectives: 'error' } },
  {
    files: ['framework/**/*.ts', 'app/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/switch-exhaustiveness-check': 'error',
    },
  },
  {
    files: ['test/**/*.{js,ts}'],
    extends: [typescript.configs.base],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-for-in-array': 'error',
    },
  },
  { files: ['test/**/*.ts'], extends: [typescript.configs.recommended] },
  { files: ['framework/forms/client/**'], languageOptions: { globals: globals.browser } },
  layering,
  forbid(
    ['framework/admin/**'],
    '^koa-baton|^(\\.\\./)+(?!(forms/)?index\\.js$|(errors|async|sql|database|model|rows)/|options\\.js$|forms/(check-options|markup/text)\\.js$|\\.\\./)',
    'admin/ may use only what koa-baton and koa-baton/forms export, and small pure helpers.',
  ),
  forbid(
    ['app/**'],
    '(^|/)(framework|dist)/',
    'The example app imports Baton as "koa-baton", as a user does.',
  ),
);
