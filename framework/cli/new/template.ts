import { apiFiles } from './api.js';
import { languageOf, type Language } from './language.js';
import { siteFiles } from './site.js';

export interface Project {
  name: string;
  isTypeScript: boolean;
  isApi: boolean;
  /** How package.json asks for Baton. */
  baton: string;
}

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

const TYPESCRIPT_FILES = {
  'tsconfig.json': json({
    compilerOptions: {
      target: 'es2023',
      module: 'nodenext',
      types: ['node'],
      strict: true,
      experimentalDecorators: true,
      skipLibCheck: true,
      noEmit: true,
    },
    include: ['app', 'test'],
  }),
  'tsconfig.build.json': json({
    extends: './tsconfig.json',
    compilerOptions: { noEmit: false, noEmitOnError: true, rootDir: 'app', outDir: 'dist' },
    include: ['app'],
  }),
};

/** The files of a new project, by their paths. */
export function templateOf(project: Project): Record<string, string> {
  const language = languageOf(project.isTypeScript);
  return {
    'package.json': json(manifestOf(project, language)),
    ...(project.isTypeScript && TYPESCRIPT_FILES),
    '.gitignore': `node_modules\n${language.ts('dist\n')}`,
    'README.md': readmeOf(project),
    ...(project.isApi ? apiFiles(language) : siteFiles(language)),
  };
}

/** The scripts use nothing of a shell but `&&`, which Windows has too. */
function manifestOf({ name, isTypeScript, isApi, baton }: Project, { ts, ending }: Language): object {
  return {
    name,
    version: '0.1.0',
    private: true,
    type: 'module',
    scripts: {
      dev: 'baton serve --env dev --watch',
      test: `baton check && ${isTypeScript ? 'tsc && tsx' : 'node'} --test test/app.test.${ending}`,
      build: isTypeScript ? 'tsc -p tsconfig.build.json' : 'baton check',
      start: `baton serve${ts(' --app dist/director.js')}`,
    },
    dependencies: { 'koa-baton': baton, ...(isApi && { zod: '^4.2.0' }) },
    ...(isTypeScript && {
      devDependencies: { '@types/node': '^20.19.0', tsx: '^4.20.0', typescript: '~6.0.0' },
    }),
  };
}

function readmeOf({ name, isTypeScript, isApi }: Project): string {
  const more = isApi
    ? 'npx baton explain POST /articles/1/comments\nnpx baton openapi                   # for a generated client'
    : 'npx baton explain /teams/blue/players';
  const guide = `
## The API

\`POST /users\` with \`{ "name": "Ada" }\` makes a user, and answers with a token.
Send that as \`Authorization: Bearer <token>\` to write to \`/articles\` and \`/articles/1/comments\`. Anyone may read.

The store keeps its data in memory, so a restart empties it. Give \`createDirector\` a store of your own in its place.
`;
  return `# ${name}

\`\`\`sh
npm install
npm run dev                         # http://127.0.0.1:3000, and its URLs at /_baton
npm test
npx baton routes                    # every URL
${more}
\`\`\`

The rules are in \`${isApi ? `app/director.${isTypeScript ? 'ts' : 'js'}` : 'config/routes.yml'}\`, and the classes that they name in \`app/\`.
Baton's manual is in \`node_modules/koa-baton/docs\`.
${isApi ? guide : ''}
## In production

\`\`\`sh
npm ci
npm run build                       # ${isTypeScript ? 'compiles app/ to dist/' : 'checks the routes: there is nothing to compile'}
npm prune --omit=dev
npm start
\`\`\`

\`PORT\` and \`HOST\` say where it listens. A container needs \`HOST\` set to \`0.0.0.0\`.
`;
}
