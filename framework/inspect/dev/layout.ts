import { html, type Html } from '../../http/html.js';

export const TREE_PATH = '/_baton';

const STYLE = `
:root { color-scheme: light dark; --ink: #1c2330; --faint: #5d6778; --line: #dde1e8; --paper: #f6f7f9; --card: #fff;
  --good: #17743c; --bad: #b3261e; --doubt: #8a5a00; --link: #1a56c4 }
@media (prefers-color-scheme: dark) { :root { --ink: #e6e9ef; --faint: #9aa4b5; --line: #333b49; --paper: #14171d;
  --card: #1c212a; --good: #62d08c; --bad: #ff8a80; --doubt: #efc060; --link: #8ab4ff } }
* { box-sizing: border-box }
body { font: 1rem/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); max-width: 64rem;
  margin: 0 auto; padding: 1.5rem 1rem 4rem; overflow-wrap: anywhere }
header { display: flex; flex-wrap: wrap; gap: 0 1rem; justify-content: space-between; font-size: .875rem; color: var(--faint) }
h1 { font-size: 1.75rem; margin: 1.5rem 0 .25rem }
h2 { font-size: 1rem; margin: 2rem 0 .5rem }
p { margin: .5rem 0 }
a { color: var(--link) }
code { font: .875rem/1.7 ui-monospace, Menlo, Consolas, monospace }
ol, ul { list-style: none; margin: 0; padding: 0 }
small, .faint { color: var(--faint) }
.good { color: var(--good) } .bad { color: var(--bad) } .doubt { color: var(--doubt) }
.card { background: var(--card); border: 1px solid var(--line); border-radius: .5rem; padding: .75rem 1rem; margin: 1rem 0 }
h2 + .card { margin-top: 0 }
.verdict { border-left: .25rem solid }
.verdict p { color: var(--ink) }
.stages > li + li { border-top: 1px solid var(--line); margin-top: .5rem; padding-top: .5rem }
.title { display: flex; flex-wrap: wrap; gap: 0 1rem; justify-content: space-between }
.note { display: grid; grid-template-columns: 1.25rem minmax(0, 2fr) minmax(0, 3fr); gap: 0 .5rem; align-items: baseline }
.note small { display: block }
.param { display: inline-block; background: var(--paper); border: 1px solid var(--line); border-radius: .25rem;
  padding: 0 .3rem; line-height: 1.4 }
form { display: flex; flex-wrap: wrap; gap: .5rem; margin: 1rem 0 .5rem }
input, select, button { font: inherit; color: inherit; background: var(--card); border: 1px solid var(--faint);
  border-radius: .375rem; padding: .375rem .75rem }
input { flex: 1 1 12rem; font-family: ui-monospace, Menlo, Consolas, monospace }
button { background: var(--link); border-color: var(--link); color: var(--card); cursor: pointer }
.tree ul { margin-left: .3rem; padding-left: 1rem; border-left: 1px solid var(--line) }
.tree > li + li { border-top: 1px solid var(--line); margin-top: .25rem; padding-top: .25rem }
.tree summary { cursor: pointer }
.tree .leaf, .tree summary { padding: .1rem 0 }
.tree .leaf > *, .tree summary > * { margin-right: .5rem }
.tree code { margin-right: .5rem }
.tree a { text-decoration: none } .tree a:hover { text-decoration: underline } .tree a span { color: var(--ink) }
.tag { font-size: .75rem; font-weight: 600; border: 1px solid; border-radius: .25rem; padding: 0 .3rem; white-space: nowrap }
@media (max-width: 40rem) { .note { grid-template-columns: 1.25rem minmax(0, 1fr) } .note > :last-child { grid-column: 2 } }
`;

export function layout(title: string, basePath: string, body: Html): Html {
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${html.raw(STYLE)}</style>
<header>
  <span>Baton shows this page only in the <code>dev</code> environment.</span>
  <a href="${basePath + TREE_PATH}">All URLs</a>
</header>
<main>${body}</main>
</html>
`;
}

const VERBS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];

export function tryBox(basePath: string, method: string, url: string): Html {
  const options = [...new Set([...VERBS, method])].map(
    (verb) => html`<option${verb === method && ' selected'}>${verb}</option>`,
  );
  return html`<form action="${basePath + TREE_PATH}">
  <select name="method" aria-label="Method">${options}</select>
  <input name="url" aria-label="URL" value="${url}" placeholder="${basePath}/path/to/try" required spellcheck="false" autocapitalize="off">
  <button>Explain</button>
</form>`;
}
