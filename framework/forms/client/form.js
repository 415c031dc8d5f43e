// Stops a submission that would lose something: an unconfirmed action, a half-typed date, or files over a limit.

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

/** @param {SubmitEvent} event */
function checkSubmission(event) {
  const { target: form, submitter } = event;
  // Nothing is asked of the form itself, since a field hides the member that has its name, such as `matches`.
  if (![...document.querySelectorAll('.baton-form')].some((each) => each === form)) return;
  const isChecked = !submitter?.hasAttribute('formnovalidate');
  const inputs = [...document.querySelectorAll('input')].filter((input) => isChecked && input.form === form);
  const unreadable = inputs.find(({ validity }) => validity.badInput || validity.customError);
  unreadable?.reportValidity();
  const question = submitter?.dataset.confirm;
  if (unreadable || (question && !confirm(question))) event.preventDefault();
}

// Each form of a page loads this script from its own URL.
const LOADED = Symbol.for('baton.form');
if (!Reflect.has(document, LOADED)) {
  Reflect.set(document, LOADED, true);
  document.addEventListener('change', checkFiles);
  document.addEventListener('submit', checkSubmission);
}
