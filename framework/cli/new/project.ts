import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folders of `starters/`, each with the packages that it needs besides Baton. */
const DEPENDENCIES = {
  site: {},
  api: { zod: '^4.2.0' },
  // The project calls better-auth's store directly, which may change in a minor release.
  admin: { 'better-auth': '~1.7.30', kysely: '^0.28.20', libsql: '^0.5.29', pg: '^8.11.0' },
};

export interface Project {
  name: string;
  starter: keyof typeof DEPENDENCIES;
  language: 'ts' | 'js';
  /** How package.json asks for Baton. */
  baton: string;
}

/** The files of a new project, by their paths. */
export function projectFiles(project: Project): Record<string, string> {
  return {
    ...readStarter(project),
    'package.json': `${JSON.stringify(makeManifest(project), null, 2)}\n`,
    // A starter cannot hold this file, because npm leaves it out of a package.
    '.gitignore': [
      'node_modules\n',
      project.language === 'ts' ? 'dist\n' : '',
      project.starter === 'admin' ? '.env\n*.db\n*.db-*\n' : '',
    ].join(''),
  };
}

/** `scripts/build-starters.js` has written each starter to `dist/starters/`, in both languages. */
function readStarter({ name, starter, language }: Project): Record<string, string> {
  const folder = fileURLToPath(new URL(`../../starters/${starter}-${language}`, import.meta.url));
  return Object.fromEntries(
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((file) => statSync(path.join(folder, file)).isFile())
      .map((file) => [file, readFileSync(path.join(folder, file), 'utf8').replaceAll('{{name}}', name)]),
  );
}

/** The scripts use nothing of a shell but `&&`, which Windows has too. */
function makeManifest({ name, starter, language, baton }: Project): object {
  const isTypeScript = language === 'ts';
  return {
    name,
    version: '0.1.0',
    private: true,
    type: 'module',
    scripts: {
      dev: 'baton serve --env dev --watch',
      test: `baton check && baton types --check && ${isTypeScript ? 'tsc && tsx' : 'node'} --test test/app.test.${language}`,
      build: isTypeScript ? 'tsc -p tsconfig.build.json' : 'baton check',
      start: isTypeScript ? 'baton serve --app dist/director.js' : 'baton serve',
      ...(starter === 'admin' && { people: isTypeScript ? 'tsx app/people.ts' : 'node app/people.js' }),
    },
    dependencies: { 'koa-baton': baton, ...DEPENDENCIES[starter] },
    ...(isTypeScript && {
      devDependencies: {
        '@types/node': '^20.19.0',
        ...(starter === 'admin' && { '@types/pg': '^8.11.0' }),
        tsx: '^4.20.0',
        typescript: '~6.0.0',
      },
    }),
  };
}
