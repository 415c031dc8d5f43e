// Carries a form that could not be sent across a sign-in. The draft lies in this tab's own storage, and goes back
// without a token, so that it can only fill in the form again and never saves anything.

const DRAFT = 'baton:draft';
const PERSON = 'baton:person';

/** @typedef {{ person: string | null, action: string, fields: [string, string][] }} Draft */

/** If the storage is full or switched off this throws, and the page stays with what it holds. @param {HTMLElement} page */
function keepDraft(page) {
  const { action = '', signIn = '' } = page.dataset;
  const fields = [...page.querySelectorAll('input')].map(({ name, value }) => [name, value]);
  sessionStorage.setItem(DRAFT, JSON.stringify({ person: sessionStorage.getItem(PERSON), action, fields }));
  location.replace(signIn);
}

/** Someone else who signs in at this tab does not get the draft. @param {string} person */
function restoreDraft(person) {
  const draft = /** @type {Draft | null} */ (JSON.parse(sessionStorage.getItem(DRAFT) ?? 'null'));
  sessionStorage.removeItem(DRAFT);
  sessionStorage.setItem(PERSON, person);
  if (draft?.person !== person) return;
  const form = Object.assign(document.createElement('form'), { method: 'post', action: draft.action });
  const inputs = draft.fields.map(([name, value]) =>
    Object.assign(document.createElement('input'), { type: 'hidden', name, value }),
  );
  document.body.appendChild(form).append(...inputs);
  // A field hides the member of its form that has its name.
  HTMLFormElement.prototype.submit.call(form);
}

const draftPage = document.getElementById('baton-draft');
if (draftPage) keepDraft(draftPage);
else restoreDraft(document.querySelector('script[data-person]')?.getAttribute('data-person') ?? '');
