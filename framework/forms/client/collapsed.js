// Loads a collapsed grid when it is first opened, and opens it again when the person comes back to the page.

/**
 * Where storage is refused, a grid is only not remembered.
 * @param {(storage: Storage) => unknown} use
 */
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

/**
 * @param {HTMLDetailsElement} details
 * @param {HTMLAnchorElement} link It stays if the grid cannot be loaded, and leads to a page that says why.
 */
async function load(details, link) {
  details.ariaBusy = 'true';
  try {
    const response = await fetch(link.href, { headers: { 'X-Requested-With': 'XMLHttpRequest' } });
    // Unlike a parsed document, this fragment runs the scripts that the grid and its pickers need.
    if (response.ok && !response.redirected)
      link.replaceWith(document.createRange().createContextualFragment(await response.text()));
  } catch {
    // The link is still there to try again.
  }
  details.ariaBusy = null;
}

for (const details of document.querySelectorAll('details.baton-collapsed')) {
  const link = details.querySelector('a');
  if (!(details instanceof HTMLDetailsElement) || link === null) continue;
  const key = `baton-open ${link.pathname}`;
  const toggled = () => {
    withStorage((storage) => (details.open ? storage.setItem(key, '1') : storage.removeItem(key)));
    if (details.open && link.isConnected && !details.ariaBusy) void load(details, link);
  };
  details.addEventListener('toggle', toggled);
  details.open ||= Boolean(withStorage((storage) => storage.getItem(key)));
  if (details.open) toggled();
}
