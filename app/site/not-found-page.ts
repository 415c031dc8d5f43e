import { html, HTTPError, RequestHandler, type Html, type NoRouteHandler } from 'koa-baton';
import { layout } from './layout.js';

/** Gives browsers a 404 page in the club's colours. Other clients get Baton's own answer. */
export const notFound: NoRouteHandler = (request, error) =>
  request.getHeader('accept')?.includes('text/html') && new NotFoundPage(error);

class NotFoundPage extends RequestHandler {
  static returns = { index: 'response' };

  constructor(private readonly error: Error) {
    super();
  }

  index(): Html {
    const isExplained = this.error instanceof HTTPError && this.error.message !== 'Not Found';
    const content = html`
      <p class="eyebrow">404</p>
      <h1>Out of play</h1>
      <p class="lead">${isExplained ? this.error.message : 'There is nothing at this address.'}</p>
      <p><a href="${this.urlFor('home')}">Back to the teams</a></p>`;
    return layout(this, 'Not found', content);
  }
}
