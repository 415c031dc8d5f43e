import { createHash } from 'node:crypto';
import {
  HTTPError,
  HTTPResponse,
  RequestHandler,
  type AllowedActions,
  type HTTPRequest,
  type Returns,
  type UrlHandlers,
} from '../index.js';
import { CLIENT_SCRIPTS } from './client-scripts.js';
import { FormField, IS_ATTACHED } from './fields/form-field.js';
import type { Form } from './form.js';
import { STYLESHEET } from './markup/stylesheet.js';
import { formAbove } from './page/page-query.js';

type AssetName = 'forms.css' | `${string}.js`;

const CONTENTS = new Map([['forms.css', STYLESHEET], ...Object.entries(CLIENT_SCRIPTS)]);

const loaded = new Map<string, { content: string; version: string }>();

function load(name: string): { content: string; version: string } {
  let asset = loaded.get(name);
  if (asset === undefined) {
    const content = CONTENTS.get(name);
    if (content === undefined) throw new HTTPError(404);
    asset = { content, version: createHash('sha256').update(content).digest('hex').slice(0, 12) };
    loaded.set(name, asset);
  }
  return asset;
}

/**
 * The link names the content's version, so a browser may keep what it gets for ever. It leads to the outermost
 * form, so that the pages of all records share it and no record is loaded on the way.
 */
export function assetLink(inner: Form, name: AssetName): string {
  const { version } = load(name);
  let form = inner;
  for (let outer; form.options.assets === undefined && (outer = formAround(form)) !== null;) form = outer;
  if (form.options.assets !== undefined)
    return `${form.options.assets.replace(/\/$/, '')}/${name}?v=${version}`;
  // The owner's action runs on the way, and may need the query that its params make to find its record.
  const query = new URLSearchParams(form.owner.link(form.name, form.options.params).split('?')[1]);
  query.append('v', version);
  return form.getRequestHandler().link('asset', { AssetName: name }, { query });
}

/** The form of the nearest field or page above this form. */
function formAround({ owner }: Form): Form | null {
  for (let handler: RequestHandler | null = owner; handler !== null; handler = handler.parent) {
    const form = handler instanceof FormField && handler[IS_ATTACHED] ? handler.form : formAbove(handler);
    if (form !== null) return form;
  }
  return null;
}

/**
 * Serves the stylesheet and the scripts of forms from one URL. Name that URL in a form's option `assets`.
 *
 * @example
 * new Director({ rules: { 'static/forms': FormAssets } });
 */
export class FormAssets extends RequestHandler {
  static override url_handlers: UrlHandlers = { 'GET $AssetName!': 'asset' };
  static override allowed_actions: AllowedActions = ['asset'];
  static override returns: Readonly<Record<string, Returns>> = { asset: 'response' };

  asset(request: HTTPRequest): HTTPResponse {
    return assetResponse(request.latestParam('AssetName'), request);
  }
}

export function assetResponse(wanted: string | null, request: HTTPRequest): HTTPResponse {
  const name = wanted ?? '';
  const { content, version } = load(name);
  const headers = {
    etag: `"${version}"`,
    // Private, since the URL lies behind the form's guards, and middleware may add a cookie.
    'cache-control':
      request.getVar('v') === version ? 'private, max-age=31536000, immutable' : 'private, no-cache',
    'content-type': `text/${name.endsWith('.css') ? 'css' : 'javascript'}; charset=utf-8`,
    'x-content-type-options': 'nosniff',
  };
  const isFresh = request.getHeader('if-none-match')?.includes(headers.etag) === true;
  return new HTTPResponse(isFresh ? null : content, isFresh ? 304 : 200, headers);
}
