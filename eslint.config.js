import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of `framework/`. Each imports only from the rows above its own. */
const layers = [
  ['errors', 'async', 'trace'],
  ['lazy', 'redirects'],
  ['text'],
  ['pattern', 'sql'],
  ['routing', 'config'],
  ['http'],
  ['handlers', 'hosts', 'dialects', 'uploads'],
  ['director', 'typed'],
  ['inspect'],
  ['forms', 'rewrites', 'admin'],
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

/** These are built as a user's own package could be: on what `koa-baton` exports, and on small pure helpers. */
const extras = ['forms', 'rewrites', 'admin'];
const CORE = 'pattern|routing|config|http|handlers|hosts|dialects|director|typed|trace|inspect|cli';
const importsOfExtra = (folder) => [
  {
    regex: `^koa-baton|^(\\.\\./)+(${CORE})(/|\\.js$)`,
    message: `${folder}/ imports the core through index.js, as a user does.`,
  },
  {
    regex: `^(\\.\\./)+(${extras.filter((other) => other !== folder).join('|')})/${folder === 'admin' ? '(?!index\\.js$)' : ''}`,
    message: 'Only admin/ builds on another entry point, and through its index.js.',
  },
];
const publicOnly = extras.map((folder) => ({
  files: [`framework/${folder}/**/*.ts`],
  rules: {
    'no-restricted-imports': ['error', { patterns: importsOfExtra(folder) }],
    'no-restricted-properties': [
      'error',
      ...['routing', 'exchange', 'ownHeaders', 'hasStatus'].map((property) => ({
        property,
        message: 'It is internal to the core. Add a public seam.',
      })),
    ],
  },
}));

const GRIDS = { regex: '(^|/)grid/', message: 'A grid builds on forms, and forms know nothing of grids.' };
const formsWithoutGrids = {
  files: ['framework/forms/**/*.ts'],
  ignores: ['framework/forms/grid/**', 'framework/forms/index.ts'],
  rules: { 'no-restricted-imports': ['error', { patterns: [...importsOfExtra('forms'), GRIDS] }] },
};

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
  { files: ['test/**/*.ts', 'starters/**/*.ts'], extends: [typescript.configs.recommended] },
  { files: ['framework/forms/client/**'], languageOptions: { globals: globals.browser } },
  layering,
  publicOnly,
  formsWithoutGrids,
  forbid(
    ['app/**'],
    '(^|/)(framework|dist)/',
    'The example app imports Baton as "koa-baton", as a user does.',
  ),
);
