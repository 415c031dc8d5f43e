import { Action, Body, Param } from 'koa-baton';
import { ApiHandler, SIGNED_IN, type State } from './api-handler.js';
import { Comment, NewComment } from './schemas.js';
import type { Store, StoredArticle } from './store.js';

/** The comments of one article, which its parent has already found. */
export class Comments extends ApiHandler {
  readonly article: StoredArticle;

  constructor(store: Store, state: State, article: StoredArticle) {
    super(store, state);
    this.article = article;
  }

  @Action('GET /', { summary: 'List the comments', response: [Comment] })
  list() {
    return this.store.comments(this.article.id);
  }

  @Action('POST /', { ...SIGNED_IN, summary: 'Add a comment', response: Comment, status: 201 })
  create(@Body(NewComment) { text }: NewComment) {
    return this.store.addComment({ articleID: this.article.id, text, author: this.user });
  }

  @Action('DELETE $CommentID<int>!', { ...SIGNED_IN, summary: 'Delete your own comment', status: 204 })
  async remove(@Param('CommentID', Number) id: number) {
    const comments = await this.store.comments(this.article.id);
    const comment =
      comments.find((each) => each.id === id) ?? this.httpError(404, 'There is no such comment.');
    if (comment.author.id !== this.user.id) this.httpError(403, 'Only its author may delete a comment.');
    await this.store.removeComment(id);
  }
}
