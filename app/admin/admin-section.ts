import { RequestHandler, type Html } from 'koa-baton';
import type { Club } from '../club/club.js';

export type AdminLayout = (content: Html, page: { title: string }) => Promise<Html>;

/** A part of the admin. It knows neither its URL nor who may enter: both are up to whoever mounts it. */
export abstract class AdminSection extends RequestHandler {
  constructor(
    protected readonly club: Club,
    protected readonly layout: AdminLayout,
  ) {
    super();
  }
}
