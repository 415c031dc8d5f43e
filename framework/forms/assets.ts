import { createHash } from 'node:crypto';
import { HTTPError } from '../http/http-error.js';
import type { HTTPRequest } from '../http/request.js';
import { HTTPResponse } from '../http/response.js';
import { CLIENT_SCRIPTS } from './client-scripts.js';
import type { Form } from './form.js';
import { STYLESHEET } from './markup/stylesheet.js';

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

/** The link names the content's version, so a browser may keep what it gets for ever. */
export function assetLink(form: Form, name: AssetName): string {
  // The owner's action runs on the way, and may need the form's query to find its record.
  const query = new URLSearchParams(form.link().split('?')[1]);
  query.append('v', load(name).version);
  return form.getRequestHandler().link('asset', { AssetName: name }, { query });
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
