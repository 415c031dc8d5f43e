/** The tree fields and the relation picker. */
export const PICKER_STYLES = String.raw`
  baton-tree { display: block; }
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
    border: 1px solid var(--baton-line); border-radius: var(--baton-radius); box-shadow: var(--baton-shadow);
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
  [aria-busy] > .baton-tree-row { opacity: 0.6; }
  .baton-tree-title { display: flex; align-items: center; gap: 0.5rem; overflow-wrap: anywhere; }
  .baton-tree-title::before {
    content: ''; flex: none; width: 1rem; height: 1rem; color: var(--baton-surface); font-size: 0.75rem; line-height: 1rem; text-align: center;
    border: 1px solid var(--baton-border); border-radius: 50%;
  }
  [data-multiple] .baton-tree-title::before { border-radius: 3px; }
  [aria-selected='true'] > * > .baton-tree-title::before { content: '✓'; background: var(--baton-accent); border-color: var(--baton-accent); }

  .baton-relation { display: flex; gap: 0.5rem; }
  baton-picker { position: relative; display: block; flex: 1; min-width: 0; }
  baton-picker > input:not([readonly], :disabled) { padding-inline-end: 2rem; text-overflow: ellipsis; }
  baton-picker:has(> .baton-picker-panel)::after {
    content: ''; position: absolute; top: calc(50% - 0.3125rem); inset-inline-end: 0.75rem; width: 0.3125rem; height: 0.3125rem;
    border: solid var(--baton-text); border-width: 0 2px 2px 0; rotate: 45deg; pointer-events: none;
  }
  .baton-picker-panel {
    position: absolute; z-index: 2; top: calc(100% + 0.25rem); inset-inline: 0; padding: 0.25rem; background: var(--baton-surface);
    border: 1px solid var(--baton-line); border-radius: var(--baton-radius); box-shadow: var(--baton-shadow);
  }
  .baton-picker-panel ul { max-height: 17rem; margin: 0; padding: 0; overflow: auto; list-style: none; }
  .baton-picker-panel :is(li, p:not(:empty)) { padding: 0.375rem 0.5rem; border-radius: 4px; overflow-wrap: anywhere; }
  .baton-picker-panel p, .baton-picker-more { margin: 0; color: var(--baton-muted); }
  .baton-picker-panel li { cursor: pointer; }
  .baton-picker-panel li:hover { background: var(--baton-shade); }
  .baton-picker-panel [aria-selected='true'] { color: var(--baton-accent); font-weight: 600; }
  .baton-picker-panel li[data-active] { background: var(--baton-shade); outline: 2px solid var(--baton-accent); outline-offset: -2px; }
`;
