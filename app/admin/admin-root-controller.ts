import { Action, html, RequestHandler, type HTTPResponse } from 'koa-baton';
import type { Form } from 'koa-baton/forms';
import type { Club } from '../club/club.js';
import { layout } from '../site/layout.js';
import type { AdminLayout } from './admin-section.js';
import { AssetAdmin } from './asset-admin.js';
import { SimpleForm } from './form-kinds.js';
import { isSignedIn, signOut } from './session.js';
import { TeamAdmin } from './team-admin.js';

/** Finds each section by its `url_segment`. A guard here protects all that is below: every form, grid and tree. */
export class AdminRootController extends RequestHandler {
  constructor(private readonly club: Club) {
    super();
  }

  /** Sends a person to sign in. Any other client goes on to the guard, and gets 403. */
  protected async init(): Promise<void> {
    const request = this.getRequest();
    this.getResponse()
      .setHeader('cache-control', 'no-store')
      .setHeader('content-security-policy', "script-src 'self'; frame-ancestors 'none'");
    const wantsPage = request.getHeader('accept')?.includes('text/html');
    if (!wantsPage || (await isSignedIn(this.club.account, request))) return;
    const BackURL = request.method === 'GET' ? request.basePath + request.originalUrl : null;
    this.redirect(this.urlFor('signIn', {}, { query: { BackURL } }), 303);
  }

  @Action('GET /', { guard: 'ADMIN', returns: 'response' })
  index(): HTTPResponse {
    return this.redirect(this.link('teams'));
  }

  @Action(TeamAdmin.url_segment, { guard: 'ADMIN', returns: TeamAdmin })
  teams(): TeamAdmin {
    return new TeamAdmin(this.club, this.#layoutOf('teams'));
  }

  @Action(AssetAdmin.url_segment, { guard: 'ADMIN', returns: AssetAdmin })
  assets(): AssetAdmin {
    return new AssetAdmin(this.club, this.#layoutOf('assets'));
  }

  @Action('sign-out', { guard: 'ADMIN', returns: SimpleForm })
  signOutForm(): Form {
    return new SimpleForm(this, 'signOutForm', {
      fields: [],
      actions: {
        signOut: async (_data, form, request) => {
          await signOut(this.club.account, request);
          form.renewSecurityToken();
          return this.redirect(this.urlFor('home'), 303);
        },
      },
    });
  }

  #layoutOf(current: string): AdminLayout {
    const item = (action: string, label: string) =>
      html`<a href="${this.link(action)}" aria-current="${String(action === current)}">${label}</a>`;
    return async (content, { title }) => {
      const nav = html`${item('teams', 'Teams')}${item('assets', 'Files')}${await this.signOutForm().render()}`;
      return layout(this, title, html`<div class="panel">${content}</div>`, nav);
    };
  }
}
