// Pages, sorts and searches a grid in place, so that what was typed in the form around it stays.

class BatonGrid extends HTMLElement {
  /** @type {AbortController | undefined} */
  #loading;
  #pause = 0;

  constructor() {
    super();
    this.addEventListener('click', (event) => {
      const link = event.target instanceof Element ? event.target.closest('a[data-control]') : null;
      const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
      if (!(link instanceof HTMLAnchorElement) || !isPlain) return;
      event.preventDefault();
      void this.#show(new URL(link.href), link.dataset.control);
    });
    this.addEventListener('input', (event) => this.#search(event, 200));
    this.addEventListener('keydown', (event) => {
      if (event.key === 'Enter' && !event.isComposing) this.#search(event, 0);
    });
  }

  /**
   * @param {Event} event
   * @param {number} delay
   */
  #search(event, delay) {
    const box = event.target;
    if (!(box instanceof HTMLInputElement) || !box.matches('.baton-grid-bar > input')) return;
    event.preventDefault();
    const url = new URL(this.dataset.url ?? '', location.href);
    for (const input of this.querySelectorAll('.baton-grid-bar input')) {
      if (input instanceof HTMLInputElement && input.value !== '')
        url.searchParams.set(input.name, input.value);
    }
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => void this.#show(url), delay);
  }

  /**
   * @param {URL} url
   * @param {string} [control] The link to give the focus back to.
   */
  async #show(url, control) {
    clearTimeout(this.#pause);
    this.#loading?.abort();
    const { signal } = (this.#loading = new AbortController());
    this.ariaBusy = 'true';
    const fresh = await fetchGrid(url, signal);
    if (signal.aborted) return;
    this.ariaBusy = null;
    if (!fresh) {
      this.querySelector('.baton-grid-foot p')?.replaceChildren(this.dataset.failed ?? '');
      return;
    }

    // The search box keeps its caret, and the status stays the same element so that it is read out.
    for (const part of [
      '.baton-grid-order',
      '.baton-grid-rows',
      '.baton-grid-foot p',
      '.baton-grid-foot nav',
    ]) {
      const [old, next] = [this.querySelector(part), fresh.querySelector(part)];
      if (!old || !next) continue;
      old.replaceChildren(...next.childNodes);
      old.toggleAttribute('hidden', next.hasAttribute('hidden'));
    }
    this.#remember(url);
    if (control === undefined) return;
    const links = [...this.querySelectorAll('a')].filter(({ dataset }) => dataset.control);
    (links.find(({ dataset }) => dataset.control === control) ?? links.at(-1))?.focus();
  }

  /**
   * Puts the grid's state in the page's URL, for a reload, the Back button or a second tab.
   * @param {URL} url
   */
  #remember(url) {
    const here = new URL(location.href);
    for (const part of ['page', 'sort', 'dir', 'search'])
      here.searchParams.delete(`${this.dataset.name}.${part}`);
    for (const [name, value] of url.searchParams) here.searchParams.set(name, value);
    history.replaceState(history.state, '', here);
  }
}

/**
 * @param {URL} url
 * @param {AbortSignal} signal
 */
async function fetchGrid(url, signal) {
  try {
    const response = await fetch(url, { signal, headers: { 'X-Requested-With': 'XMLHttpRequest' } });
    if (!response.ok || response.redirected) return null;
    return new DOMParser().parseFromString(await response.text(), 'text/html').querySelector('baton-grid');
  } catch {
    return null;
  }
}

if (!customElements.get('baton-grid')) customElements.define('baton-grid', BatonGrid);
