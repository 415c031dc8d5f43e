import { html, type Html } from '../../../index.js';
import { attributes } from '../../markup/attributes.js';
import { SELECTED, withQuery } from '../../page/page-query.js';
import { TOKEN_FIELD } from '../../security/token.js';
import { packID } from '../row-keys.js';
import { SETTINGS, type GridTool } from '../tools/grid-tool.js';
import { controlsID, type View } from './view.js';

/** A tool that acts at once is a button that posts. Any other leads to the tool's own page. */
export function toolMarkup(view: View, tool: GridTool<object>, row?: { id: string; title: string }): Html {
  const settings = tool[SETTINGS];
  const isImmediate = settings.run !== undefined && settings.confirm === undefined && !settings.fields;
  const [path = ''] = tool.link(isImmediate ? 'toolForm' : null).split('?');
  const url = withQuery(path, view.query, row ? { [SELECTED]: packID(row.id) } : {});
  const shared = {
    class: 'baton-button',
    'aria-label': row && `${tool.label}: ${row.title}`,
    'data-tool': tool.name,
    'data-keep': true,
  };
  if (!isImmediate && tool.place !== 'selection')
    return html`<a ${attributes({ href: url, ...shared })}>${tool.label}</a>`;
  // The token is the button's value, so that the form's other buttons, which use GET, put none in a URL.
  const token = isImmediate ? view.token() : null;
  const own = attributes({
    ...shared,
    form: controlsID(view.grid),
    formaction: url,
    formmethod: isImmediate && 'post',
    formnovalidate: true,
    name: token && TOKEN_FIELD,
    value: token,
  });
  return html`<button ${own}>${tool.label}</button>`;
}
