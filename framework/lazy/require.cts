/* eslint-disable @typescript-eslint/no-require-imports -- only `require` loads late, at once, and in a way that bundlers follow */

export = {
  bodyParser: (): unknown => require('@koa/bodyparser'),
  busboy: (): unknown => require('@fastify/busboy'),
  compose: (): unknown => require('koa-compose'),
  contentDisposition: (): unknown => require('content-disposition'),
  contentType: (): unknown => require('content-type'),
  escapeHtml: (): unknown => require('escape-html'),
  iconv: (): unknown => require('iconv-lite'),
  koa: (): unknown => require('koa'),
  mimeTypes: (): unknown => require('mime-types'),
  negotiator: (): unknown => require('negotiator'),
  path: (): unknown => require('node:path'),
  qs: (): unknown => require('qs'),
  rangeParser: (): unknown => require('range-parser'),
  /** The `storage` module of each build of class-transformer that an app may be using. */
  transformerStorages(): unknown[] {
    const modules: unknown[] = [require('class-transformer/cjs/storage.js')];
    try {
      // Only a bundler, whose modules have no file, gives an app the ES build.
      if (!('filename' in module)) modules.push(require('class-transformer/esm5/storage.js'));
    } catch {
      // The bundle leaves the package external, and Node cannot load that build.
    }
    return modules;
  },
};
