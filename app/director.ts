import { Director, loadConfig } from 'koa-baton';
import { backOffice } from './admin/back-office.js';
import { isPermitted } from './admin/permissions.js';
import { SignInPage } from './admin/sign-in-page.js';
import { TeamsApi } from './api/teams-api.js';
import { openClub, type Club } from './club/club.js';
import { RequestHandlerOne } from './hello.js';
import { settings } from './settings.js';
import { ComparePage } from './site/compare-page.js';
import { Download } from './site/download.js';
import { HomePage } from './site/home-page.js';
import { notFound } from './site/not-found-page.js';
import { Stylesheet } from './site/stylesheet.js';
import { TeamPage } from './site/team-page.js';

/** Joins the rules of config/routes.yml to the classes that they name. */
export async function directorFor(club: Club): Promise<Director> {
  return new Director({
    ...(await loadConfig(settings.configFolder, { environment: settings.environment })),
    handlers: {
      HomePage: { class: HomePage, create: () => new HomePage(club) },
      TeamPage: { class: TeamPage, create: () => new TeamPage(club) },
      ComparePage: { class: ComparePage, create: () => new ComparePage(club) },
      TeamsApi: { class: TeamsApi, create: () => new TeamsApi(club) },
      Download: { class: Download, create: () => new Download(club) },
      SignInPage: { class: SignInPage, create: () => new SignInPage(club.account) },
      AdminRootController: await backOffice(club),
      Stylesheet,
      RequestHandlerOne,
    },
    strict: true,
    converters: { team: club.teams.permalink },
    secret: club.account.secret,
    permissions: (code, request) => isPermitted(club.account, code, request),
    // In dev, Baton's own 404 page says why.
    noRoute: settings.environment === 'dev' ? [] : [notFound],
  });
}

/** What the `baton` command loads. It does not listen: server.ts does. */
export default async function director(): Promise<Director> {
  return directorFor(await openClub());
}
