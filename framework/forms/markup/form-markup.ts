import { html, type Html } from '../../index.js';
import { assetLink } from '../assets.js';
import { EDITS } from '../changes/edits.js';
import { encodeSnapshot, SNAPSHOT_FIELD } from '../changes/snapshot.js';
import { FileField } from '../fields/file-field.js';
import { PANEL } from '../fields/form-field.js';
import type { FormParts } from '../form-options.js';
import type { Form } from '../form.js';
import { htmxAttributes, wrapForHtmx } from '../htmx.js';
import { readNotice } from '../page/notices.js';
import { passwordsInput } from '../page/draft.js';
import { listPanels, submitLink } from '../page/page-query.js';
import { labelsInput } from '../page/typed-text.js';
import { TOKEN_FIELD } from '../security/token.js';
import { attributes } from './attributes.js';
import { readControls, type Control } from './controls.js';

export async function formMarkup(form: Form): Promise<Html> {
  const { template = inOrder } = form.options;
  const all = [...form.allFields.values()];
  const hidden = hiddenInputs(form);
  const rendered = await Promise.all(
    form.fields.map(async (field) => [field.name, await field.render()] as const),
  );
  const parts = { messages: messages(form), fields: Object.fromEntries(rendered), actions: buttons(form) };
  const content = html`${await template(parts, form)}`;
  const controls = readControls(String(content), form.id);
  const own = attributes({
    id: form.id,
    class: 'baton-form',
    method: form.method.toLowerCase(),
    action: submitLink(form),
    enctype: all.some((field) => field instanceof FileField && field.isWritable) && 'multipart/form-data',
    'accept-charset': 'utf-8',
    // The server validates instead: its messages are the same in every browser, and can be translated.
    novalidate: true,
    'data-unsaved': form[EDITS].isUnsaved,
    ...htmxAttributes(form, submitLink(form)),
  });
  const after = all.map((field) => field[PANEL]?.renderAfterForm());
  const markup = html`${stylesheet(form)}<form ${own}>
${hidden}${snapshotInput(form, controls)}${labelsInput(form, controls)}${passwordsInput(form, controls)}${defaultButton(form, controls)}${content}</form>
${after}<script type="module" src="${assetLink(form, 'form.js')}"></script>\n`;
  return wrapForHtmx(form, markup);
}

export const stylesheet = (form: Form): Html =>
  form.options.stylesheet === false
    ? html``
    : html`<link rel="stylesheet" href="${assetLink(form, 'forms.css')}">\n`;

/** The buttons follow the last field that they save, so that no panel pushes them off the screen. */
function inOrder({ messages, fields, actions }: FormParts, form: Form): Html {
  const all = Object.values(fields);
  const end = form.fields.findLastIndex((field) => field[PANEL] === null) + 1 || all.length;
  return html`${messages}${all.slice(0, end)}${actions}${all.slice(end)}`;
}

/** The token comes first, so that it can be checked before any file has arrived. */
function hiddenInputs(form: Form): Html {
  if (form.method === 'GET') return html``;
  const request = form.owner.getRequest();
  // After an error the browser is at the form's own URL, so the page that it came from must travel along.
  const back =
    request.requestVar('BackURL') ?? (request.method === 'POST' ? request.getHeader('referer') : null);
  const input = (name: string, value: string): Html =>
    html`<input type="hidden" name="${name}" value="${value}">\n`;
  return html`${[
    form.options.csrf !== false && input(TOKEN_FIELD, form.securityToken()),
    typeof back === 'string' && !form.allFields.has('BackURL') && input('BackURL', back),
  ]}`;
}

/** `autocomplete` keeps a browser from putting an older page's snapshot into a reloaded one. */
function snapshotInput(form: Form, controls: readonly Control[]): Html {
  if (form.method === 'GET' || form.buttons.length === 0) return html``;
  const value = encodeSnapshot(form[EDITS].snapshot(controls, submitLink(form)));
  return html`<input type="hidden" name="${SNAPSHOT_FIELD}" value="${value}" autocomplete="off">\n`;
}

/** Enter presses a form's first submit button. If that is not the first action's, this one goes before it. */
function defaultButton({ buttons: [action] }: Form, controls: readonly Control[]): Html {
  const first = controls.find(({ type }) => type === 'submit' || type === 'image');
  if (first === undefined || first.name === action?.name) return html``;
  const own = attributes({
    type: 'submit',
    hidden: true,
    // With no name, the server runs the first action anyway. It refuses to do so for one that has `confirm`.
    name: action?.confirm ? action.name : null,
    disabled: action === undefined,
    formnovalidate: action?.validate === false,
    'data-confirm': action?.confirm,
  });
  return html`<input ${own}>\n`;
}

/** What was just done in one of the form's panels, or else the form's own `message`. */
export function noticeMarkup(form: Form): Html {
  const notice = (listPanels(form).length > 0 ? readNotice(form) : null) ?? form.message;
  return html`${notice !== null && html`<p class="baton-message" role="status">${notice}</p>\n`}`;
}

function messages(form: Form): Html {
  const refused = [...form.allFields.values()].filter(({ error }) => error !== null);
  if (refused.length === 0 && form.error === null) return noticeMarkup(form);
  const items = refused.map(
    ({ id, label, error }) =>
      html`<li><a href="#${id}">${error?.includes(label) ? error : `${label}: ${error ?? ''}`}</a></li>`,
  );
  return html`<div class="baton-errors" role="alert" tabindex="-1" autofocus><p>${
    form.error ?? form.translate('Check what you entered.')
  }</p>${items.length > 0 && html`<ul>${items}</ul>`}</div>\n`;
}

function buttons(form: Form): Html {
  const all = form.buttons.map(({ name, label, confirm, validate }) => {
    const own = {
      type: 'submit',
      name,
      value: '1',
      formnovalidate: validate === false,
      'data-confirm': confirm,
    };
    return html`<button ${attributes(own)}>${label}</button>`;
  });
  return html`${all.length > 0 && html`<div class="baton-actions">${all}</div>\n`}`;
}
