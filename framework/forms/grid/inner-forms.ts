import { html, type Html, type HTTPResponse, type RequestHandler } from '../../index.js';
import { inputDigest } from '../changes/snapshot.js';
import type { FieldList } from '../fields/composite-field.js';
import type { FormOptions } from '../form-options.js';
import { Form } from '../form.js';
import { asParams, pageQuery } from '../page/page-query.js';
import { showErrors } from '../replies.js';
import { ValidationError } from '../validation-error.js';
import type { Grid } from './grid.js';

/** The options that hold for a form and for all pages below its grids. */
export const PAGE_OPTIONS = [
  'layout',
  'stylesheet',
  'assets',
  'translations',
  'locale',
  'uploadFolder',
  'csrf',
] as const;

export type PageOptions = Pick<FormOptions, (typeof PAGE_OPTIONS)[number]>;

export const pickPageOptions = (options: PageOptions): PageOptions =>
  Object.fromEntries(PAGE_OPTIONS.map((name) => [name, options[name]]));

export const inheritedOptions = (grid: Grid): PageOptions => pickPageOptions(grid.form.options);

const CONFIRMED = 'baton:confirmed';

export interface Confirmation {
  /** What the person should know before going on. */
  details: Html;
  /** What a delete takes along. If that is no longer so when the button is pressed, the person is asked again. */
  alsoDeleted?: readonly string[];
  fields?: FieldList;
  button: { name: string; label: string; isDangerous: boolean };
  run(data: Record<string, unknown>): unknown;
}

interface ConfirmationOptions {
  title: string;
  /** Where Cancel leads. */
  cancel: string;
  /** Throws a `ValidationError` if the step cannot be taken. */
  prepare(): Promise<Confirmation>;
}

/** A page between a button and what it does, or the 422 that says why it cannot be done. */
export async function confirmationForm(
  owner: RequestHandler,
  name: string,
  grid: Grid,
  options: ConfirmationOptions,
): Promise<Form | HTTPResponse> {
  const request = owner.getRequest();
  const { title, cancel } = options;
  const shared = {
    ...inheritedOptions(grid),
    title,
    id: `Form_${name}`,
    params: asParams(pageQuery(request)),
  };
  const exit = (text: string): Html =>
    html`<a class="baton-button" href="${cancel}">${grid.form.translate(text)}</a>`;
  let step: Confirmation;
  try {
    step = await options.prepare();
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    const form = new Form(owner, name, {
      ...shared,
      fields: [],
      template: ({ messages }) => html`${messages}<div class="baton-actions">${exit('Back')}</div>`,
    });
    form.error = error.message;
    return showErrors(form, request, 422);
  }
  const { details, alsoDeleted, fields = [], button } = step;
  const run = (data: Record<string, unknown>): unknown => {
    // A script that posts with no page has not been shown anything.
    const confirmed = request.postVar(CONFIRMED);
    if (confirmed !== null && confirmed !== inputDigest(alsoDeleted))
      throw new ValidationError(
        grid.form.translate(
          'Nothing was deleted, because other rows have changed meanwhile. Check them, and delete again.',
        ),
      );
    return step.run(data);
  };
  const kind = button.isDangerous ? 'baton-step baton-dangerous' : 'baton-step';
  return new Form(owner, name, {
    ...shared,
    fields,
    actions: { [button.name]: { label: button.label, run } },
    template: (parts) =>
      html`${parts.messages}${details}${alsoDeleted && warningMarkup(grid, alsoDeleted)}${Object.values(parts.fields)}<div class="${kind}">${parts.actions}${exit('Cancel')}</div>\n`,
  });
}

export const listMarkup = (items: readonly string[]): Html =>
  html`<ul class="baton-list">${items.map((item) => html`<li>${item}</li>`)}</ul>\n`;

function warningMarkup({ form }: Grid, others: readonly string[]): Html {
  const warning =
    others.length > 0 &&
    html`<div class="baton-warning"><p>${form.translate('This also affects:')}</p>${listMarkup(others)}</div>\n`;
  return html`${warning}<input type="hidden" name="${CONFIRMED}" value="${inputDigest(others)}">`;
}
