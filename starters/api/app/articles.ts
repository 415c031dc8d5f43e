import { Action, Body, Param } from 'koa-baton';
import { ApiHandler, SIGNED_IN } from './api-handler.js';
import { Comments } from './comments.js';
import { Article, NewArticle } from './schemas.js';

export class Articles extends ApiHandler {
  @Action('GET /', { summary: 'List the articles', response: [Article] })
  list() {
    return this.store.articles();
  }

  @Action('POST /', { ...SIGNED_IN, summary: 'Write an article', response: Article, status: 201 })
  async create(@Body(NewArticle) draft: NewArticle) {
    const article = await this.store.addArticle({ ...draft, author: this.user });
    this.getResponse().setHeader('Location', this.link('show', { ArticleID: article.id }));
    return article;
  }

  @Action('GET $ArticleID<int>!', {
    summary: 'Show an article',
    response: Article,
    errors: { 404: 'There is no such article.' },
  })
  async show(@Param('ArticleID', Number) id: number) {
    return (await this.store.article(id)) ?? this.httpError(404, 'There is no such article.');
  }

  @Action('$ArticleID<int>!/comments', { returns: Comments, errors: { 404: 'There is no such article.' } })
  async comments(@Param('ArticleID', Number) id: number) {
    // The rest of the URL goes to the nested handler.
    return new Comments(this.store, this.state, await this.show(id));
  }
}
