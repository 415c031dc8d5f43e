// A form with an upload in a process of its own, so that a test can cap its heap.
import http from 'node:http';
import Koa from 'koa';
import { Controller, Director } from 'koa-baton';
import { FileField, Form, TextField } from 'koa-baton/forms';

const [host, uploadFolder] = process.argv.slice(2);

class Pages extends Controller {
  static allowed_actions = ['edit'];

  edit() {
    return new Form(this, 'edit', {
      uploadFolder,
      fields: [
        new FileField('Video', { maxSize: 2 ** 28 }),
        new FileField('Icon', { maxSize: 999 }),
        new TextField('Title'),
      ],
      actions: { save: ({ Video }) => ({ size: Video.size, buffers: process.memoryUsage().arrayBuffers }) },
    });
  }
}

const director = new Director({ rules: { pages: Pages }, secret: 'a secret' });
const koa = Object.assign(new Koa(), { silent: true }).use(director.middleware());
const server = http.createServer(host === 'koa' ? koa.callback() : director.listener());
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.once('disconnect', () => process.exit());
