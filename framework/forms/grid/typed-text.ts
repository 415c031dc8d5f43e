import { tmpdir } from 'node:os';
import { html, HTTPError, type Html, type HTTPRequest } from '../../index.js';
import { PasswordField } from '../fields/text-fields.js';
import type { Form } from '../form.js';
import { isButton, type Control } from '../markup/controls.js';
import { wantsJson } from '../replies.js';
import { checkFieldRequest, checkSite, needsToken } from '../security/csrf.js';
import { isMultipart, readMultipart } from '../uploads/multipart.js';
import { Spool } from '../uploads/spool.js';
import { ABOVE } from './page-query.js';

// Without its row a form cannot be made, so nothing on the server can tell a password from a name.
// The page therefore lists the controls that may be shown again, and no others are.

/** The hidden input that holds their labels by their names. No field can have this name. */
const LABELS_FIELD = 'baton:labels';

export interface TypedText {
  label: string;
  text: string;
}

const pathOf = (name: string): string[] => name.match(/[^[\]]+/g) ?? [];

/** That input, for a form below a grid. */
export function labelsInput(form: Form, controls: readonly Control[]): Html {
  if (form.method === 'GET' || form.buttons.length === 0 || !Reflect.get(form.owner, ABOVE)) return html``;
  const labels = new Map<string, string>();
  const withheld = new Set<string>();
  for (const { name, type } of controls.filter((control) => !isButton(control))) {
    const [first, ...rest] = pathOf(name);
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
    if (needsToken(form, request)) await checkFieldRequest(request);
    else checkSite(request);
    return listedIn(isMultipart(request) ? await textParts(request) : request.body);
  } catch (error) {
    if (error instanceof HTTPError) return [];
    throw error;
  }
}

async function textParts(request: HTTPRequest): Promise<object> {
  const { texts } = await readMultipart(request, {
    limits: new Map(),
    textFields: new Set(),
    spool: new Spool(tmpdir()),
    // A browser declares its length. A body that could go on and on gets only the room that text has.
    skippable: Number(request.getHeader('content-length')),
    onText: () => undefined,
  });
  return texts;
}

function listedIn(body: unknown): TypedText[] {
  // Each value is shown once, however many spellings of its name the client lists.
  const found = new Map<string, TypedText>();
  for (const [name, label] of Object.entries(parsed(memberOf(body, LABELS_FIELD)))) {
    const path = pathOf(name);
    const values = [path.reduce(memberOf, body)].flat();
    const text = values.filter((each) => typeof each === 'string').join('\n');
    if (typeof label === 'string' && text !== '') found.set(path.join('['), { label, text });
  }
  return [...found.values()];
}

const memberOf = (holder: unknown, name: string): unknown =>
  typeof holder === 'object' && holder !== null ? Reflect.get(holder, name) : undefined;

function parsed(json: unknown): object {
  try {
    return typeof json === 'string' ? (Object(JSON.parse(json)) as object) : {};
  } catch {
    return {};
  }
}
