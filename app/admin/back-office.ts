import { Action, html, type Html, type RequestHandler } from 'koa-baton';
import { admin, adminPage, type AdminClass, type TableOptions } from 'koa-baton/admin';
import { DropdownField, Form } from 'koa-baton/forms';
import type { Club } from '../club/club.js';
import { POSITIONS } from '../club/players.js';
import { AssetAdmin } from './asset-admin.js';
import { isSignedIn, signOut } from './session.js';

// Without options, each table would work too. These add the club's own words and limits.

const teams: TableOptions = {
  columns: ['name', 'league'],
  fields: [
    { name: 'name', maxLength: 60, description: 'After a rename, the old address redirects to the new one.' },
    { name: 'league', maxLength: 60 },
    { name: 'about', maxLength: 500, required: false },
  ],
};

const players: TableOptions = {
  columns: ['name', 'teamId', { name: 'number', label: 'Shirt' }, 'position', 'goals'],
  fields: [
    { name: 'name', maxLength: 60 },
    'teamId',
    { name: 'number', label: 'Shirt', min: 1, max: 99 },
    { name: 'position', type: DropdownField, source: POSITIONS },
    { name: 'goals', min: 0, max: 999 },
  ],
  order: { sort: 'number' },
  pageSize: 5,
};

/** Pages for the teams and their players come from the database's schema. The files have a section of their own. */
export async function backOffice(club: Club): Promise<new () => RequestHandler> {
  const Office: AdminClass = await admin(club.db, {
    guard: 'ADMIN',
    title: 'Harbourside FC',
    only: ['teams', 'players'],
    tables: { teams, players },
    sections: [{ class: AssetAdmin, create: () => new AssetAdmin(club) }],
    onWrite: ({ table, key }) => table === 'teams' && club.teams.updateSlugs(Number(key.id)),
    footer: (root): Promise<Html> | Html =>
      root instanceof AdminRootController ? root.signOutForm().render() : html``,
  });

  class AdminRootController extends Office {
    /** Sends a person to sign in. Any other client goes on to the guard, and gets 403. */
    protected async init(): Promise<void> {
      const request = this.getRequest();
      const wantsPage = request.getHeader('accept')?.includes('text/html');
      if (!wantsPage || (await isSignedIn(club.account, request))) return;
      const BackURL = request.method === 'GET' ? request.basePath + request.originalUrl : null;
      this.redirect(this.urlFor('signIn', {}, { query: { BackURL } }), 303);
    }

    @Action('sign-out', { guard: 'ADMIN', returns: Form })
    signOutForm(): Form {
      return new Form(this, 'signOutForm', {
        ...adminPage(this).formOptions,
        fields: [],
        actions: {
          signOut: async (_data, form, request) => {
            await signOut(club.account, request);
            form.renewSecurityToken();
            return this.redirect(this.urlFor('home'), 303);
          },
        },
      });
    }
  }
  return AdminRootController;
}
