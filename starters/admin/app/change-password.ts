import { RequestHandler, type HTTPRequest } from 'koa-baton';
import { adminPage } from 'koa-baton/admin';
import { Form, PasswordField } from 'koa-baton/forms';
import { MIN_PASSWORD_LENGTH } from './auth.js';
import { callAuth } from './session.js';

export class ChangePassword extends RequestHandler {
  static url_segment = 'change-password';
  static menu_title = 'Change password';
  static override url_handlers = { '//$Below': 'index' };
  static override returns = { index: Form };

  index(request: HTTPRequest): Form {
    const asNew = { required: true, attributes: { autocomplete: 'new-password' } };
    const isDone = request.query.has('changed');
    return new Form(this, 'index', {
      ...adminPage(this).formOptions,
      title: 'Change password',
      message: isDone ? 'Your password is changed, and your other browsers are signed out.' : null,
      fields: [
        new PasswordField('currentPassword', {
          required: true,
          attributes: { autocomplete: 'current-password' },
        }),
        new PasswordField('newPassword', { ...asNew, minLength: MIN_PASSWORD_LENGTH }),
        new PasswordField('repeated', { ...asNew, label: 'New password again' }),
      ],
      validate: ({ newPassword, repeated }) =>
        newPassword !== repeated && { repeated: 'The two new passwords differ.' },
      actions: {
        changePassword: async ({ currentPassword, newPassword }) => {
          await callAuth(request, 'change-password', {
            currentPassword,
            newPassword,
            revokeOtherSessions: true,
          });
          return this.redirect(`${this.link()}?changed`, 303);
        },
      },
    });
  }
}
