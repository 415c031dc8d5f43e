// Narrows a long menu to the items that have each typed word, and scrolls it to the current one.

const menu = /** @type {HTMLElement} */ (document.getElementById('baton-menu'));
const box = /** @type {HTMLInputElement} */ (menu.querySelector('.baton-menu-search input'));
const none = /** @type {HTMLElement} */ (menu.querySelector('.baton-menu-none'));
const items = [.../** @type {NodeListOf<HTMLLIElement>} */ (menu.querySelectorAll('.baton-menu-items li'))];

/** @param {string} text */
const folded = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

box.addEventListener('input', () => {
  const words = folded(box.value).split(/[\s_.]+/);
  for (const item of items) {
    const text = folded(`${item.parentElement?.ariaLabel ?? ''} ${item.textContent}`);
    item.hidden = !words.every((word) => text.includes(word));
  }
  none.textContent = items.every(({ hidden }) => hidden) ? (none.dataset.text ?? '') : '';
});

box.addEventListener('keydown', ({ key, isComposing }) => {
  if (key === 'Enter' && !isComposing && box.value.trim() !== '')
    items
      .find(({ hidden }) => !hidden)
      ?.querySelector('a')
      ?.click();
});

/** Not `scrollIntoView`, which would move the page too, and the place where the Tab key starts. */
function showCurrent() {
  const current = menu.querySelector('[aria-current]')?.getBoundingClientRect();
  const scroller = menu.matches(':popover-open') ? menu : menu.parentElement;
  if (current && scroller && current.bottom > innerHeight)
    scroller.scrollTop += current.top - innerHeight / 2;
}

box.parentElement?.removeAttribute('hidden');
menu.addEventListener('toggle', showCurrent);
showCurrent();
