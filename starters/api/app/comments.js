import { Body, Param, defineAction } from 'koa-baton';
import { ApiHandler, SIGNED_IN } from './api-handler.js';
import { Comment, NewComment } from './schemas.js';

/** The comments of one article, which its parent has already found. */
export class Comments extends ApiHandler {
  constructor(store, state, article) {
    super(store, state);
    this.article = article;
  }

  list() {
    return this.store.comments(this.article.id);
  }

  create({ text }) {
    return this.store.addComment({ articleID: this.article.id, text, author: this.user });
  }

  async remove(id) {
    const comments = await this.store.comments(this.article.id);
    const comment =
      comments.find((each) => each.id === id) ?? this.httpError(404, 'There is no such comment.');
    if (comment.author.id !== this.user.id) this.httpError(403, 'Only its author may delete a comment.');
    await this.store.removeComment(id);
  }
}

defineAction(Comments, 'list', 'GET /', { summary: 'List the comments', response: [Comment] });
defineAction(Comments, 'create', 'POST /', {
  parameters: [Body(NewComment)],
  ...SIGNED_IN,
  summary: 'Add a comment',
  response: Comment,
  status: 201,
});
defineAction(Comments, 'remove', 'DELETE $CommentID<int>!', {
  parameters: [Param('CommentID', Number)],
  ...SIGNED_IN,
  summary: 'Delete your own comment',
  status: 204,
});
