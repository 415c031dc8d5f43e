import Koa from 'koa';
import { Controller, Director, html, loadConfig, type AllowedActions, type HTTPRequest } from 'koa-baton';
import { flowRoutes } from 'koa-baton/flow';
import { Form, TextField, TreeMultiselectField } from 'koa-baton/forms';
import { hordeRoutes } from 'koa-baton/horde';
import { laminasRoutes } from 'koa-baton/laminas';
import { openRewriteStore, rewriteRouter } from 'koa-baton/rewrites';

interface Asset {
  Title: string;
}

declare const files: {
  find(id: string | null): Promise<Asset | undefined>;
  update(file: Asset, changes: object): Promise<void>;
};
const groups = {
  children: () => [{ id: 1, title: 'Coaches', hasChildren: false }],
  search: () => [],
  find: () => [],
};

class AssetAdmin extends Controller {
  static url_handlers = { 'fileEditForm/$ID!': 'fileEditForm' };
  static allowed_actions = { fileEditForm: 'ADMIN' };

  async fileEditForm(request: HTTPRequest) {
    const file = (await files.find(request.param('ID'))) ?? this.httpError(404);
    return new Form(this, 'fileEditForm', {
      fields: [
        new TextField('Title', { required: true }),
        new TreeMultiselectField('ViewerGroups', { source: groups }),
      ],
      data: file,
      actions: { save: (data) => files.update(file, data).then(() => this.redirectBack()) },
    });
  }
}

class Page extends Controller {
  static allowed_actions: AllowedActions = ['print'];

  async init() {
    await super.init();
  }

  print() {
    return html`<a href="${this.link('print')}">Print</a>`;
  }
}

class MembersPage extends Page {
  static allowed_actions = { print: '->isMember', index: (request: HTTPRequest) => request.isAjax() };
}

const director = new Director({
  ...(await loadConfig('config')),
  handlers: { AssetAdmin, MembersPage, Page: () => new Page() },
  routers: [rewriteRouter(await openRewriteStore('file:urls.db'))],
});
new Koa().use(director.middleware()).listen(3000);

new Director({
  rules: {
    a: Page,
    b: { Controller: Page, when: (request) => request.isAjax(), middleware: [(ctx, next) => next()] },
  },
});
export const link: string = director.url(Page, 'print');
export const tables = [
  flowRoutes({ routes: [] }),
  laminasRoutes({ routes: {} }),
  hordeRoutes({}, (map) => map.connect(':controller')),
];

// @ts-expect-error -- the types are real: an option that does not exist fails to compile
new Director({ rule: {} });
