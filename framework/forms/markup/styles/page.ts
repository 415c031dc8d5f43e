/** Colours, whole pages and the menu. The dark colours apply wherever a page has a dark `color-scheme`. */
export const PAGE_STYLES = String.raw`
  :root {
    --baton-accent: light-dark(#2456c9, #8fb2ff);
    --baton-danger: light-dark(#b42318, #ff9c92);
    --baton-success: light-dark(#17663a, #74d69b);
    --baton-warning: light-dark(#7a4b00, #f2c572);
    --baton-text: light-dark(#1b2330, #e6eaf1);
    --baton-muted: light-dark(#566173, #a3adbe);
    --baton-border: light-dark(#8b95a5, #667185);
    --baton-line: light-dark(#dfe3ea, #2e3644);
    --baton-surface: light-dark(#fff, #161b24);
    --baton-shade: light-dark(#f4f6f9, #1e2530);
    --baton-shadow: 0 6px 20px light-dark(#1b233024, #0009);
    --baton-radius: 6px;
  }

  .baton-page { color-scheme: light dark; background: var(--baton-shade); color: var(--baton-text); font: 1rem/1.5 system-ui, sans-serif; }
  .baton-page body { margin: 0; padding: clamp(0.5rem, 4vw, 2.5rem) clamp(0.5rem, 2vw, 1rem); }
  .baton-page main {
    max-width: 44rem; margin: auto; padding: clamp(1rem, 4vw, 2rem);
    background: var(--baton-surface); border: 1px solid var(--baton-line); border-radius: 10px;
  }
  .baton-page main:focus { outline: none; }
  .baton-page .baton-wide main { max-width: 76rem; }
  .baton-title { margin: 0 0 1.25rem; font-size: 1.5rem; line-height: 1.25; letter-spacing: -0.01em; overflow-wrap: anywhere; }
  .baton-trail ol { display: flex; flex-wrap: wrap; margin: 0 0 0.5rem; padding: 0; list-style: none; color: var(--baton-muted); font-size: 0.875rem; }
  .baton-trail li { max-width: 100%; line-height: 1.5rem; overflow-wrap: anywhere; }
  .baton-trail li + li::before { content: '/' / ''; margin: 0 0.5rem; color: var(--baton-border); }
  :where(.baton-trail, .baton-form) a { color: var(--baton-accent); text-underline-offset: 0.15em; }
  .baton-unseen, .baton-skip:not(:focus) { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap; }

  .baton-page .baton-office { min-height: 100vh; padding: 0; font-size: 0.9375rem; background: var(--baton-surface); }
  .baton-page .baton-office main { box-sizing: border-box; width: 100%; max-width: 110rem; margin: 0; padding: 1.5rem clamp(0.75rem, 3vw, 2rem) 3rem; border: 0; }
  .baton-office :focus-visible { outline: 2px solid var(--baton-accent); outline-offset: 1px; }
  .baton-side { background: var(--baton-shade); border-bottom: 1px solid var(--baton-line); }
  .baton-side > div { box-sizing: border-box; display: flex; align-items: center; justify-content: space-between; gap: 0.5rem; height: 3.5rem; padding: 0 0.75rem; }
  .baton-side a { color: inherit; text-decoration: none; }
  .baton-skip:focus { position: absolute; z-index: 3; inset: 0.5rem auto auto 0.5rem; padding: 0.5rem 0.75rem; background: var(--baton-surface); border-radius: var(--baton-radius); }
  .baton-brand { overflow: hidden; font-size: 1.125rem; font-weight: 700; text-overflow: ellipsis; white-space: nowrap; }
  .baton-side [popovertarget] { padding: 0.375rem 0.875rem; color: inherit; font: inherit; font-weight: 600; background: var(--baton-surface); border: 1px solid var(--baton-border); border-radius: var(--baton-radius); }
  .baton-side nav {
    box-sizing: border-box; inset: 3.5rem 0 auto; width: auto; max-height: calc(100dvh - 3.5rem); margin: 0; padding: 0.5rem;
    color: inherit; background: var(--baton-shade); border: 0; box-shadow: var(--baton-shadow);
  }
  .baton-side ul { margin: 0 0 0.75rem; padding: 0; list-style: none; }
  .baton-menu-search { position: sticky; top: -0.75rem; padding: 0.5rem 0; background: var(--baton-shade); }
  .baton-menu-search input { box-sizing: border-box; width: 100%; padding: 0.375rem 0.6875rem; color: inherit; font: inherit; background: var(--baton-surface); border: 1px solid var(--baton-border); border-radius: var(--baton-radius); }
  .baton-menu-search ::placeholder { color: var(--baton-muted); }
  .baton-menu-group, .baton-menu-none { margin: 0; padding: 0 0.75rem; color: var(--baton-muted); font-size: 0.8125rem; font-weight: 600; overflow-wrap: anywhere; }
  .baton-menu-items:not(:has(li:not([hidden]))) { display: none; }
  .baton-side li a { scroll-margin-top: 3.5rem; display: block; padding: 0.4375rem 0.75rem; border-radius: var(--baton-radius); overflow-wrap: anywhere; }
  .baton-side li a:hover { background: var(--baton-line); }
  .baton-side li a[aria-current] { color: var(--baton-accent); font-weight: 600; background: color-mix(in srgb, var(--baton-accent) 11%, var(--baton-surface)); }
  .baton-person { padding: 0.75rem; border-top: 1px solid var(--baton-line); overflow-wrap: anywhere; }
  .baton-person p { margin: 0; color: var(--baton-muted); }
  .baton-person a { display: inline-block; padding-block: 0.25rem; color: var(--baton-accent); text-decoration: underline; }
  @media (width >= 48rem) {
    .baton-office { display: grid; grid-template-columns: 14rem minmax(0, 1fr); }
    .baton-side { border: 0; border-inline-end: 1px solid var(--baton-line); }
    .baton-side > div { position: sticky; top: 0; display: block; height: 100vh; padding: 0.75rem; overflow: auto; }
    .baton-brand { display: block; padding: 0.75rem; white-space: normal; overflow-wrap: anywhere; }
    .baton-side [popovertarget] { display: none; }
    .baton-side nav { position: static; display: block; max-height: none; padding: 0; overflow: visible; box-shadow: none; }
  }
  @media (width >= 64rem) {
    :is(.baton-office, .baton-wide) main > form.baton-form { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); column-gap: 1.5rem; }
    :is(.baton-office, .baton-wide) main > form > :is(:not(.baton-field), :has(baton-grid, textarea)) { grid-column: 1 / -1; }
    :is(.baton-office, .baton-wide) main > form > .baton-actions { margin-top: 0.25rem; }
    /* Notes go below the control, so that controls side by side stay level. */
    :is(.baton-office, .baton-wide) main > form > .baton-field:not(.baton-checkbox, :has(baton-grid)) { display: flex; flex-flow: wrap; align-content: start; align-items: center; }
    :is(.baton-office, .baton-wide) main > form > .baton-field > :is(label, p, div, baton-tree) { width: 100%; }
    :is(.baton-office, .baton-wide) main > form > .baton-field:not(.baton-checkbox) > :is(.baton-description, .baton-error) { order: 1; margin-block: 0.25rem 0; }
    :is(.baton-office, .baton-wide) main > form > .baton-field:has(baton-grid) > .baton-description { margin-block: 0 0.5rem; }
  }

  .baton-cards { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(14rem, 100%), 1fr)); gap: 0.75rem; margin: 0; padding: 0; list-style: none; }
  .baton-cards + h2 { margin-top: 2rem; }
  .baton-cards a {
    box-sizing: border-box; display: block; height: 100%; padding: 1rem 1.125rem; color: var(--baton-accent); font-weight: 600; text-decoration: none; overflow-wrap: anywhere;
    border: 1px solid var(--baton-line); border-radius: 10px;
  }
  .baton-cards a:hover { background: var(--baton-shade); border-color: var(--baton-accent); }
  .baton-cards small { display: block; color: var(--baton-muted); font-weight: 400; }
`;
