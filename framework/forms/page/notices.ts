import { createHmac } from 'node:crypto';
import type { HTTPRequest } from '../../index.js';
import type { Form } from '../form.js';
import { requireSecrets } from '../security/token.js';
import { NOTICE, withQuery } from './page-query.js';

// A notice crosses a redirect in the query. Any text but Baton's own is signed, so that no link can put words on a page.

const OWN = new Map([
  ['saved', 'Saved.'],
  ['deleted', 'Deleted.'],
  ['done', 'Done.'],
]);
const LONGEST = 400;

export const withNotice = (link: string, notice: string): string => withQuery(link, { [NOTICE]: notice });

/** A site that has no secret can only say "Done." */
export function signedNotice(request: HTTPRequest, message: string): string {
  const [secret] = noticeSecrets(request);
  const text = message.slice(0, LONGEST).toWellFormed();
  return secret === undefined ? 'done' : `${sign(secret, text)}.${text}`;
}

export function readNotice(form: Form): string | null {
  const request = form.owner.getRequest();
  const sent = request.getVar(NOTICE);
  if (sent === null) return null;
  const own = OWN.get(sent);
  if (own !== undefined) return form.translate(own);
  const text = sent.slice(sent.indexOf('.') + 1);
  return noticeSecrets(request).some((secret) => sent === `${sign(secret, text)}.${text}`) ? text : null;
}

const noticeSecrets = (request: HTTPRequest): readonly string[] =>
  request.settings.environment === 'live' ? request.settings.secrets : requireSecrets(request);

const sign = (secret: string, text: string): string =>
  createHmac('sha256', secret).update(`${NOTICE} ${text}`).digest('base64url').slice(0, 16);
