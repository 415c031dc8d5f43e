import { html, type Html } from '../../http/html.js';
import { outcomeTitle } from '../explain/explain.js';
import type { Explanation } from '../explain/explanation.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import { exampleOf } from '../endpoints/examples.js';
import { outline, type Branch } from '../format/outline.js';
import { layout, TREE_PATH, tryBox } from './layout.js';
import { traceOf, verdictOf } from './trace.js';

export interface TreeView {
  endpoints: readonly Endpoint[];
  /** Of classes that could not be read. */
  mistakes: readonly string[];
  basePath: string;
  /** What was typed into the box, and what came of it. */
  url: string;
  method: string;
  explanation: Explanation | null;
}

/** Deeper branches start folded, so that a form's endpoints do not bury the site's. */
const OPEN_DEPTH = 2;

export function treePage({ endpoints, mistakes, basePath, url, method, explanation }: TreeView): Html {
  const linkTo = (tried: string, verb = method): string =>
    `${basePath}${TREE_PATH}?${String(new URLSearchParams({ method: verb, url: tried }))}`;

  const branch = (
    { path, verbs, target, ending, guard, notes, endpoint, children }: Branch,
    depth: number,
  ): Html => {
    const example = endpoint && exampleOf(endpoint, basePath);
    const label = html`<code>${path}</code> <span>${target}</span>`;
    const shown =
      example === null
        ? html`<span>${label}</span>`
        : html`<a href="${linkTo(example.url, example.method)}">${label}</a>`;
    const line = html`${verbs !== null && html`<span class="tag good">${verbs}</span>`}${shown}
${ending !== '' && html`<span class="faint">${ending}</span>`}
${guard !== null && html`<span class="tag doubt">guard ${guard}</span>`}<small>${notes.join(' · ')}</small>`;
    if (children.length === 0) return html`<li class="leaf">${line}</li>`;
    const below = children.map((child) => branch(child, depth + 1));
    return html`<li><details${depth < OPEN_DEPTH && ' open'}><summary>${line}</summary><ul>${below}</ul></details></li>`;
  };

  const assumptions = explanation?.assumptions.join('; ') ?? '';
  const hasUndeclared = endpoints.some(({ ending }) => ending.type === 'undeclared');
  return layout(
    'URLs',
    basePath,
    html`<h1>URLs</h1>
${tryBox(basePath, method, url)}
<p><small>This runs no action.${assumptions !== '' && ` It assumes that ${assumptions}.`}</small></p>
${explanation && [verdictOf(explanation, outcomeTitle(explanation.outcome), linkTo), traceOf(explanation)]}
${mistakes.map((mistake) => html`<div class="card verdict bad"><p>${mistake}</p></div>`)}
<h2>${endpoints.length} ${endpoints.length === 1 ? 'URL' : 'URLs'}, in the order tried</h2>
${endpoints.length > 0 && html`<ul class="card tree">${outline(endpoints).map((each) => branch(each, 0))}</ul>`}
${hasUndeclared && html`<p><small>? The action does not declare what it <code>returns</code>, so any URLs below it are unknown.</small></p>`}`,
  );
}
