/**
 * The default look. It is a string because only what `tsc` emits is published. Its rules are in a layer, so
 * any rule of the app's wins over them, and they touch only Baton's own classes and elements.
 */
export const STYLESHEET = String.raw`@layer baton {
  :root {
    --baton-accent: #2456c9;
    --baton-danger: #b42318;
    --baton-success: #17663a;
    --baton-text: #1b2330;
    --baton-muted: #5a6577;
    --baton-border: #8b95a5;
    --baton-line: #dfe3ea;
    --baton-surface: #fff;
    --baton-shade: #f4f6f9;
    --baton-radius: 6px;
  }

  .baton-page { background: var(--baton-shade); color: var(--baton-text); font: 1rem/1.5 system-ui, sans-serif; }
  .baton-page body { margin: 0; padding: clamp(0.5rem, 4vw, 2.5rem) clamp(0.5rem, 2vw, 1rem); }
  .baton-page main {
    max-width: 44rem; margin: auto; padding: clamp(1rem, 4vw, 2rem);
    background: var(--baton-surface); border: 1px solid var(--baton-line); border-radius: 10px;
  }
  .baton-title { margin: 0 0 1.25rem; font-size: 1.5rem; line-height: 1.25; overflow-wrap: anywhere; }
  .baton-trail ol { display: flex; flex-wrap: wrap; margin: 0 0 0.5rem; padding: 0; list-style: none; color: var(--baton-muted); font-size: 0.875rem; }
  .baton-trail li + li::before { content: '/' / ''; margin: 0 0.5rem; color: var(--baton-border); }
  :where(.baton-trail, .baton-form) a { color: var(--baton-accent); text-underline-offset: 0.15em; }

  .baton-form, .baton-form * { box-sizing: border-box; }
  .baton-form [hidden] { display: none; }
  .baton-form :focus-visible { outline: 2px solid var(--baton-accent); outline-offset: 1px; }
  .baton-field, .baton-composite { margin: 0 0 1.25rem; }
  .baton-label { display: block; width: fit-content; margin: 0 0 0.25rem; font-size: 0.9375rem; font-weight: 600; }
  h2.baton-label { margin: 1.75rem 0 0.5rem; font-size: 1.125rem; }
  .baton-required::after { content: ' *' / ''; color: var(--baton-danger); }
  .baton-description, .baton-error { margin: 0 0 0.375rem; color: var(--baton-muted); font-size: 0.875rem; }
  .baton-error { color: var(--baton-danger); font-weight: 600; }
  .baton-composite { min-width: 0; padding: 0.75rem 1rem 0; border: 1px solid var(--baton-line); border-radius: var(--baton-radius); }
  .baton-composite legend { padding: 0 0.375rem; font-weight: 600; }

  .baton-form :where(input:not([type='checkbox'], [type='radio']), select, textarea), .baton-tree-box {
    width: 100%; min-height: 2.5rem; padding: 0.4375rem 0.625rem; color: var(--baton-text); font: inherit;
    background: var(--baton-surface); border: 1px solid var(--baton-border); border-radius: var(--baton-radius);
  }
  .baton-form textarea { display: block; resize: vertical; }
  .baton-form .baton-short { max-width: 12rem; }
  .baton-form :is(input, select, textarea):is([readonly], :disabled), .baton-tree-box:has(> :disabled) {
    background: var(--baton-shade); border-color: var(--baton-line); color: var(--baton-muted);
  }
  .baton-form :is(input, select, textarea)[aria-invalid], .baton-tree-box:has([aria-invalid]) {
    border-color: var(--baton-danger); box-shadow: 0 0 0 1px var(--baton-danger);
  }
  .baton-form [type='file'] { padding: 0.3125rem; border-style: dashed; }
  .baton-form ::file-selector-button {
    margin-inline-end: 0.75rem; padding: 0.125rem 0.75rem; color: inherit; font: inherit;
    background: var(--baton-shade); border: 1px solid var(--baton-line); border-radius: 4px;
  }
  .baton-checkbox { display: grid; grid-template-columns: auto 1fr; align-items: center; column-gap: 0.5rem; }
  .baton-checkbox input { width: 1.125rem; height: 1.125rem; margin: 0; accent-color: var(--baton-accent); }
  .baton-checkbox .baton-label { margin: 0; font-weight: 400; }
  .baton-checkbox p { grid-column: 2; margin: 0; }

  .baton-actions { display: flex; flex-wrap: wrap; gap: 0.75rem; margin-top: 1.5rem; }
  .baton-actions button, .baton-form .baton-button {
    padding: 0.4375rem 1.125rem; color: var(--baton-text); font: inherit; font-weight: 600; text-decoration: none; white-space: nowrap;
    background: var(--baton-surface); border: 1px solid var(--baton-border); border-radius: var(--baton-radius); cursor: pointer;
  }
  .baton-actions button:first-child:not([data-confirm]) { color: #fff; background: var(--baton-accent); border-color: transparent; }
  .baton-actions [data-confirm] { margin-inline-start: auto; color: var(--baton-danger); }
  .baton-actions button:hover, .baton-button:hover { filter: brightness(0.94); }

  .baton-message, .baton-errors {
    margin: 0 0 1.25rem; padding: 0.75rem 1rem; color: var(--baton-success); border-radius: var(--baton-radius);
    background: color-mix(in srgb, currentColor 7%, var(--baton-surface)); border: 1px solid color-mix(in srgb, currentColor 35%, transparent);
  }
  .baton-errors, .baton-errors a { color: var(--baton-danger); }
  .baton-form .baton-errors:focus { outline: none; }
  .baton-errors p { margin: 0; font-weight: 600; }
  .baton-errors ul { margin: 0.25rem 0 0; padding-inline-start: 1.25rem; }

  baton-tree, baton-grid { display: block; }
  baton-tree ul { margin: 0; padding: 0; list-style: none; }
  .baton-tree-box { display: flex; align-items: start; gap: 0.5rem; padding: 0.3125rem; }
  .baton-tree-chosen { display: flex; flex-wrap: wrap; gap: 0.3125rem; }
  .baton-tree-chosen li {
    display: flex; align-items: center; min-height: 1.75rem; padding: 0 0.5rem; font-size: 0.9375rem; overflow-wrap: anywhere;
    background: color-mix(in srgb, var(--baton-accent) 11%, var(--baton-surface)); border-radius: 4px;
  }
  .baton-tree-box button { padding: 0; color: var(--baton-muted); font: inherit; background: none; border: 0; border-radius: 4px; cursor: pointer; }
  .baton-tree-chosen button { flex: none; width: 1.5rem; margin-inline: 0.125rem -0.375rem; }
  .baton-tree-chosen button::before { content: '×'; }
  .baton-tree-chosen button:hover { color: var(--baton-danger); }
  .baton-tree-box .baton-tree-toggle { display: flex; flex: 1 0 auto; align-items: center; justify-content: end; gap: 0.625rem; height: 1.75rem; padding: 0 0.5rem; }
  .baton-tree-box .baton-tree-toggle:disabled { visibility: hidden; }
  .baton-tree-toggle::after, [aria-expanded] > * > .baton-tree-arrow::before {
    content: ''; width: 0.4375rem; height: 0.4375rem; border: solid var(--baton-muted); border-width: 0 2px 2px 0; rotate: 45deg;
  }
  .baton-tree-toggle::after { translate: 0 -2px; }
  .baton-tree-toggle[aria-expanded='true']::after { rotate: 225deg; translate: 0 2px; }
  .baton-tree-panel {
    margin-top: 0.375rem; padding: 0.5rem; background: var(--baton-surface);
    border: 1px solid var(--baton-line); border-radius: var(--baton-radius); box-shadow: 0 4px 14px #1b233014;
  }
  .baton-tree-panel p { margin: 0; padding: 0.25rem 0.5rem; color: var(--baton-muted); }
  .baton-tree-panel p:empty { padding: 0; }
  baton-tree [role='tree'] { max-height: 18rem; margin-top: 0.375rem; overflow: auto; }
  baton-tree [role='group'] { padding-inline-start: 1.5rem; }
  .baton-tree-row { display: flex; align-items: center; border-radius: 4px; cursor: pointer; }
  .baton-tree-row:hover { background: var(--baton-shade); }
  .baton-form [role='treeitem']:focus-visible { outline: none; }
  :focus-visible > .baton-tree-row { outline: 2px solid var(--baton-accent); outline-offset: -2px; }
  .baton-tree-arrow { display: grid; flex: none; place-content: center; width: 1.75rem; height: 2rem; }
  [aria-expanded='false'] > * > .baton-tree-arrow::before { rotate: -45deg; }
  [aria-expanded='false'] > * > .baton-tree-arrow:dir(rtl)::before { rotate: 135deg; }
  [aria-busy] > .baton-tree-row, baton-grid[aria-busy] tbody { opacity: 0.6; }
  .baton-tree-title { display: flex; align-items: center; gap: 0.5rem; overflow-wrap: anywhere; }
  .baton-tree-title::before {
    content: ''; flex: none; width: 1rem; height: 1rem; color: #fff; font-size: 0.75rem; line-height: 1rem; text-align: center;
    border: 1px solid var(--baton-border); border-radius: 50%;
  }
  [data-multiple] .baton-tree-title::before { border-radius: 3px; }
  [aria-selected='true'] > * > .baton-tree-title::before { content: '✓'; background: var(--baton-accent); border-color: var(--baton-accent); }

  .baton-grid-bar { display: flex; gap: 0.75rem; margin-bottom: 0.625rem; }
  .baton-grid-bar:empty { display: none; }
  .baton-grid-bar > input { min-width: 0; max-width: 18rem; }
  .baton-grid-bar .baton-button { margin-inline-start: auto; }
  .baton-grid-rows { overflow-x: auto; border: 1px solid var(--baton-line); border-radius: var(--baton-radius); }
  baton-grid table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
  baton-grid :is(th, td) { padding: 0.5rem 0.75rem; text-align: start; }
  baton-grid th { color: var(--baton-muted); font-size: 0.875rem; white-space: nowrap; background: var(--baton-shade); }
  baton-grid td { border-top: 1px solid var(--baton-line); }
  baton-grid tbody tr:hover { background: var(--baton-shade); }
  baton-grid :is(th, td) a:not(:hover) { text-decoration: none; }
  baton-grid td:first-child a { font-weight: 600; }
  baton-grid th a:any-link { color: inherit; }
  baton-grid th a::after { content: '↕' / ''; display: inline-block; width: 1.25em; text-align: end; opacity: 0.5; }
  baton-grid th[aria-sort] { color: var(--baton-text); }
  baton-grid [aria-sort='ascending'] a::after { content: '↑' / ''; opacity: 1; }
  baton-grid [aria-sort='descending'] a::after { content: '↓' / ''; opacity: 1; }
  baton-grid .baton-grid-empty { padding: 1.5rem; color: var(--baton-muted); text-align: center; }
  .baton-grid-foot { display: flex; align-items: center; justify-content: space-between; margin-top: 0.5rem; color: var(--baton-muted); font-size: 0.875rem; }
  .baton-grid-foot p { margin: 0; }
  .baton-grid-foot nav { display: flex; gap: 0.375rem; }
  .baton-grid-foot nav > * { padding: 0.25rem 0.75rem; text-decoration: none; border: 1px solid var(--baton-line); border-radius: var(--baton-radius); }
  .baton-grid-foot nav span { opacity: 0.55; }
}
`;
