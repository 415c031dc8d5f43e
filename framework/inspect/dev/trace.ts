import { html, type Html } from '../../http/html.js';
import {
  noteLine,
  stageTitle,
  type Explanation,
  type Hint,
  type Note,
  type Stage,
} from '../explain/explanation.js';

const TONES = { '✓': 'good', '✗': 'bad', '?': 'doubt', '·': 'faint' };

/** The cause and the next steps. `linkTo` makes the link of a URL that is suggested. */
export function verdictOf(
  { outcome, hints }: Explanation,
  lead: string | null,
  linkTo: (url: string) => string,
): Html {
  const tone = outcome.type === 'unknown' ? 'doubt' : (outcome.status ?? 0) >= 400 ? 'bad' : 'good';
  const hint = ({ text, url }: Hint): Html =>
    url === null
      ? html`<p>${withCode(text)}</p>`
      : html`<p>Did you mean <a href="${linkTo(url)}">${url}</a>?</p>`;
  return html`<div class="card verdict ${tone}">
  <p><strong>${lead !== null && html`<span class="${tone}">${lead}:</span> `}${withCode(outcome.text)}</strong></p>
  ${hints.map(hint)}
</div>`;
}

const withCode = (text: string): unknown[] =>
  text.split(/`([^`]*)`/).map((piece, index) => (index % 2 === 1 ? html`<code>${piece}</code>` : piece));

export function traceOf({ stages }: Explanation): Html {
  return html`<ol class="card stages">${stages.map(stage)}</ol>`;
}

function stage(each: Stage): Html {
  const hasPath = each.type === 'router' || each.type === 'handler';
  return html`<li>
  <div class="title"><strong>${stageTitle(each)}</strong>${hasPath && html`<code class="faint">/${each.remaining}</code>`}</div>
  <ul>${each.notes.map(note)}</ul>
</li>`;
}

function note(each: Note): Html {
  const { mark, subject, detail, params = [], source } = noteLine(each);
  return html`<li class="note${mark === '·' && ' faint'}">
  <span class="${TONES[mark]}">${mark}</span>
  <span><code>${subject}</code>${source !== null && html`<small>${source}</small>`}</span>
  <span>${detail}${params.map((param) => html` <code class="param">${param}</code>`)}</span>
</li>`;
}
