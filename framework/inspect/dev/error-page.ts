import { html, type Html } from '../../http/html.js';
import { titleOf } from '../../http/http-error.js';
import { outcomeTitle } from '../explain/explain.js';
import type { Explanation } from '../explain/explanation.js';
import { layout, tryBox } from './layout.js';
import { traceOf, verdictOf } from './trace.js';

/** A 403, 404 or 405, with the way that led to it. `message` is the error's own. */
export function errorPage(explanation: Explanation, message: string, basePath: string): Html {
  const { method, url, outcome } = explanation;
  const title = outcomeTitle(outcome);
  return layout(
    title,
    basePath,
    html`<h1>${title}</h1>
<p><code>${method} ${url}</code></p>
${message !== titleOf(outcome.status ?? 0) && html`<p>${message}</p>`}
${verdictOf(explanation, null, String)}
${explanation.stages.length > 0 && html`<h2>The way it took</h2>${traceOf(explanation)}`}
<h2>Try another URL</h2>
${tryBox(basePath, method, url)}`,
  );
}
