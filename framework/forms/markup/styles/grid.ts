/** Grids. */
export const GRID_STYLES = String.raw`
  baton-grid { display: block; scroll-margin-top: 0.75rem; }
  .baton-collapsed { border-top: 1px solid var(--baton-line); }
  .baton-collapsed > summary { padding: 0.5rem 0; font-weight: 600; cursor: pointer; }
  .baton-collapsed[open] { padding-bottom: 1rem; }
  .baton-collapsed[aria-busy] > a { opacity: 0.5; }
  .baton-grid-bar, .baton-grid-tools, .baton-grid-actions { display: flex; flex-wrap: wrap; gap: 0.5rem; }
  .baton-grid-bar { margin-bottom: 0.75rem; }
  .baton-grid-bar:not(:has(input, a, button)) { display: none; }
  .baton-form .baton-grid-bar > input { flex: 1 1 10rem; width: auto; min-width: 0; max-width: 22rem; }
  .baton-grid-tools { margin-inline-start: auto; }
  .baton-form .baton-grid-tools > .baton-button { padding-inline: 0.875rem; }

  .baton-grid-filters { margin-bottom: 0.75rem; font-size: 0.875rem; }
  .baton-grid-filters summary { width: fit-content; padding: 0.25rem 0; font-weight: 600; cursor: pointer; }
  .baton-grid-filters > div { display: flex; flex-wrap: wrap; align-items: end; gap: 0.5rem 0.75rem; }
  .baton-grid-filters > div > a { padding: 0.4375rem 0; }
  .baton-grid-filter { flex: 1 1 9rem; min-width: 0; margin: 0; padding: 0; border: 0; }
  .baton-grid-head { display: flex; flex: 0 0 100%; align-items: center; gap: 0.25rem; min-width: 0; height: 1.5rem; color: var(--baton-muted); font-size: 0.8125rem; }
  .baton-grid-head > :first-child { overflow: hidden; font-weight: 600; text-overflow: ellipsis; white-space: nowrap; }
  .baton-form .baton-grid-filters :is(input, select) { min-width: 0; height: 2.25rem; min-height: 0; padding-block: 0; }
  .baton-form .baton-grid-filters .baton-grid-match { flex: none; width: auto; height: 1.5rem; padding-inline: 0.125rem; color: inherit; background: var(--baton-surface); border: 0; field-sizing: content; }
  .baton-grid-filter:has(.baton-grid-match > :is([value='empty'], [value='filled']):checked) > :not(.baton-grid-head) { visibility: hidden; }
  .baton-form .baton-grid-filters .baton-grid-add { width: 8rem; border-style: dashed; }
  .baton-grid-range { display: flex; flex-basis: 12rem; flex-wrap: wrap; align-items: center; gap: 0 0.25rem; }
  .baton-form .baton-grid-range > input { flex: 1 1 0; width: 0; }
  .baton-grid-range:has([type='date']) { flex-basis: 18.5rem; }
  @media (width >= 48rem) {
    .baton-grid-filters[open] summary { display: none; }
    .baton-grid-filter { flex: 0 1 12rem; }
  }

  .baton-grid-rows { position: relative; overflow-x: auto; border: 1px solid var(--baton-line); border-radius: var(--baton-radius); }
  /* The edge fades while more columns lie beyond it. */
  @keyframes baton-more { 0%, 97% { mask-image: linear-gradient(to left, #0002, #000 4rem); } 100% { mask-image: none; } }
  @supports (animation-timeline: scroll()) {
    .baton-grid-rows:dir(ltr) { animation: baton-more linear both; animation-timeline: scroll(self x); }
  }
  .baton-office baton-grid table { font-size: 0.875rem; }
  baton-grid[aria-busy] tbody { opacity: 0.6; transition: opacity 0.1s 0.15s; }
  baton-grid table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
  baton-grid :is(th, td) { padding: 0.5rem 0.75rem; text-align: start; white-space: nowrap; }
  baton-grid th { color: var(--baton-muted); font-size: 0.875rem; background: var(--baton-shade); }
  baton-grid td { border-top: 1px solid var(--baton-line); }
  baton-grid td.baton-long { min-width: 11.5rem; white-space: normal; overflow-wrap: anywhere; }
  baton-grid .baton-end { text-align: end; }
  baton-grid .baton-end + * { padding-inline-start: 1.25rem; }
  baton-grid .baton-center { text-align: center; }
  baton-grid tbody tr { background: var(--baton-surface); }
  @media (width >= 48rem) {
    baton-grid :is(th, td):first-child { position: sticky; inset-inline-start: 0; }
    baton-grid td:first-child { background: inherit; }
  }
  baton-grid tbody tr:hover { background: var(--baton-shade); }
  baton-grid tbody tr:has(.baton-grid-pick > :checked) { background: color-mix(in srgb, var(--baton-accent) 9%, var(--baton-surface)); }
  baton-grid :is(th, td) a:not(:hover) { text-decoration: none; }
  baton-grid td:first-child a { font-weight: 600; }
  baton-grid th a:any-link { color: inherit; }
  baton-grid th a::after { content: '↕' / ''; display: inline-block; width: 1em; text-align: end; opacity: 0.45; }
  baton-grid th.baton-end:not(:last-child) a::after { margin-inline-end: -1em; }
  baton-grid th[aria-sort] { color: var(--baton-text); }
  baton-grid [aria-sort='ascending'] a::after { content: '↑' / ''; opacity: 1; }
  baton-grid [aria-sort='descending'] a::after { content: '↓' / ''; opacity: 1; }
  baton-grid .baton-grid-empty { padding: 1.5rem; color: var(--baton-muted); text-align: center; white-space: normal; }
  .baton-grid-failed { color: var(--baton-danger); font-style: italic; }
  .baton-grid-pick { display: flex; align-items: center; gap: 0.75rem; }
  .baton-grid-pick a { display: inline-block; min-width: 1.5rem; min-height: 1.5rem; line-height: 1.5rem; vertical-align: top; }
  baton-grid:not(:defined) .baton-grid-all { visibility: hidden; }
  baton-grid .baton-grid-row-tools { width: 1%; padding-block: 0; }
  .baton-form .baton-grid-row-tools .baton-button { min-height: 1.75rem; margin-inline-start: 0.375rem; padding: 0 0.625rem; font-size: 0.875rem; font-weight: 500; border-color: var(--baton-line); }

  .baton-changes { margin: 0 0 1rem; padding: 0; list-style: none; font-size: 0.875rem; overflow-wrap: anywhere; }
  .baton-changes li { display: flex; flex-wrap: wrap; gap: 0 1rem; padding: 0.5rem 0; border-top: 1px solid var(--baton-line); }
  .baton-changes b { flex: 0 0 16rem; max-width: 100%; font-weight: 600; }
  .baton-changes div { flex: 1 1 20rem; }
  .baton-changes p { margin: 0; white-space: pre-wrap; }
  .baton-changes span { margin-inline-end: 0.25rem; color: var(--baton-muted); }
  .baton-changes del { color: var(--baton-danger); }
  .baton-changes ins { color: var(--baton-success); text-decoration: none; }

  .baton-grid-selection {
    position: sticky; z-index: 1; bottom: 0.75rem; display: none; flex-wrap: wrap; align-items: center; gap: 0.5rem 1rem; margin-top: 0.5rem; padding: 0.5rem 0.75rem;
    font-weight: 600; background: var(--baton-surface); border: 1px solid var(--baton-accent); border-radius: var(--baton-radius); box-shadow: var(--baton-shadow);
  }
  baton-grid:has(tbody .baton-grid-pick > :checked, .baton-grid-beyond :checked, .baton-grid-selection > input) .baton-grid-selection { display: flex; }
  .baton-grid-beyond { display: contents; font-weight: 400; }
  .baton-grid-beyond label { display: flex; align-items: center; gap: 0.5rem; min-height: 1.5rem; }
  .baton-grid-none { min-height: 1.5rem; padding: 0; color: var(--baton-accent); font: inherit; text-decoration: underline; background: none; border: 0; cursor: pointer; }
  baton-grid:not(:defined) .baton-grid-none { display: none; }
  baton-grid :is(th, td) :is(a, input, button) { scroll-margin: 0 4rem 5rem 16rem; }
  @media (width < 48rem) {
    baton-grid :is(th, td) :is(a, input, button) { scroll-margin-bottom: 12rem; }
  }
  .baton-form .baton-grid-selection .baton-button { min-height: 2.125rem; padding-inline: 0.75rem; }
  .baton-form .baton-button[data-tool='delete'] { color: var(--baton-danger); }

  .baton-grid-foot { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 0.5rem 1rem; margin-top: 0.625rem; color: var(--baton-muted); font-size: 0.875rem; }
  .baton-grid-foot p { margin: 0; }
  .baton-grid-sizes:not([hidden]) { display: flex; flex-wrap: wrap; align-items: center; }
  .baton-grid-sizes span { margin-inline-end: 0.25rem; }
  .baton-grid-sizes a { min-width: 2rem; padding: 0.3125rem 0.375rem; text-align: center; text-decoration: none; border-radius: var(--baton-radius); }
  .baton-grid-sizes a:is(:hover, [aria-current]) { color: var(--baton-text); font-weight: 600; background: var(--baton-shade); }
  .baton-grid-foot nav { display: flex; flex-wrap: wrap; gap: 0.125rem; }
  .baton-grid-foot nav > * { min-width: 2rem; padding: 0.3125rem 0.5rem; text-align: center; text-decoration: none; border-radius: var(--baton-radius); }
  .baton-grid-foot nav a:hover { background: var(--baton-shade); }
  .baton-grid-foot nav a[aria-current] { color: var(--baton-surface); font-weight: 600; background: var(--baton-accent); }
  .baton-grid-foot nav [aria-hidden] { min-width: 0; padding-inline: 0.125rem; }
  @media (width < 30rem) {
    .baton-grid-foot nav > :not(.baton-grid-step, [aria-current]) { display: none; }
  }
  .baton-row-links { margin: 0 0 1rem; }
  .baton-row-links a + a { margin-inline-start: 1rem; }
  .baton-chosen > .baton-checkbox { margin-bottom: 0.75rem; }
  .baton-chosen > :last-child { max-width: 32rem; margin-inline-start: 1.75rem; }
  .baton-chosen:not(:has(> :first-child :checked, .baton-error)) > :last-child { display: none; }
  .baton-entry { min-width: 5.5rem; white-space: normal; overflow-wrap: anywhere; }
  .baton-entry ul { margin: 0; padding: 0; list-style: none; }
  .baton-entry summary { cursor: pointer; }
  .baton-entry ins { text-decoration: none; font-weight: 600; }
`;
