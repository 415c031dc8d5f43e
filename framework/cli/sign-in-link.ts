import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { RequestHandler, type HandlerClass } from '../handlers/request-handler.js';
import { HTTPError } from '../http/http-error.js';
import type { HTTPRequest } from '../http/request.js';
import type { HTTPResponse } from '../http/response.js';

const digest = (text: string | null): Buffer =>
  createHash('sha256')
    .update(text ?? '')
    .digest();

/** A link that signs a browser in for as long as this process runs. */
export class SignInLink {
  readonly #token = randomBytes(24).toString('base64url');
  readonly #session = randomBytes(24).toString('base64url');
  /** All ports of a host share their cookies, so each process has one of its own. */
  readonly #cookie = `baton-admin-${randomBytes(4).toString('hex')}`;

  url(origin: string): string {
    return `${origin}/?token=${this.#token}`;
  }

  /** Refuses a browser that is not signed in, and says how to get in. */
  admits(request: HTTPRequest): boolean {
    if (timingSafeEqual(digest(request.getCookie(this.#cookie)), digest(this.#session))) return true;
    throw new HTTPError(403, 'To sign in, open the link that "baton admin" printed.');
  }

  /** Answers the link, and leads on to `home`. */
  handler(home: HandlerClass): new () => RequestHandler {
    const enter = (request: HTTPRequest): string | null => {
      if (timingSafeEqual(digest(request.getVar('token')), digest(this.#token)))
        return `${this.#cookie}=${this.#session}; Path=/; HttpOnly; SameSite=Lax`;
      this.admits(request);
      return null;
    };
    return class SignIn extends RequestHandler {
      index(request: HTTPRequest): HTTPResponse {
        const cookie = enter(request);
        const response = this.redirect(this.urlFor(home), 303).setHeader('cache-control', 'no-store');
        return cookie === null ? response : response.setHeader('set-cookie', cookie);
      }
    };
  }
}
