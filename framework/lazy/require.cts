/* eslint-disable @typescript-eslint/no-require-imports -- only `require` loads late, at once, and in a way that bundlers follow */

export = {
  bodyParser: (): unknown => require('@koa/bodyparser'),
  busboy: (): unknown => require('@fastify/busboy'),
  compose: (): unknown => require('koa-compose'),
  contentType: (): unknown => require('content-type'),
  iconv: (): unknown => require('iconv-lite'),
  koa: (): unknown => require('koa'),
  path: (): unknown => require('node:path'),
  qs: (): unknown => require('qs'),
};
