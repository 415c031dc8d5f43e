// A combobox that searches and pages through an endpoint. A hidden input holds the ID of the chosen record.

/** @typedef {{ id: string, title: string }} Item */

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 */
function make(tag, attributes, text = '') {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

class BatonPicker extends HTMLElement {
  #value = /** @type {HTMLInputElement} */ (this.querySelector('[type=hidden]'));
  #box = /** @type {HTMLInputElement} */ (this.querySelector('[role=combobox]'));
  #list = make('ul', { role: 'listbox', id: this.#box.getAttribute('aria-controls') ?? '', tabindex: '-1' });
  #status = make('p', { 'aria-live': 'polite' });
  #panel = make('div', { class: 'baton-picker-panel', hidden: '' });
  /** The title of the chosen record. While the box has another text, that is a search. */
  #title = this.#box.value;
  /** @type {Item[]} */
  #items = [];
  #search = '';
  #pages = 0;
  #hasMore = false;
  #active = -1;
  /** @type {AbortController | undefined} */
  #request;
  /** @type {Promise<void> | null} */
  #loading = null;

  connectedCallback() {
    const box = this.#box;
    if (box.readOnly || box.disabled || this.contains(this.#panel)) return;
    this.#list.ariaLabel = this.dataset.label ?? null;
    this.#panel.append(this.#list, this.#status);
    this.append(this.#panel);
    box.addEventListener('input', () => this.#typed());
    box.addEventListener('keydown', (event) => void this.#pressed(event));
    box.addEventListener('blur', () => void this.#left());
    box.addEventListener('click', () => {
      if (!this.#panel.hidden) return;
      if (!this.#isSearch) box.select();
      this.#open(0);
    });
    // The focus stays in the box.
    this.#panel.addEventListener('mousedown', (event) => event.preventDefault());
    this.#list.addEventListener('click', ({ target }) =>
      this.#take([...this.#list.children].findIndex((option) => option === target)),
    );
    this.#list.addEventListener('scroll', () => {
      const { scrollTop, clientHeight, scrollHeight } = this.#list;
      if (scrollTop + clientHeight > scrollHeight - 8) void this.#more();
    });
    this.addEventListener('reset', () => this.#choose({ id: '', title: '' }));
  }

  get #isSearch() {
    return this.#box.value !== this.#title;
  }

  #typed() {
    if (this.#box.value === '') this.#choose({ id: '', title: '' });
    // The form is not sent while the box shows a text that is not what would be saved.
    this.#box.setCustomValidity(this.#isSearch ? (this.dataset.unchosen ?? '') : '');
    this.#open(150);
  }

  /** @param {number} delay */
  #open(delay) {
    this.#search = this.#isSearch ? this.#box.value : '';
    [this.#items, this.#pages, this.#hasMore] = [[], 0, false];
    this.#panel.hidden = false;
    this.#box.ariaExpanded = 'true';
    this.#draw(-1);
    void this.#load(delay);
  }

  #close() {
    this.#panel.hidden = true;
    this.#box.ariaExpanded = 'false';
    this.#box.removeAttribute('aria-activedescendant');
  }

  #more() {
    return this.#loading ?? (this.#hasMore ? this.#load(0) : undefined);
  }

  /** @param {number} delay */
  #load(delay) {
    this.#request?.abort();
    const { signal } = (this.#request = new AbortController());
    const url = new URL(this.dataset.url ?? '', location.href);
    url.searchParams.set('picker.search', this.#search);
    url.searchParams.set('picker.page', String(this.#pages + 1));
    this.#status.textContent = this.dataset.loading ?? '';
    return (this.#loading = fetchPage(url, delay, signal).then((page) => {
      if (signal.aborted) return;
      this.#loading = null;
      if (page === null || typeof page === 'string')
        return void (this.#status.textContent = page ?? this.dataset.failed ?? '');
      this.#items.push(...page.items);
      [this.#pages, this.#hasMore] = [this.#pages + 1, page.more];
      this.#status.textContent = this.#items.length === 0 ? (this.dataset.empty ?? '') : '';
      this.#draw(
        this.#active < 0 && this.#search !== '' ? Math.max(0, this.#matches()[0] ?? 0) : this.#active,
      );
    }));
  }

  /** The positions of the records whose title is just what was typed. */
  #matches() {
    const typed = this.#search.trim().toLowerCase();
    return this.#items.flatMap(({ title }, index) => (title.toLowerCase() === typed ? index : []));
  }

  /** @param {number} active */
  #draw(active) {
    const options = this.#items.map(({ id, title }) =>
      make('li', { 'aria-selected': String(id === this.#value.value) }, title),
    );
    if (this.#hasMore) options.push(make('li', { class: 'baton-picker-more' }, this.dataset.more));
    options.forEach((option, index) =>
      Object.assign(option, { role: 'option', id: `${this.#list.id}-${index}` }),
    );
    this.#list.replaceChildren(...options);
    this.#activate(active);
  }

  /** @param {number} index */
  #activate(index) {
    const options = [...this.#list.children];
    this.#active = Math.min(index, options.length - 1);
    for (const [at, option] of options.entries()) option.toggleAttribute('data-active', at === this.#active);
    const option = options[this.#active];
    if (option && !this.#panel.hidden) this.#box.setAttribute('aria-activedescendant', option.id);
    else this.#box.removeAttribute('aria-activedescendant');
    return option;
  }

  /** @param {KeyboardEvent} event */
  async #pressed(event) {
    const isOpen = !this.#panel.hidden;
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10 }[event.key];
    if (event.isComposing) return;
    if (step !== undefined && (isOpen || Math.abs(step) === 1)) {
      event.preventDefault();
      if (!isOpen) this.#open(0);
      if (this.#items.length === 0) await this.#loading;
      this.#activate(Math.max(0, this.#active + step))?.scrollIntoView({ block: 'nearest' });
      if (this.#active === this.#items.length) await this.#more();
    } else if (event.key === 'Enter' && isOpen) {
      event.preventDefault();
      await this.#loading;
      if (this.#active >= 0) this.#take(this.#active);
      else if (!this.#isSearch) this.#close();
    } else if (event.key === 'Escape' && (isOpen || this.#isSearch)) {
      event.preventDefault();
      this.#choose({ id: this.#value.value, title: this.#title });
    }
  }

  /** A text that names exactly one record chooses it. */
  async #left() {
    this.#close();
    await this.#loading;
    const [match, another] = this.#matches();
    const isStillAway = document.activeElement !== this.#box;
    if (isStillAway && this.#isSearch && match !== undefined && another === undefined) this.#take(match);
  }

  /** @param {number} index */
  #take(index) {
    const item = this.#items[index];
    if (item) this.#choose(item);
    else if (index === this.#items.length) void this.#more();
  }

  /** @param {Item} item */
  #choose({ id, title }) {
    this.#close();
    this.#box.value = title;
    this.#title = this.#box.value;
    this.#box.setCustomValidity('');
    if (this.#value.value === id) return;
    this.#value.value = id;
    // The link leads to the record that was chosen before.
    this.closest('.baton-relation')?.querySelector(':scope > a')?.remove();
    for (const type of ['input', 'change']) this.#value.dispatchEvent(new Event(type, { bubbles: true }));
  }
}

/**
 * @param {URL} url
 * @param {number} delay
 * @param {AbortSignal} signal
 * @returns {Promise<{ items: Item[], more: boolean } | string | null>} Text says why the server is unable.
 */
async function fetchPage(url, delay, signal) {
  try {
    await new Promise((resolve) => setTimeout(resolve, delay));
    const response = await fetch(url, { signal, headers: { Accept: 'application/json' } });
    if (response.status === 503) return (await response.json()).detail ?? null;
    if (response.headers.get('WWW-Authenticate') === 'Session') dispatchEvent(new Event('baton:signed-out'));
    return response.ok && !response.redirected ? await response.json() : null;
  } catch {
    return null;
  }
}

if (!customElements.get('baton-picker')) customElements.define('baton-picker', BatonPicker);
