// Pages, sorts, filters and searches a grid in place, so that what was typed in the form around it stays.

/** What follows a grid's prefix in the names of its state. */
const STATE = /^(page|size|sort|dir|search|add)$|^(filter|min|max|match)\./;
const CONTROLS = '.baton-grid-bar > input, .baton-grid-filters [name]';
const BOXES = 'tbody .baton-grid-pick > input:enabled';
const ALL = '.baton-grid-beyond input';
const SELECTED = 'grid-selected';
/** Node.js refuses a request whose URL and headers have more than 16 kB. */
const LONGEST_URL = 14_000;
/** The controls keep their caret, and the status stays the same element so that it is read out. */
const REPLACED = [
  '.baton-grid-tools',
  '.baton-grid-rows',
  '.baton-grid-beyond',
  '.baton-grid-actions',
  '.baton-grid-sizes',
  '.baton-grid-foot p',
  '.baton-grid-foot nav',
];

const SIGNED_OUT = Symbol('signed out');

class BatonGrid extends HTMLElement {
  /** @type {AbortController | undefined} */
  #loading;
  #pause = 0;
  /** The IDs of the ticked rows, on any page. @type {Set<string>} */
  #ticks = new Set();
  /** Every row that matches is selected. */
  #isAll = false;

  constructor() {
    super();
    this.addEventListener('click', (event) => this.#clicked(event));
    this.addEventListener('input', ({ target }) => {
      if (!(target instanceof Element)) return;
      if (target.matches(CONTROLS)) this.#apply(target.matches('select, [type=hidden]') ? 0 : 200);
      if (target instanceof HTMLInputElement && target.matches(`.baton-grid-pick > input, ${ALL}`))
        this.#ticked(target);
    });
    this.addEventListener('keydown', (event) => {
      const { key, isComposing, defaultPrevented, target } = event;
      const isOwn = target instanceof HTMLInputElement && target.getAttribute('form') === this.dataset.form;
      if (key !== 'Enter' || isComposing || defaultPrevented || !(target instanceof HTMLInputElement)) return;
      if (isOwn || target.matches('.baton-grid-all')) event.preventDefault();
      if (target.matches(CONTROLS)) this.#apply(0);
    });
  }

  connectedCallback() {
    this.querySelector('.baton-grid-apply')?.setAttribute('hidden', '');
    // Someone may have ticked a box before this script had loaded.
    for (const { checked, value } of this.#inputs(BOXES)) if (checked) this.#ticks.add(value);
    this.#isAll ||= this.#inputs(ALL)[0]?.checked === true;
    this.#showTicks();
    // On a phone, filters that are not in use would push the rows off the screen.
    if (matchMedia('(width < 48rem)').matches && this.querySelector('[data-control=clear][hidden]'))
      this.querySelector('.baton-grid-filters')?.removeAttribute('open');
  }

  /** @param {string} selector */
  #inputs(selector) {
    return /** @type {HTMLInputElement[]} */ ([...this.querySelectorAll(selector)]);
  }

  /** @param {MouseEvent} event */
  #clicked(event) {
    if (event.target instanceof Element && event.target.matches('.baton-grid-none')) {
      this.#clearTicks();
      this.#showTicks();
      return this.#inputs('.baton-grid-all')[0]?.focus();
    }
    const target =
      event.target instanceof Element ? event.target.closest('a[data-control], [data-tool]') : null;
    if (target instanceof HTMLButtonElement) return this.#pressed(target, event);
    const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
    if (!(target instanceof HTMLAnchorElement) || !isPlain || !target.dataset.control) return;
    event.preventDefault();
    if (target.dataset.control !== 'clear')
      return void this.#show(new URL(target.href), target.dataset.control);
    const inputs = this.#inputs('.baton-grid-filters :is(input, select)');
    for (const input of inputs) input.value = '';
    for (const picker of this.querySelectorAll('baton-picker')) picker.dispatchEvent(new Event('reset'));
    inputs.find((input) => !input.matches('[type=hidden], .baton-grid-match'))?.focus();
    this.#apply(0);
  }

  /**
   * @param {HTMLButtonElement} button
   * @param {Event} event
   */
  #pressed(button, event) {
    if (button.formMethod === 'post') return;
    // A GET would replace the button's query by the form's controls, which are as old as the page.
    event.preventDefault();
    const url = new URL(button.formAction);
    const [all] = this.#inputs(ALL);
    if (all?.checked) url.searchParams.set(all.name, all.value);
    else for (const id of this.#ticks) url.searchParams.append(SELECTED, id);
    if (url.href.length > LONGEST_URL) this.#say(this.dataset.tooMany ?? '');
    else location.assign(url);
  }

  /** @param {HTMLInputElement} changed */
  #ticked(changed) {
    const boxes = this.#inputs(BOXES);
    // A change to one box takes back "all rows that match", and leaves the boxes of this page as they look.
    if (this.#isAll) this.#clearTicks();
    if (changed.matches(ALL)) this.#isAll = changed.checked;
    if (changed.matches('.baton-grid-all')) for (const box of boxes) box.checked = changed.checked;
    for (const { checked, value } of boxes) this.#ticks[checked ? 'add' : 'delete'](value);
    this.#showTicks();
  }

  #clearTicks() {
    this.#ticks.clear();
    this.#isAll = false;
  }

  #showTicks() {
    const [[page], [all], boxes] = [this.#inputs('.baton-grid-all'), this.#inputs(ALL), this.#inputs(BOXES)];
    // A larger page may have room for all rows, and then has only their own boxes.
    if (this.#isAll && !all) for (const { value } of boxes) this.#ticks.add(value);
    this.#isAll &&= all !== undefined;
    if (all) all.checked = this.#isAll;
    for (const box of boxes) box.checked = this.#isAll || this.#ticks.has(box.value);
    const here = new Set(boxes.filter(({ checked }) => checked).map(({ value }) => value));
    if (page) page.checked = here.size > 0 && here.size === boxes.length;
    if (page) page.indeterminate = here.size > 0 && !page.checked;

    // A tool that acts at once posts the form, so the ticks of other pages need controls too.
    for (const old of this.#inputs('.baton-grid-selection > input')) old.remove();
    for (const value of this.#isAll ? [] : [...this.#ticks].filter((id) => !here.has(id))) {
      const input = Object.assign(document.createElement('input'), { type: 'hidden', name: SELECTED, value });
      input.setAttribute('form', this.dataset.form ?? '');
      this.querySelector('.baton-grid-selection')?.append(input);
    }
    const { size } = this.#ticks;
    const count = size > 0 ? this.dataset.selected?.replace('{count}', String(size)) : '';
    this.#say((this.#isAll ? all?.dataset.selected : count) ?? '');
  }

  /** @param {string} text */
  #say(text) {
    this.querySelector('.baton-grid-selection [aria-live]')?.replaceChildren(text);
  }

  /** @param {number} delay */
  #apply(delay) {
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => {
      const url = new URL(this.dataset.url ?? '', location.href);
      url.searchParams.delete(`${this.dataset.prefix}page`);
      for (const { name, value } of this.#inputs(CONTROLS)) {
        if (value === '') url.searchParams.delete(name);
        else url.searchParams.set(name, value);
      }
      void this.#show(url);
    }, delay);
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
    if (fresh === SIGNED_OUT) {
      this.#remember(url.searchParams);
      dispatchEvent(new Event('baton:signed-out'));
      return;
    }
    if (!fresh) {
      this.querySelector('.baton-grid-foot p')?.replaceChildren(this.dataset.failed ?? '');
      return;
    }
    for (const part of [...REPLACED, '[data-control=clear]']) {
      const [old, next] = [this.querySelector(part), fresh.querySelector(part)];
      if (!old || !next) continue;
      old.replaceChildren(...next.childNodes);
      old.toggleAttribute('hidden', next.hasAttribute('hidden'));
    }
    this.#showFilters(fresh);
    // Ticks outlast paging and sorting. After another search or filter, they would be on rows that cannot be seen.
    if (control === undefined) this.#clearTicks();
    this.#showTicks();
    this.#remember(new URL(fresh.getAttribute('data-url') ?? '', location.href).searchParams);
    if (control === undefined) return;
    const links = [...this.querySelectorAll('a')].filter(({ dataset }) => dataset.control);
    const same = links.find(({ dataset }) => dataset.control === control);
    (same ?? links.find(({ ariaCurrent }) => ariaCurrent))?.focus({ preventScroll: true });
    // After Next at the foot of a long table, reading goes on at its head.
    if (this.getBoundingClientRect().top < 0) this.scrollIntoView();
  }

  /**
   * Adds and removes folded filters. The others stay as they are, since someone may be typing in one.
   * @param {Element} fresh
   */
  #showFilters(fresh) {
    const add = /** @type {HTMLSelectElement | null} */ (this.querySelector('.baton-grid-add'));
    if (!add) return;
    /** @param {Element} grid */
    const shown = (grid) =>
      new Map(
        [...grid.querySelectorAll('[data-filter]')].map((each) => [each.getAttribute('data-filter'), each]),
      );
    const [old, next] = [shown(this), shown(fresh)];
    for (const [index, filter] of old) {
      if (next.has(index)) continue;
      if (filter.contains(document.activeElement)) add.focus();
      filter.remove();
    }
    for (const [index, filter] of next) {
      if (old.has(index)) continue;
      add.before(filter);
      // A script that was parsed with the markup does not run.
      for (const { src } of filter.querySelectorAll('script')) void import(src);
      const control = filter.querySelector('input:not([type=hidden]), select:not(.baton-grid-match)');
      if (control instanceof HTMLElement) control.focus();
    }
    add.replaceChildren(...(fresh.querySelector('.baton-grid-add')?.childNodes ?? []));
    add.value = '';
  }

  /**
   * Puts the grid's state in the page's URL, for a reload or the Back button, and in all else on the page that
   * carries it: the links of other grids, and the action of the form around it.
   * @param {URLSearchParams} state
   */
  #remember(state) {
    const { prefix = '' } = this.dataset;
    /** @param {string} name */
    const isOwn = (name) => name.startsWith(prefix) && STATE.test(name.slice(prefix.length));
    /** @param {string} link */
    const updated = (link) => {
      const url = new URL(link, location.href);
      for (const name of [...url.searchParams.keys()].filter(isOwn)) url.searchParams.delete(name);
      for (const [name, value] of state) if (isOwn(name)) url.searchParams.set(name, value);
      return url;
    };
    const here = updated(location.href);
    for (const name of ['saved', 'grid-notice']) here.searchParams.delete(name);
    history.replaceState(history.state, '', here);

    const carriers = document.querySelectorAll('[data-keep], baton-grid, form[method=post]:has(baton-grid)');
    for (const element of carriers) {
      if (element !== this && this.contains(element)) continue;
      for (const name of ['href', 'formaction', 'action', 'data-url']) {
        // A field hides the member of its form that has its name.
        const link = Element.prototype.getAttribute.call(element, name);
        if (link !== null) Element.prototype.setAttribute.call(element, name, relative(updated(link)));
      }
    }
  }
}

/** @param {URL} url */
const relative = ({ origin, href }) => (origin === location.origin ? href.slice(origin.length) : href);

/**
 * @param {URL} url
 * @param {AbortSignal} signal
 */
async function fetchGrid(url, signal) {
  try {
    const response = await fetch(url, { signal, headers: { 'X-Requested-With': 'XMLHttpRequest' } });
    if (response.headers.get('WWW-Authenticate') === 'Session') return SIGNED_OUT;
    if (!response.ok || response.redirected) return null;
    return new DOMParser().parseFromString(await response.text(), 'text/html').querySelector('baton-grid');
  } catch {
    return null;
  }
}

if (!customElements.get('baton-grid')) customElements.define('baton-grid', BatonGrid);
