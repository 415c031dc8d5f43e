import { Action, Param, RequestHandler, type HTTPRequest } from 'koa-baton';
import { isSignedIn } from '../admin/session.js';
import type { Club } from '../club/club.js';

export class Download extends RequestHandler {
  constructor(private readonly club: Club) {
    super();
  }

  /** Members have no accounts here, so only the admin can open a file that is meant for some groups. */
  @Action('GET /')
  async index(@Param('ID', Number) id: number, request: HTTPRequest): Promise<Buffer> {
    const file = await this.club.files.find(id);
    if (!file || (file.viewers.length > 0 && !(await isSignedIn(this.club.account, request))))
      this.httpError(404, 'There is no such document.');

    const { ctx } = request;
    ctx.attachment(file.name, { fallback: file.name.replace(/[^ -~]/g, '_') });
    // An upload is never shown or run as a part of this site, whatever its name claims.
    ctx.type = 'application/octet-stream';
    ctx.set({ 'x-content-type-options': 'nosniff', 'cache-control': 'private, no-cache' });
    return this.club.files.contentOf(file);
  }
}
