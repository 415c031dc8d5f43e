// `npm test` needs no browser and no database server: those suites have commands of their own.
const suites = {
  default: [
    'test/**/*.test.js',
    '!test/browser/**',
    '!test/postgres/**',
    '!test/package/**',
    '!test/orms/**',
    '!test/php/**',
    '!test/servers/**',
    '!test/runtimes/**',
  ],
  // `npm run test:file` takes a file of any suite.
  file: ['test/**/*.test.js'],
  browser: ['test/browser/**/*.test.js'],
  postgres: [
    'test/postgres/**/*.test.js',
    'test/rewrites/*.test.js',
    'test/admin/*.test.js',
    'test/browser/{sign-in,history,many-rows,import}.test.js',
  ],
  runtimes: ['test/runtimes/**/*.test.js'],
  servers: ['test/servers/**/*.test.js'],
  orms: ['test/orms/*.test.js'],
  php: ['test/php/**/*.test.js'],
  package: ['test/package/**/*.test.js'],
};

// `npm run test:browser` runs the suite `browser`, and so on.
const ofScript = /^test:(\w+)$/.exec(process.env.npm_lifecycle_event ?? '')?.[1];

export default {
  files: suites[process.env.SUITE ?? ofScript ?? 'default'],
  timeout: '5m',
  workerThreads: false,
};
