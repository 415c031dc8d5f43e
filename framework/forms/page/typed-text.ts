import { tmpdir } from 'node:os';
import { html, HTTPError, type Html, type HTTPRequest } from '../../index.js';
import { PasswordField } from '../fields/text-fields.js';
import type { Form } from '../form.js';
import { isButton, type Control } from '../markup/controls.js';
import { wantsJson } from '../replies.js';
import { needsToken } from '../security/admission.js';
import { checkFieldRequest, checkSite } from '../security/csrf.js';
import { isMultipart, readMultipart } from '../../uploads/multipart.js';
import { Spool } from '../../uploads/spool.js';
import { isDraft } from './draft.js';
import { formAbove } from './page-query.js';

// When a record has been deleted, its form cannot be made, so the server cannot tell a typed password from a name.
// The form's page therefore lists the controls whose text may be shown again.

/** The hidden input that holds their labels by their names. No field can have this name. */
const LABELS_FIELD = 'baton:labels';

export interface TypedText {
  label: string;
  text: string;
}

export const splitName = (name: string): string[] => name.match(/[^[\]]+/g) ?? [];

/** Renders that input, for a form that has a page above it. */
export function labelsInput(form: Form, controls: readonly Control[]): Html {
  if (form.method === 'GET' || form.buttons.length === 0 || !formAbove(form.owner)) return html``;
  const labels = new Map<string, string>();
  const withheld = new Set<string>();
  for (const { name, type } of controls.filter((control) => !isButton(control))) {
    const [first, ...rest] = splitName(name);
    if (first === undefined) continue;
    const key = first + rest.map((part) => `[${part}]`).join('');
    const field = form.allFields.get(first);
    if (['password', 'hidden', 'file'].includes(type) || field instanceof PasswordField) withheld.add(key);
    labels.set(key, [field?.label ?? first, ...rest].join(' '));
  }
  const value = JSON.stringify(Object.fromEntries([...labels].filter(([key]) => !withheld.has(key))));
  return html`<input type="hidden" name="${LABELS_FIELD}" value="${value}">\n`;
}

/** What a person typed into a form below `form`. It is empty unless the request is sure to come from this site. */
export async function typedText(form: Form, request: HTTPRequest): Promise<TypedText[]> {
  if (request.method !== 'POST' || wantsJson(request)) return [];
  try {
    // A draft has no token, so the browser must vouch for it.
    const isOwnDraft = isDraft(request) && request.getHeader('sec-fetch-site') === 'same-origin';
    if (needsToken(form, request) && !isOwnDraft) await checkFieldRequest(request);
    else checkSite(request);
    return readListed(await readTexts(request));
  } catch (error) {
    if (error instanceof HTTPError) return [];
    throw error;
  }
}

export function typedMarkup(typed: readonly TypedText[]): Html {
  const items = typed.map(({ label, text }) => html`<dt class="baton-label">${label}</dt><dd>${text}</dd>\n`);
  return html`<dl class="baton-typed">\n${items}</dl>`;
}

/** The body without its files. */
export async function readTexts(request: HTTPRequest): Promise<unknown> {
  if (!isMultipart(request)) return request.body;
  const { texts } = await readMultipart(request, {
    limits: new Map(),
    textFields: new Set(),
    spool: new Spool(tmpdir()),
    // Browsers send Content-Length. A body without it could be endless, so it gets no room for files.
    skippable: Number(request.getHeader('content-length')),
    onText: () => undefined,
  });
  return texts;
}

export function readListed(body: unknown): TypedText[] {
  // Each value is shown once, however many spellings of its name the client lists.
  const found = new Map<string, TypedText>();
  for (const [name, label] of Object.entries(parseJson(readMember(body, LABELS_FIELD)))) {
    const path = splitName(name);
    const values = [path.reduce(readMember, body)].flat();
    const text = values.filter((each) => typeof each === 'string').join('\n');
    if (typeof label === 'string' && text !== '') found.set(path.join('['), { label, text });
  }
  return [...found.values()];
}

const readMember = (holder: unknown, name: string): unknown =>
  typeof holder === 'object' && holder !== null ? Reflect.get(holder, name) : undefined;

export function parseJson(json: unknown): object {
  try {
    return typeof json === 'string' ? (Object(JSON.parse(json)) as object) : {};
  } catch {
    return {};
  }
}
