// A server in a process of its own, so that a test can cap its heap and see it survive.
import http from 'node:http';
import { Readable } from 'node:stream';
import Koa from 'koa';
import { Controller, Director, forward, HTTPResponse } from 'koa-baton';

const state = { openStreams: 0, heard: [] };

function counted(read) {
  state.openStreams++;
  return new Readable({ read }).once('close', () => state.openStreams--);
}

class Stress extends Controller {
  static url_handlers = { 'dashes/$A-$B-$C.$D': 'echo' };
  static allowed_actions = [
    'echo',
    'loop',
    'hop',
    'endless',
    'silent',
    'breaking',
    'slow',
    'late',
    'odd',
    'hook',
    'state',
  ];

  echo(request) {
    return { length: request.rawBody?.length ?? 0 };
  }
  loop() {
    return { getRequestHandler: () => new Loop() };
  }
  hop(request) {
    return forward(`hop/${Number(request.param('ID')) + 1}`);
  }
  endless() {
    return counted(function () {
      this.push(Buffer.alloc(16_384));
    });
  }
  silent() {
    return counted(() => {});
  }
  breaking() {
    let chunks = 0;
    return counted(function () {
      setTimeout(() => (chunks++ < 2 ? this.push('chunk') : this.destroy(new Error('the disk is gone'))), 5);
    });
  }
  async slow() {
    await new Promise((resolve) => setTimeout(resolve, 50));
    return new HTTPResponse(this.endless());
  }
  late() {
    return new Promise((_, reject) => setTimeout(reject, 50, new Error('too late')));
  }
  odd() {
    throw Object.create(null);
  }
  hook() {
    throw new Error('trip the hook');
  }
  async state() {
    const connections = await new Promise((resolve) => server.getConnections((_, count) => resolve(count)));
    return { ...state, connections };
  }
}

class Loop extends Controller {
  index() {
    return new Loop();
  }
}

const director = new Director({
  rules: { '$*': Stress },
  logger: { error() {}, warn() {} },
  onError(error) {
    if (!error.expose) state.heard.push(error.message);
    if (error.message === 'trip the hook') throw new Error('the hook is broken');
  },
});
const koa = Object.assign(new Koa(), { silent: true }).use(director.middleware());
const server = http.createServer(process.argv[2] === 'koa' ? koa.callback() : director.listener());
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.once('disconnect', () => process.exit());
