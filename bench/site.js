// The benchmark's app in Baton: three nested handlers below each of 200 rules, each rule with a class of its own.
import { Controller, Director, RequestHandler } from 'koa-baton';
import { RESOURCES, tree } from './workloads.js';

class Field extends RequestHandler {
  static allowed_actions = ['tree'];
  tree(request) {
    return tree(request.param('ID'), request.param('Name'));
  }
}

class Form extends RequestHandler {
  static url_handlers = { 'field/$Name!': 'field' };
  static allowed_actions = ['field'];
  field() {
    return new Field();
  }
}

class Resource extends Controller {
  static url_handlers = { 'edit/$ID!': 'edit' };
  static allowed_actions = ['edit'];
  edit() {
    return new Form();
  }
}

class Echo extends Controller {
  index(request) {
    return request.body;
  }
}

export const director = new Director({
  rules: [...RESOURCES.map((name) => [name, class extends Resource {}]), ['POST echo', Echo]],
});
