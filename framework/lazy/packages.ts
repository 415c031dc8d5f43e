import type * as Busboy from '@fastify/busboy';
import type * as BodyParser from '@koa/bodyparser';
import type contentDisposition from 'content-disposition';
import type * as ContentType from 'content-type';
import type escapeHtml from 'escape-html';
import type iconv from 'iconv-lite';
import type Koa from 'koa';
import type compose from 'koa-compose';
import type * as MimeTypes from 'mime-types';
import type Negotiator from 'negotiator';
import type qs from 'qs';
import type rangeParser from 'range-parser';
import { BatonError } from '../errors/baton-error.js';
import load from './require.cjs';

// Without this, such a bundle would start, and then fail on the first request that needs a package.
try {
  load.path();
} catch (cause) {
  throw new BatonError(
    'this bundle is an ES module with no require(), which Koa and other packages need. Bundle with ' +
      `--format=cjs, or add --banner:js="import { createRequire } from 'node:module'; ` +
      'const require = createRequire(import.meta.url);"',
    { cause },
  );
}

function once(loader: () => unknown): () => unknown {
  let loaded: unknown;
  return () => (loaded ??= loader());
}

/** The packages that an app may never need. Each is loaded on first use: together they took most of the start-up. */
export const packages = {
  bodyParser: once(load.bodyParser) as () => typeof BodyParser,
  busboy: once(load.busboy) as () => typeof Busboy,
  compose: once(load.compose) as () => typeof compose,
  contentDisposition: once(load.contentDisposition) as () => typeof contentDisposition,
  contentType: once(load.contentType) as () => typeof ContentType,
  escapeHtml: once(load.escapeHtml) as () => typeof escapeHtml,
  iconv: once(load.iconv) as () => typeof iconv,
  koa: once(load.koa) as () => typeof Koa,
  mimeTypes: once(load.mimeTypes) as () => typeof MimeTypes,
  negotiator: once(load.negotiator) as () => typeof Negotiator,
  qs: once(load.qs) as () => typeof qs,
  rangeParser: once(load.rangeParser) as () => typeof rangeParser,
  transformerStorages: once(() => load.transformerStorages()) as () => unknown[],
};
