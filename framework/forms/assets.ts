import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { HTTPError } from '../http/http-error.js';
import type { HTTPRequest } from '../http/request.js';
import { HTTPResponse } from '../http/response.js';
import type { Form } from './form.js';
import { STYLESHEET } from './markup/stylesheet.js';

const NAMES = ['forms.css', 'form.js', 'tree.js', 'grid.js'] as const;
type AssetName = (typeof NAMES)[number];

const loaded = new Map<AssetName, { content: string; version: string }>();

function load(name: AssetName): { content: string; version: string } {
  let asset = loaded.get(name);
  if (asset === undefined) {
    const content =
      name === 'forms.css' ? STYLESHEET : readFileSync(new URL(`client/${name}`, import.meta.url), 'utf8');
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
  const name = NAMES.find((each) => each === wanted);
  if (name === undefined) throw new HTTPError(404);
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
