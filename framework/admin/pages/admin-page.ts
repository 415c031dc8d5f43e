import { BatonError } from '../../errors/baton-error.js';
import type { FormOptions } from '../../forms/index.js';
import type { Html, RequestHandler } from '../../index.js';

/** How a section of your own gets the admin's menu and look. */
export interface AdminPage {
  /** Spread these into the options of a `Form` or a `GridSection`. */
  formOptions: Required<Pick<FormOptions, 'layout' | 'assets'>> &
    Pick<FormOptions, 'translations' | 'locale'>;
  /** A whole page, with a heading. */
  render: (title: string, content: Html) => Promise<Html>;
}

export const PAGE = Symbol('page');

/**
 * The page of the admin that a handler is in.
 *
 * @example
 * index() {
 *   return adminPage(this).render('Reports', html`<p>All is well.</p>`);
 * }
 */
export function adminPage(handler: RequestHandler): AdminPage {
  for (let above: RequestHandler | null = handler; above !== null; above = above.parent)
    if (PAGE in above) return above[PAGE] as AdminPage;
  throw new BatonError(
    `${handler.constructor.name} is not inside an admin. List it in the option "sections" of admin().`,
  );
}
