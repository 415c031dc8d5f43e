/** Fields, buttons and messages. */
export const FIELD_STYLES = String.raw`
  .baton-form, .baton-form * { box-sizing: border-box; }
  .baton-form [hidden] { display: none !important; }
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
  .baton-form :is(input, select, textarea)[aria-invalid], baton-picker input:user-invalid:not(:focus), .baton-tree-box:has([aria-invalid]) {
    border-color: var(--baton-danger); box-shadow: 0 0 0 1px var(--baton-danger);
  }
  .baton-form [type='file'] { padding: 0.3125rem; border-style: dashed; }
  .baton-form ::file-selector-button {
    margin-inline-end: 0.75rem; padding: 0.125rem 0.75rem; color: inherit; font: inherit;
    background: var(--baton-shade); border: 1px solid var(--baton-line); border-radius: 4px;
  }
  .baton-checkbox { display: grid; grid-template-columns: auto 1fr; align-items: center; column-gap: 0.5rem; }
  .baton-form [type='checkbox'] { flex: none; width: 1.125rem; height: 1.125rem; margin: 0; accent-color: var(--baton-accent); }
  .baton-checkbox .baton-label { margin: 0; font-weight: 400; }
  .baton-checkbox p { grid-column: 2; margin: 0; }

  .baton-form ::placeholder { color: var(--baton-muted); opacity: 1; }
  .baton-form .baton-datetime { max-width: 17rem; }
  .baton-form .baton-datetime[step='0.001'] { max-width: 19rem; }
  .baton-zone { margin-inline-start: 0.5rem; color: var(--baton-muted); font-size: 0.875rem; }
  .baton-image {
    display: block; max-width: min(16rem, 100%); max-height: 12rem; margin-bottom: 0.5rem; object-fit: contain;
    background: var(--baton-shade); border: 1px solid var(--baton-line); border-radius: var(--baton-radius);
  }
  .baton-remove { display: flex; align-items: center; gap: 0.5rem; width: fit-content; margin: 0.5rem 0; }

  .baton-actions, .baton-step { display: flex; flex-wrap: wrap; gap: 0.75rem; margin-top: 1.5rem; }
  .baton-step .baton-actions { margin: 0; }
  .baton-actions button, .baton-form .baton-button {
    display: inline-flex; align-items: center; min-height: 2.5rem; padding: 0.25rem 1.125rem; color: var(--baton-text); font: inherit; font-weight: 600; text-decoration: none; white-space: nowrap;
    background: var(--baton-surface); border: 1px solid var(--baton-border); border-radius: var(--baton-radius); cursor: pointer;
  }
  .baton-actions button:first-child:not([data-confirm]), .baton-form .baton-primary { color: var(--baton-surface); background: var(--baton-accent); border-color: transparent; }
  .baton-form .baton-dangerous .baton-actions button:first-child { background: var(--baton-danger); }
  .baton-actions [data-confirm] { margin-inline-start: auto; color: var(--baton-danger); }
  .baton-actions button:hover, .baton-button:hover { box-shadow: inset 0 0 0 2rem color-mix(in srgb, currentColor 8%, transparent); }

  .baton-message, .baton-errors, .baton-warning {
    margin: 0 0 1.25rem; padding: 0.75rem 1rem; color: var(--baton-success); border-radius: var(--baton-radius); overflow-wrap: anywhere;
    background: color-mix(in srgb, currentColor 7%, var(--baton-surface)); border: 1px solid color-mix(in srgb, currentColor 35%, transparent);
  }
  .baton-message::before { content: '✓' / ''; margin-inline-end: 0.5rem; font-weight: 700; }
  .baton-warning { color: var(--baton-warning); }
  .baton-errors, .baton-errors a { color: var(--baton-danger); }
  .baton-form .baton-errors:focus { outline: none; }
  :is(.baton-errors, .baton-warning) p { margin: 0; font-weight: 600; }
  :is(.baton-errors, .baton-warning) ul { margin: 0.25rem 0 0; padding-inline-start: 1.25rem; }
  .baton-errors li a { display: inline-block; min-height: 1.5rem; vertical-align: top; }
  .baton-form > p:not([class]) { margin: 0 0 0.5rem; }
  .baton-list { margin: 0 0 1.25rem; padding-inline-start: 1.25rem; overflow-wrap: anywhere; }
  .baton-typed dd { margin: 0 0 1rem; white-space: pre-wrap; overflow-wrap: anywhere; }
  .baton-error { overflow-wrap: anywhere; }
`;
