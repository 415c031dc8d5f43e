import { html, type Html, type HTTPRequest } from '../../index.js';
import type { Form } from '../form.js';
import type { Control } from '../markup/controls.js';

// A draft is what a form held when its session turned out to have ended. It is sent again once the person has signed in.

/** Marks a submission as a draft, which has no token. */
export const DRAFT_FIELD = 'baton:draft';

/** Lists the controls that a draft leaves out. The server cannot make the form for someone who is signed out. */
export const PASSWORDS_FIELD = 'baton:passwords';

export function passwordsInput(form: Form, controls: readonly Control[]): Html {
  const names = controls.filter(({ type }) => type === 'password').map(({ name }) => name);
  if (form.method === 'GET' || names.length === 0) return html``;
  return html`<input type="hidden" name="${PASSWORDS_FIELD}" value="${JSON.stringify(names)}">\n`;
}

export const isDraft = (request: HTTPRequest): boolean => request.postVar(DRAFT_FIELD) !== null;
