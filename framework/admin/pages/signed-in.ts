import { draftScript, Form, inlineStylesheet, menuLayout, sendToSignIn } from '../../forms/index.js';
import { html, HTTPError, passes, type Html, type HTTPRequest, type HTTPResponse } from '../../index.js';
import type { Access } from '../rows/access.js';
import type { AdminPage } from './admin-page.js';

/** The answer to someone who is not signed in, or null to go on. Only the guard can tell, if there is no `user`. */
export async function requireSignIn(access: Access): Promise<HTTPResponse | null> {
  const { handler, request, admin } = access;
  const { signIn } = admin.options;
  if (signIn === undefined) return null;
  if (await (admin.options.user ? isKnown(access) : mayEnter(access))) return null;
  const url = resolveLink(signIn, request);
  const here = request.basePath + request.originalUrl.replace(/^[/\\]*/, '/');
  // A subclass may have the sign-in page among its actions.
  if (isBelow(url, handler.link()) && isBelow(here, url)) return null;

  const back = ['GET', 'HEAD'].includes(request.method) ? here : (referringPage(request) ?? handler.link());
  const withBack = url.replace(
    /^[^#]*/,
    (start) => `${start}${start.includes('?') ? '&' : '?'}BackURL=${encodeURIComponent(back)}`,
  );
  handler.getResponse().setHeader('cache-control', 'no-store');
  return sendToSignIn(outsidePage(access), here, withBack);
}

/** For the menu: the person's name and the link to sign out. */
export async function personMarkup(access: Access, form: Form): Promise<Html> {
  const { signOut } = access.admin.options;
  const user = await access.user();
  if (user === null && signOut === undefined) return html``;
  const name = user && html`<p>${form.translate('Signed in as {name}', { name: user.name })}</p>`;
  const link =
    signOut && html`<a href="${resolveLink(signOut, access.request)}">${form.translate('Sign out')}</a>`;
  return html`<div class="baton-person">${name}${link}</div>`;
}

/** Brings back the form that the person was filling in when their last session ended. */
export const draftMarkup = async (access: Access, form: Form): Promise<Html> =>
  access.admin.options.signIn === undefined ? html`` : draftScript(form, (await access.user())?.name ?? '');

const REFUSALS: Readonly<Record<number, [heading: string, usual: string]>> = {
  403: ['Not allowed', 'You do not have the permission for this.'],
  404: ['Not found', 'There is no such page. If it was a row, someone may have deleted it.'],
};

/** Baton's usual error page is in English, so an admin in another language has a page for each status. */
const TOO_LARGE = ['Too large', 'The file or the text is larger than this form takes.'] as const;
const OTHER = ['Error', 'This request could not be carried out.'] as const;

/** A 403 or 404 with the menu. Someone whom the admin's guard refuses gets only their name and the way out. */
export async function refusalPage(access: Access, page: AdminPage, error: HTTPError): Promise<Html | null> {
  const isTranslated = access.admin.language.translations !== undefined;
  if (!isTranslated && !(error.status in REFUSALS)) return null;
  const [heading, usual] = REFUSALS[error.status] ?? (error.status === 413 ? TOO_LARGE : OTHER);
  const form = outsidePage(access);
  const title = `${error.status} ${form.translate(heading)}`;
  const isUsual = error.message === new HTTPError(error.status).message || usual === TOO_LARGE[1];
  const content = html`<p>${form.translate(isUsual ? usual : error.message)}</p>\n`;
  if (await mayEnter(access)) return page.render(title, content);
  const isStranger = !(await isKnown(access));
  if (isStranger && !isTranslated) return null;
  const layout = menuLayout(
    isStranger
      ? { title, menu: [] }
      : { title: access.admin.title, menu: [], footer: await personMarkup(access, form) },
  );
  return layout(html`${inlineStylesheet()}<h1 class="baton-title">${title}</h1>\n${content}`, {
    title,
    form,
  });
}

/** Gives its words to a page for someone outside the guard, who cannot load the admin's stylesheet. */
const outsidePage = ({ handler, admin }: Access): Form =>
  new Form(handler, 'index', { fields: [], csrf: false, stylesheet: false, ...admin.language });

/** A `user` that counts on the guard to keep strangers away may fail for one. */
async function isKnown(access: Access): Promise<boolean> {
  try {
    return (await access.user()) !== null;
  } catch (error) {
    if (await mayEnter(access)) throw error;
    return false;
  }
}

/** A guard may also refuse by throwing. */
function mayEnter({ admin, handler }: Access): Promise<boolean> {
  return passes(admin.options.guard, handler).catch((error: unknown) => {
    if (error instanceof HTTPError && error.status < 500) return false;
    throw error;
  });
}

/** As in a redirect, a path with no leading slash starts at the mount point. */
const resolveLink = (url: string, { basePath }: HTTPRequest): string =>
  /^(\/|https?:)/i.test(url) ? url : `${basePath}/${url}`;

function isBelow(inner: string, outer: string): boolean {
  const asFolder = (url: string): string => url.replace(/\/?([?#].*)?$/, '/');
  return asFolder(inner).startsWith(asFolder(outer));
}

function referringPage(request: HTTPRequest): string | null {
  const url = URL.parse(request.getHeader('referer') ?? '');
  return url?.host === request.host ? url.pathname.replace(/^\/+/, '/') + url.search : null;
}
