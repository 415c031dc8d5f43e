import { closeSync, statSync } from 'node:fs';
import { BatonError, describe } from '../errors/baton-error.js';
import { checkOptionNames } from '../errors/options.js';
import { openBelow } from '../http/files/open.js';
import { folderOf, respondWithFile } from '../http/files/send-file.js';
import { HTTPError } from '../http/http-error.js';
import type { HTTPRequest } from '../http/request.js';
import { HTTPResponse } from '../http/response.js';
import { queryOf } from '../pattern/path.js';
import { RequestHandler } from './request-handler.js';

export interface StaticFilesOptions {
  /** `public, no-cache` by default: any cache may keep a file, and asks before each use. */
  cacheControl?: string;
  /** The file that a folder's URL gives: `index.html` by default, or false for none. */
  index?: string | false;
}

/**
 * A handler class that serves the files of a folder. No URL leaves the folder or reaches a dotfile.
 *
 * @example
 * new Director({ rules: { assets: staticFiles('public') } });
 */
export function staticFiles(
  folder: string | URL,
  options: StaticFilesOptions = {},
): new () => RequestHandler {
  checkOptionNames('staticFiles()', options, ['cacheControl', 'index']);
  const { cacheControl = 'public, no-cache', index = 'index.html' } = options;
  if (typeof cacheControl !== 'string' || !/^[ -~]+$/.test(cacheControl))
    throw new BatonError(
      `staticFiles(): "cacheControl" is a header such as "max-age=60", not ${describe(cacheControl)}.`,
    );
  if (index !== false && (typeof index !== 'string' || !/^[^./\\][^/\\]*$/.test(index)))
    throw new BatonError(`staticFiles(): "index" is the name of a file or false, not ${describe(index)}.`);
  const root = folderOf(folder, 'staticFiles()');
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory())
    throw new BatonError(`staticFiles(): there is no folder ${root}.`);

  return class StaticFiles extends RequestHandler {
    static override url_handlers = { 'GET $*': 'index' };
    static override returns = { index: 'response' };

    async index(request: HTTPRequest): Promise<HTTPResponse> {
      const names = request.routing.path.segments.slice(request.routing.position);
      let file = await openBelow(root, names);
      // The rule `assets` also matches `/assets.json`, which names no folder.
      if (file === 'folder' && index !== false && (names.length > 0 || request.getExtension() === null)) {
        names.push(index);
        file = await openBelow(root, names);
        if (file !== null && file !== 'folder' && lacksSlash(request)) {
          closeSync(file.descriptor);
          return redirectToFolder(request);
        }
      }
      if (file === null || file === 'folder') throw new HTTPError(404);
      return respondWithFile(file, names.at(-1) ?? '', cacheControl, request);
    }
  };
}

/** Without the slash, the relative links of a folder's page would start one folder too high. */
const lacksSlash = ({ url, isForwarded }: HTTPRequest): boolean =>
  !isForwarded && !/^[^?]*\/(\?|$)/.test(url);

function redirectToFolder({ basePath, routing, url }: HTTPRequest): HTTPResponse {
  const query = queryOf(url);
  return new HTTPResponse().redirect(
    `${basePath}/${routing.path.raw.join('/')}/${query && '?'}${query}`,
    301,
  );
}
