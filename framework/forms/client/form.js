// Keeps a form from losing something: to an unconfirmed action, a half-typed date, files over a limit, a second
// click, or a link that leads away. Nothing is asked of a form element itself, since a field hides the member that
// has its name, such as `matches`.

const allForms = () => [...document.querySelectorAll('form.baton-form')];

/** @param {EventTarget | null} form */
const isBatons = (form) => allForms().some((each) => each === form);

/** @param {EventTarget} form @param {string} name */
const attributeOf = (form, name) => Element.prototype.getAttribute.call(form, name);

/** @param {HTMLInputElement} input */
function excessIn({ files, dataset }) {
  const chosen = [...(files ?? [])];
  if (chosen.length > Number(dataset.maxFiles)) return dataset.tooMany ?? '';
  return chosen.some(({ size }) => size > Number(dataset.maxSize)) ? (dataset.tooLarge ?? '') : '';
}

/** @param {Event} event */
function checkFiles({ target }) {
  if (target instanceof HTMLInputElement && target.dataset.maxSize) {
    target.setCustomValidity(excessIn(target));
    if (target.validity.customError) target.reportValidity();
  }
}

/** It runs before a script such as htmx can send the form. @param {SubmitEvent} event */
function checkSubmission(event) {
  const { target: form, submitter } = event;
  if (!isBatons(form)) return;
  const isChecked = !submitter?.hasAttribute('formnovalidate');
  const inputs = [...document.querySelectorAll('input')].filter((input) => isChecked && input.form === form);
  const unreadable = inputs.find(({ validity }) => validity.badInput || validity.customError);
  unreadable?.reportValidity();
  const question = submitter?.dataset.confirm;
  if (!unreadable && (!question || confirm(question))) return;
  event.preventDefault();
  event.stopPropagation();
}

/** A page is not told of an answer that leaves it as it is, such as a download, so a button's lock must run out. */
const LOCK_MS = 10_000;

/** What each form held when it was first seen. @type {WeakMap<EventTarget, string>} */
const originals = new WeakMap();
/** The last submission. @type {{ form: EventTarget, submitter: Element | null, contents: string, at: number } | null} */
let sent = null;
/** The form whose own action is about to take the browser away. @type {EventTarget | null} */
let saving = null;

/** @param {EventTarget} form */
function contentsOf(form) {
  const pairs = [...new FormData(/** @type {HTMLFormElement} */ (form))]
    .filter(([name]) => name !== 'SecurityID')
    .map(([name, value]) => [name, typeof value === 'string' ? value : [value.name, value.size]]);
  return JSON.stringify(pairs);
}

/** Only a form that can be saved has a snapshot of what it showed. */
function noteForms() {
  for (const { form } of document.querySelectorAll('input')) {
    if (form && !originals.has(form) && new FormData(form).has('baton:shown'))
      originals.set(form, contentsOf(form));
  }
}

/** @param {Element} form */
const isChanged = (form) =>
  attributeOf(form, 'data-unsaved') !== null ||
  (originals.has(form) && originals.get(form) !== contentsOf(form));

/** @param {BeforeUnloadEvent} event */
function askBeforeLeaving(event) {
  const isLosing = allForms().some((form) => form !== saving && isChanged(form));
  saving = null;
  if (!isLosing) return;
  event.preventDefault();
  // The person may choose to stay, and must then be able to submit.
  sent = null;
}

/** It runs first, so that a second click brings up no second question. @param {SubmitEvent} event */
function refuseRepeat(event) {
  if (sent === null || sent.form !== event.target || event.timeStamp - sent.at > LOCK_MS) return;
  if (sent.submitter !== event.submitter || sent.contents !== contentsOf(sent.form)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
}

/** It runs last, when a script that sends the form by itself has had its turn. @param {SubmitEvent} event */
function noteSubmission({ target: form, submitter, defaultPrevented, timeStamp }) {
  if (defaultPrevented || form === null || attributeOf(form, 'method')?.toLowerCase() !== 'post') return;
  // The tools of a grid have a form of their own, beside the one that their buttons stand in.
  if (!isBatons(form) && !submitter?.closest('.baton-form')) return;
  sent = { form, submitter, contents: contentsOf(form), at: timeStamp };
  // A field's own button posts to the field, which saves nothing.
  saving = submitter?.hasAttribute('formaction') ? null : form;
  forgetNotice();
}

/** When htmx leaves the page after a save, nothing is being lost. Versions 2 and 4 differ. @param {Event} event */
function noteHtmxRedirect(event) {
  const { xhr, ctx } = /** @type {CustomEvent} */ (event).detail;
  if (xhr?.getResponseHeader('HX-Redirect') ?? ctx?.response.headers.get('HX-Redirect'))
    saving = Element.prototype.closest.call(event.target, 'form');
}

/** Going back after a delete must not bring up the "Saved." of before. */
function forgetNotice() {
  if (document.querySelector('.baton-message') === null) return;
  const here = new URL(location.href);
  for (const name of ['saved', 'grid-notice']) here.searchParams.delete(name);
  if (here.search !== location.search) history.replaceState(history.state, '', here);
}

/** A grid or a picker found the session ended. The server sends a person to sign in, and keeps a form as a draft. */
function leaveToSignIn() {
  const form = allForms().find(isChanged);
  const token = [...document.querySelectorAll('input')].find(
    (input) => input.form === form && input.name === 'SecurityID',
  );
  if (!form || !token) return location.reload();
  // With no token, nothing is saved even if the session is back by now.
  const { value } = token;
  Object.assign(token, { name: 'baton:draft', value: '1' });
  saving = form;
  HTMLFormElement.prototype.submit.call(form);
  Object.assign(token, { name: 'SecurityID', value });
}

// The forms of a page may load this script from several URLs.
const LOADED = Symbol.for('baton.form');
if (!Reflect.has(document, LOADED)) {
  Reflect.set(document, LOADED, true);
  document.addEventListener('change', checkFiles);
  document.addEventListener('submit', checkSubmission, true);
  addEventListener('submit', refuseRepeat, true);
  addEventListener('submit', noteSubmission);
  for (const name of ['htmx:beforeOnLoad', 'htmx:before:response']) addEventListener(name, noteHtmxRedirect);
  addEventListener('beforeunload', askBeforeLeaving);
  addEventListener('baton:signed-out', leaveToSignIn);
  addEventListener('pageshow', () => (sent = null));
  // A form may be put into the page later.
  addEventListener('focusin', noteForms);
  noteForms();
}
