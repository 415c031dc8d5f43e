// The tree fields' picker, after the WAI-ARIA tree pattern. The hidden inputs of the chosen nodes are its only state.

/** @typedef {{ id: string | number, title: string, hasChildren: boolean }} TreeNode */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** @param {EventTarget | null | undefined} target */
const itemAround = (target) => (target instanceof Element ? target.closest('li') : null);

class BatonTree extends HTMLElement {
  #chosen = /** @type {HTMLUListElement} */ (this.querySelector('.baton-tree-chosen'));
  #toggle = /** @type {HTMLButtonElement} */ (this.querySelector('.baton-tree-toggle'));
  #isMultiple = this.hasAttribute('data-multiple');
  #search = element('input', { type: 'search', autocomplete: 'off' });
  #tree = element('ul', { role: 'tree', 'aria-multiselectable': String(this.#isMultiple) });
  #status = element('p', { role: 'status' });
  #panel = element(
    'div',
    { class: 'baton-tree-panel', tabindex: '-1' },
    this.#search,
    this.#tree,
    this.#status,
  );
  /** Counts the loads of the top level, so that a slow answer cannot replace a newer one. */
  #turn = 0;
  #pause = 0;

  connectedCallback() {
    // An element that is moved is connected again.
    if (this.#toggle.disabled || this.#panel.id !== '') return;
    this.#search.placeholder = this.#search.ariaLabel = this.dataset.search ?? '';
    this.#tree.ariaLabel = this.#toggle.labels[0]?.textContent ?? null;
    this.#panel.id = `${this.#toggle.id}-panel`;
    this.#toggle.setAttribute('aria-controls', this.#panel.id);
    for (const chip of this.#chosen.querySelectorAll('li')) this.#makeRemovable(chip);

    this.#toggle.addEventListener('click', () => this.#setOpen(this.#toggle.ariaExpanded !== 'true'));
    this.#search.addEventListener('input', () => {
      clearTimeout(this.#pause);
      this.#pause = setTimeout(() => void this.#loadTop(), 200);
    });
    this.#tree.addEventListener('click', ({ target }) => {
      const item = itemAround(target);
      if (!item || !(target instanceof Element) || !target.closest('.baton-tree-row')) return;
      this.#focus(item);
      if (target.matches('.baton-tree-arrow') && item.ariaExpanded)
        void this.#expand(item, item.ariaExpanded === 'false');
      else this.#pick(item);
    });
    this.#panel.addEventListener('keydown', (event) => {
      if (event.altKey || event.ctrlKey || event.metaKey || event.isComposing) return;
      if (this.#press(event.key, itemAround(event.target))) event.preventDefault();
    });
  }

  /** @param {boolean} isOpen */
  #setOpen(isOpen) {
    if (isOpen) this.append(this.#panel);
    else this.#panel.remove();
    this.#toggle.ariaExpanded = String(isOpen);
    (isOpen ? this.#search : this.#toggle).focus();
    if (isOpen && this.#tree.childElementCount === 0) void this.#loadTop();
  }

  /**
   * Acts on a key, and tells whether it did.
   * @param {string} key
   * @param {HTMLLIElement | null} around
   */
  #press(key, around) {
    const items = [...this.#tree.querySelectorAll('li')].filter((each) => !each.closest('[hidden]'));
    const item = around && this.#tree.contains(around) ? around : null;
    const at = item ? items.indexOf(item) : -1;
    if (key === 'Escape') this.#setOpen(false);
    else if (key === 'ArrowDown') this.#focus(items[at + 1]);
    // Enter in the search box must not submit the form.
    else if (!item) return key === 'Enter';
    else if (key === 'ArrowUp' && at === 0) this.#search.focus();
    else if (key === 'ArrowUp') this.#focus(items[at - 1]);
    else if (key === 'Home' || key === 'End') this.#focus(items.at(key === 'Home' ? 0 : -1));
    else if (key === 'ArrowRight' && item.ariaExpanded === 'false') void this.#expand(item, true);
    else if (key === 'ArrowRight') this.#focus(item.querySelector('li'));
    else if (key === 'ArrowLeft' && item.ariaExpanded === 'true') void this.#expand(item, false);
    else if (key === 'ArrowLeft') this.#focus(items.findLast((each) => each !== item && each.contains(item)));
    else if (key === 'Enter' || key === ' ') this.#pick(item);
    else {
      // A letter goes on to the search box.
      if (key.length === 1) this.#search.focus();
      return false;
    }
    return true;
  }

  /** @param {HTMLLIElement | null | undefined} item */
  #focus(item) {
    if (!item) return;
    for (const each of this.#tree.querySelectorAll('li')) each.tabIndex = each === item ? 0 : -1;
    item.focus({ preventScroll: true });
    item.firstElementChild?.scrollIntoView({ block: 'nearest' });
  }

  async #loadTop() {
    const turn = ++this.#turn;
    const term = this.#search.value.trim();
    this.#status.textContent = this.dataset.loading ?? '';
    const items = await this.#fetchItems('search', term);
    if (turn !== this.#turn) return;
    this.#tree.replaceChildren(...(items ?? []));
    if (items?.[0]) items[0].tabIndex = 0;
    this.#status.textContent =
      (items ? (items.length > 0 ? '' : this.dataset.empty) : this.dataset.failed) ?? '';
    this.#markChosen();
  }

  /**
   * @param {HTMLLIElement} item
   * @param {boolean} isOpen
   */
  async #expand(item, isOpen) {
    item.ariaExpanded = String(isOpen);
    const loaded = item.querySelector('ul');
    if (loaded) {
      loaded.hidden = !isOpen;
      return;
    }
    const group = item.appendChild(element('ul', { role: 'group' }));
    item.ariaBusy = 'true';
    const items = await this.#fetchItems('ID', item.dataset.id ?? '');
    item.ariaBusy = null;
    this.#status.textContent = items ? '' : (this.dataset.failed ?? '');
    group.append(...(items ?? []));
    this.#markChosen();
    if (items?.length) return;
    // After a failure the node can be opened again. One with no children becomes a leaf.
    group.remove();
    item.ariaExpanded = items ? null : 'false';
  }

  /**
   * Gives null if the server did not answer with nodes.
   * @param {string} name
   * @param {string} value
   */
  async #fetchItems(name, value) {
    const url = new URL(this.dataset.url ?? '', location.href);
    if (value !== '') url.searchParams.set(name, value);
    try {
      const response = await fetch(url, {
        headers: { Accept: 'application/json', 'X-Requested-With': 'XMLHttpRequest' },
      });
      if (response.headers.get('WWW-Authenticate') === 'Session')
        dispatchEvent(new Event('baton:signed-out'));
      const { children } = /** @type {{ children: TreeNode[] }} */ (await response.json());
      return children.map(({ id, title, hasChildren }) => {
        const arrow = element('span', { class: 'baton-tree-arrow', 'aria-hidden': 'true' });
        const row = element(
          'div',
          { class: 'baton-tree-row' },
          arrow,
          element('span', { class: 'baton-tree-title' }, title),
        );
        const own = { role: 'treeitem', tabindex: '-1', 'aria-label': title, 'data-id': String(id) };
        return element('li', hasChildren ? { ...own, 'aria-expanded': 'false' } : own, row);
      });
    } catch {
      return null;
    }
  }

  /** @param {HTMLLIElement} item */
  #pick(item) {
    const value = item.dataset.id ?? '';
    const earlier = [...this.#chosen.querySelectorAll('input')].find((input) => input.value === value);
    if (this.#isMultiple && earlier) itemAround(earlier)?.remove();
    else {
      const input = element('input', { type: 'hidden', name: this.dataset.name ?? '', value });
      const chip = element('li', {}, input, element('span', {}, item.ariaLabel ?? ''));
      if (!this.#isMultiple) this.#chosen.replaceChildren();
      this.#makeRemovable(this.#chosen.appendChild(chip));
    }
    this.#changed();
    if (!this.#isMultiple) this.#setOpen(false);
  }

  /** @param {HTMLLIElement} chip */
  #makeRemovable(chip) {
    const label = (this.dataset.remove ?? '').replace('{title}', () => chip.textContent);
    chip
      .appendChild(element('button', { type: 'button', 'aria-label': label }))
      .addEventListener('click', () => {
        chip.remove();
        this.#changed();
        this.#toggle.focus();
      });
  }

  #changed() {
    this.#markChosen();
    this.dispatchEvent(new Event('change', { bubbles: true }));
  }

  #markChosen() {
    const ids = new Set([...this.#chosen.querySelectorAll('input')].map(({ value }) => value));
    for (const item of this.#tree.querySelectorAll('li'))
      item.ariaSelected = String(ids.has(item.dataset.id ?? ''));
  }
}

if (!customElements.get('baton-tree')) customElements.define('baton-tree', BatonTree);
