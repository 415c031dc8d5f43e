import { readFile } from 'node:fs/promises';
import { RequestHandler } from 'koa-baton';
import { settings } from '../settings.js';

export class Stylesheet extends RequestHandler {
  static returns = { index: 'response' };

  index(): Promise<Buffer> {
    this.getResponse().setHeader('content-type', 'text/css; charset=utf-8');
    return readFile(settings.stylesheet);
  }
}
