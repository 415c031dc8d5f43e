import { Body, Param, defineAction } from 'koa-baton';
import { ApiHandler, SIGNED_IN } from './api-handler.js';
import { Comments } from './comments.js';
import { Article, NewArticle } from './schemas.js';

export class Articles extends ApiHandler {
  list() {
    return this.store.articles();
  }

  async create(draft) {
    const article = await this.store.addArticle({ ...draft, author: this.user });
    this.getResponse().setHeader('Location', this.link('show', { ArticleID: article.id }));
    return article;
  }

  async show(id) {
    return (await this.store.article(id)) ?? this.httpError(404, 'There is no such article.');
  }

  async comments(id) {
    // The rest of the URL goes to the nested handler.
    return new Comments(this.store, this.state, await this.show(id));
  }
}

defineAction(Articles, 'list', 'GET /', { summary: 'List the articles', response: [Article] });
defineAction(Articles, 'create', 'POST /', {
  parameters: [Body(NewArticle)],
  ...SIGNED_IN,
  summary: 'Write an article',
  response: Article,
  status: 201,
});
defineAction(Articles, 'show', 'GET $ArticleID<int>!', {
  parameters: [Param('ArticleID', Number)],
  summary: 'Show an article',
  response: Article,
  errors: { 404: 'There is no such article.' },
});
defineAction(Articles, 'comments', '$ArticleID<int>!/comments', {
  parameters: [Param('ArticleID', Number)],
  returns: Comments,
  errors: { 404: 'There is no such article.' },
});
