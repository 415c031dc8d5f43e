import { html, RequestHandler } from 'koa-baton';
import { Form, PasswordField, ValidationError } from 'koa-baton/forms';
import type { Account } from '../club/account.js';
import { layout } from '../site/layout.js';
import { signIn } from './session.js';

export class SignInPage extends RequestHandler {
  static returns = { index: Form };

  constructor(private readonly account: Account) {
    super();
  }

  /** A GET shows the form, and a POST submits it. */
  index(): Form<{ Password: string }> {
    return new Form<{ Password: string }>(this, 'index', {
      title: 'Sign in',
      fields: [
        new PasswordField('Password', {
          required: true,
          description: 'The server printed it on its first start, unless ADMIN_PASSWORD is set.',
          attributes: { autocomplete: 'current-password', autofocus: true },
        }),
      ],
      actions: {
        signIn: async ({ Password }, form, request) => {
          if (!(await this.account.accepts(Password))) throw new ValidationError('That is not the password.');
          await signIn(this.account, request);
          form.renewSecurityToken();
          const wasSentHere = request.requestVar('BackURL') !== null;
          return wasSentHere ? this.redirectBack() : this.redirect(this.urlFor('admin'));
        },
      },
      layout: (content, { title }) => layout(this, title, html`<div class="panel narrow">${content}</div>`),
    });
  }
}
