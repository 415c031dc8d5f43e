import { RequestHandler, type HTTPRequest, type HTTPResponse } from 'koa-baton';
import { EmailField, Form, PasswordField, ValidationError } from 'koa-baton/forms';
import { callAuth } from './session.js';

/** No other site may show these pages in a frame. */
class AccountPage extends RequestHandler {
  override init(): void {
    this.getResponse()
      .setHeader('Content-Security-Policy', "default-src 'self'; frame-ancestors 'none'")
      .setHeader('Cache-Control', 'no-store');
  }
}

export class SignIn extends AccountPage {
  static override url_handlers = { '//$Below': 'index' };
  static override returns = { index: Form };

  index(): Form {
    return new Form(this, 'index', {
      title: 'Sign in',
      fields: [
        new EmailField('email', {
          required: true,
          attributes: { autocomplete: 'username', autofocus: true },
        }),
        new PasswordField('password', { required: true, attributes: { autocomplete: 'current-password' } }),
      ],
      actions: {
        signIn: async (data, form, request) => {
          requireHttps(request);
          await callAuth(request, 'sign-in/email', data);
          form.renewSecurityToken();
          // The office has put the page that the person wanted in `BackURL`.
          return this.redirectBack('office').setStatusCode(303);
        },
      },
    });
  }
}

export class SignOut extends AccountPage {
  static override url_handlers = { '//$Below': 'index' };
  static override returns = { index: Form };

  /** A click on the menu's link is enough. A link from another site, or a prefetch, gets a button to press. */
  index(request: HTTPRequest): Form | Promise<HTTPResponse> {
    const signOut = async (): Promise<HTTPResponse> => {
      await callAuth(request, 'sign-out', {});
      form.renewSecurityToken();
      return this.redirect('office', 303);
    };
    const form = new Form(this, 'index', { title: 'Sign out', fields: [], actions: { signOut } });
    const isClick =
      request.getHeader('sec-fetch-site') === 'same-origin' && request.getHeader('sec-fetch-user') === '?1';
    return isClick ? signOut() : form;
  }
}

/** In `live` the session's cookie is `Secure`, and a browser would drop it without a word. */
function requireHttps({ settings, scheme, host }: HTTPRequest): void {
  const isLocal = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/.test(host);
  if (settings.environment === 'live' && scheme !== 'https' && !isLocal)
    throw new ValidationError('Signing in needs HTTPS. If you use it, the proxy must set X-Forwarded-Proto.');
}
