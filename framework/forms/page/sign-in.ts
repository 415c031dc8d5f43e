import { createHash } from 'node:crypto';
import { html, HTTPError, HTTPResponse, type Html, type HTTPRequest } from '../../index.js';
import { assetLink } from '../assets.js';
import { isRecord, SNAPSHOT_FIELD } from '../changes/snapshot.js';
import { CLIENT_SCRIPTS } from '../client-scripts.js';
import { Form } from '../form.js';
import { pageMarkup } from '../markup/page-markup.js';
import { STYLESHEET } from '../markup/stylesheet.js';
import { wantsJson } from '../replies.js';
import { checkSite } from '../security/csrf.js';
import { TOKEN_FIELD } from '../security/token.js';
import { DRAFT_FIELD, PASSWORDS_FIELD } from './draft.js';
import { parseJson, readListed, readTexts, splitName, typedMarkup } from './typed-text.js';

/** The scripts of grids and pickers know an ended session by this header. */
const CHALLENGE = { 'www-authenticate': 'Session' };

/**
 * The answer to someone who asked for `here` and must sign in. A script gets 401 and a browser a redirect, unless it
 * sent a form. Then it first gets a page that keeps the form as a draft. `page` gives that page its words.
 */
export async function sendToSignIn(page: Form, here: string, signIn: string): Promise<HTTPResponse> {
  const request = page.owner.getRequest();
  if (request.isAjax() || wantsJson(request))
    throw new HTTPError(401, page.translate('Please sign in.'), { headers: CHALLENGE, details: { signIn } });
  const body = await readSentForm(request);
  if (body === null) return page.owner.redirect(signIn, 303);

  const inputs = listDraftFields(body).map(
    ([name, value]) => html`<input type="hidden" name="${name}" value="${value}">\n`,
  );
  const script = CLIENT_SCRIPTS['draft.js'] ?? '';
  const content = html`${inlineStylesheet()}
<div class="baton-form" id="baton-draft" data-action="${here}" data-sign-in="${signIn}">
<div class="baton-errors" role="alert"><p>${page.translate('Nothing was saved. Sign in, then come back to this tab and continue.')}</p></div>
<p><a href="${signIn}" target="_blank">${page.translate('Sign in, in a new tab')}</a></p>
${typedMarkup(readListed(body))}<form method="post" action="${here}">
${inputs}<div class="baton-actions"><button type="submit">${page.translate('Continue')}</button></div></form></div>
<script type="module">${html.raw(script)}</script>\n`;
  const hash = createHash('sha256').update(script).digest('base64');
  const titled = new Form(page.owner, page.name, {
    ...page.options,
    title: page.translate('Your session has ended'),
  });
  return new HTTPResponse(await pageMarkup(titled, content), 401, {
    ...CHALLENGE,
    'content-security-policy': `script-src 'sha256-${hash}'; object-src 'none'; base-uri 'none'; frame-ancestors 'none'`,
  });
}

/** For each page of someone who is signed in. It brings back that person's draft. */
export const draftScript = (form: Form, person: string): Html =>
  html`<script type="module" src="${assetLink(form, 'draft.js')}" data-person="${person}"></script>\n`;

/** For a page whose reader may not load the stylesheet, because that lies behind a guard. */
export const inlineStylesheet = (): Html => html`<style>${html.raw(STYLESHEET)}</style>`;

/** Null unless this site's own page sent a form that has a token. A form with none would save its draft. */
async function readSentForm(request: HTTPRequest): Promise<object | null> {
  if (request.method !== 'POST') return null;
  try {
    checkSite(request);
    const body = await readTexts(request);
    return isRecord(body) && SNAPSHOT_FIELD in body && (TOKEN_FIELD in body || DRAFT_FIELD in body)
      ? body
      : null;
  } catch (error) {
    if (error instanceof HTTPError) return null;
    throw error;
  }
}

function listDraftFields(body: object): [name: string, value: string][] {
  const passwords = Object.values(parseJson(Reflect.get(body, PASSWORDS_FIELD)));
  const withheld = new Set([
    TOKEN_FIELD,
    DRAFT_FIELD,
    ...passwords.map((name) => splitName(String(name))[0]),
  ]);
  const flatten = (name: string, value: unknown): [string, string][] =>
    typeof value === 'string'
      ? [[name, value]]
      : Object.entries(value ?? {}).flatMap(([key, inner]) => flatten(`${name}[${key}]`, inner));
  const kept = Object.entries(body).filter(([name]) => !withheld.has(name));
  return [[DRAFT_FIELD, '1'], ...kept.flatMap(([name, value]) => flatten(name, value))];
}
